"""How far a solution may lie beyond some points, by what weighted sums have proven.

A solution that no point matches to within `d` lies more than `d` below one of the points' local
upper bounds, or corners, in every objective. A corner's depth is the least `d` that is ruled out.
"""

from collections.abc import Sequence
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

FAR = 1e30
"""Stands for no bound. Unlike infinity, it can be multiplied by a weight of 0."""
# Corners multiply with the objectives, and a point takes time for each pair of those that it cuts.
_MOST_CORNERS, _MOST_LISTED = 20_000, 64
# In comparisons: about a millisecond, which a step may take on average, and the most that one may.
_WORK_OF_A_STEP, _MOST_WORK_OF_A_STEP = 1_000_000, 50_000_000


class Floor(NamedTuple):
    """No solution in the box has a weighted sum below the level. No weight is negative.

    Of a discrete problem all are integers. In shares of the ranges, the weights add up to 1.
    """

    box: Sequence[Any]
    weights: Sequence[Any]
    level: Any


def sums(points: Floats, weights: Floats) -> Floats:
    """By point and weights. It avoids `@`, which wakes BLAS's threads."""
    return np.asarray(np.einsum("po,ow->pw", points, np.ascontiguousarray(weights.T)))


def depths(corners: Floats, floors: Floats) -> Floats:
    """Each row of `floors` is a box, weights and a level, as `row_of` gives them."""
    size = corners.shape[1]
    entries = sums(corners, floors[:, size:-1]) - floors[:, -1]
    for objective in range(size):
        np.maximum(entries, corners[:, objective, None] - floors[:, objective], out=entries)
    least: Floats = entries.min(axis=1)
    return least


def row_of(floor: Floor) -> list[float]:
    return [*floor.box, *floor.weights, floor.level]


class Corners:
    """The corners that are deeper than `enough`, kept up to date as points and floors come."""

    def __init__(self, corners: Floats, floors: Floats, enough: float) -> None:
        self._floors = floors
        self._enough, self._deepest_dropped = enough, 0.0
        self._keep(corners, depths(corners, self._floors))

    @property
    def gap(self) -> float:
        return float(self.depths.max(initial=self._deepest_dropped))

    def add_floor(self, floor: Floor) -> None:
        row = np.array([row_of(floor)])
        self._floors = np.concatenate([self._floors, row])
        self._keep(self.corners, np.minimum(self.depths, depths(self.corners, row)))

    def add_point(self, point: Floats) -> None:
        is_cut = (point < self.corners).all(axis=1)
        cut, lowered = self.corners[is_cut], []
        holds = cut.T[:, :, None] <= cut.T[:, None]
        for objective, value in enumerate(point):
            # Of lowered corners that lie in one another, only the outermost, or the first, stays.
            inside = holds[np.arange(len(point)) != objective].all(axis=0)
            is_needless = (inside & (~inside.T | np.tri(len(cut), k=-1, dtype=bool))).any(axis=1)
            lowered.append(cut[~is_needless])
            lowered[-1][:, objective] = value
        new = np.concatenate(lowered)
        self._keep(
            np.concatenate([self.corners[~is_cut], new]),
            np.concatenate([self.depths[~is_cut], depths(new, self._floors)]),
        )

    def _keep(self, corners: Floats, depths: Floats) -> None:
        is_deep = depths > self._enough
        self._deepest_dropped = float(depths[~is_deep].max(initial=self._deepest_dropped))
        self.corners: Floats = corners[is_deep]
        self.depths: Floats = depths[is_deep]


def deepest(points: Floats, floors: Floats, steps: int, seconds: float) -> tuple[Floats, float]:
    """The deepest corners of the points, in order, and a depth that none passes.

    Each step adds the point that lies farthest inside the deepest corner, so most points are never
    needed. Once the steps or the time run out, the corners are those of the points that were.
    """
    deadline, columns = perf_counter() + seconds, np.ascontiguousarray(points.T)
    if len(columns) == 2:
        first, second = columns[:, np.lexsort(columns[::-1])]
        found = np.column_stack([[*first, FAR], [FAR, *np.minimum.accumulate(second)]])
        every = np.concatenate(
            [depths(some, floors) for some in np.array_split(found, 1 + len(found) // 256)]
        )
        return found[np.argsort(-every)[:_MOST_LISTED]], float(every.max())
    corners = Corners(np.full((1, len(columns)), FAR), floors, 0.0)
    size, work = len(columns), steps * _WORK_OF_A_STEP
    for _ in range(steps):
        if not 0 < len(corners.corners) < _MOST_CORNERS or perf_counter() > deadline:
            break
        room = (corners.corners[corners.depths.argmax(), :, None] - columns).min(axis=0)
        if room.max() <= 0:
            break
        cut = int((points[room.argmax()] < corners.corners).all(axis=1).sum())
        comparisons = cut * size * size * (cut + len(floors))
        if comparisons > min(work, _MOST_WORK_OF_A_STEP):
            break
        work -= comparisons
        corners.add_point(points[room.argmax()])
    return corners.corners[np.argsort(-corners.depths)[:_MOST_LISTED]], corners.gap
