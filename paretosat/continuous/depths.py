"""How far a solution may lie beyond some points, by what weighted sums have proven.

A solution that no point matches to within `d` lies more than `d` below one of the points' local
upper bounds, or corners, in every objective. A corner's depth is the least `d` that is ruled out.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paretosat.lowering.mixed.problem import Floats

FAR = 1e30
"""Stands for no bound. Unlike infinity, it can be multiplied by a weight of 0."""


class Floor(NamedTuple):
    """No solution in the box has a weighted sum below the level. The weights add up to 1."""

    box: Sequence[float]
    weights: Sequence[float]
    level: float


def depths(corners: Floats, floors: Floats) -> Floats:
    """Each row of `floors` is a box, weights and a level, as `row_of` gives them."""
    size = corners.shape[1]
    entries = corners @ floors[:, size:-1].T - floors[:, -1]
    for objective in range(size):
        np.maximum(entries, corners[:, objective, None] - floors[:, objective], out=entries)
    least: Floats = entries.min(axis=1)
    return least


def row_of(floor: Floor) -> list[float]:
    return [*floor.box, *floor.weights, floor.level]


class Corners:
    """The corners that are deeper than `enough`, kept up to date as points and floors come."""

    def __init__(self, corners: Floats, floors: Sequence[Floor], enough: float) -> None:
        self._floors = np.array([row_of(floor) for floor in floors])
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
        lowered = []
        for objective, value in enumerate(point):
            corners = self.corners[is_cut]
            corners[:, objective] = value
            corners = np.unique(corners, axis=0)
            holders = (corners[:, None] <= corners[None]).all(axis=2).sum(axis=1)
            lowered.append(corners[holders == 1])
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
