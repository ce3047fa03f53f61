"""Measures one set against another in floats, where either rests on a tolerance.

All is minimised. A piece is a segment's two ends, or a point twice.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import moocore
import numpy as np
from numpy.typing import NDArray

from paretosat.analysis.indicators import (
    Floats,
    ReferenceSet,
    Table,
    additive_epsilon,
    as_table,
    beyond_all,
)
from paretosat.analysis.values import Values

Piece = tuple[Values, Values]

_MARGIN = 0.01
"""How far the hypervolume's reference point lies beyond the nadir, as a share of the range."""
_ROUNDING = 1e-11  # Values far from 0 carry this relative error, even if their range is small.
# In ranges. A farther value is clipped, so that it stays within int64 on the grid.
_FARTHEST = 10**6
_GRID = 10**12  # Steps in a range, for the exact indicators: far finer than any tolerance.


@dataclass
class Measures:
    """`found` has an entry for each of the first's pieces; `beyond` has points before segments."""

    found: list[bool]
    beyond: list[bool]
    hypervolume_ratio: float | None = None
    hypervolume_estimated: bool = False
    epsilon: Any = None
    relative_epsilon: float | None = None
    spread: float | None = None


def measure(first: Sequence[Piece], other: Sequence[Piece], tolerance: float) -> Measures:
    if not first or not other:
        return Measures([False] * len(first), [True] * len(other), 0.0 if first else None)
    columns = list(zip(*(end for piece in first for end in piece), strict=True))
    ideal = list(map(min, columns))
    sizes = [max(map(abs, column)) for column in columns]
    units = [
        Fraction(max(column) - min(column) or max(1, size))
        for column, size in zip(columns, sizes, strict=True)
    ]
    tolerance += _ROUNDING * float(max(size / u for size, u in zip(sizes, units, strict=True)))

    def shares(end: Values) -> list[float]:
        exact = ((value - low) / u for value, low, u in zip(end, ideal, units, strict=True))
        return [float(max(-_FARTHEST, min(_FARTHEST, share))) for share in exact]

    own, theirs = (np.array([list(map(shares, p)) for p in pieces]) for pieces in (first, other))
    # In the objectives' own units, but for one factor that keeps them within a float's range.
    stretch = np.array([float(unit / max(units)) for unit in units])
    reference_set = ReferenceSet(_on_grid(own), [round(_MARGIN * _GRID)] * len(units))
    ratio: float | None
    if any(start != end for start, end in (*first, *other)):
        least, most = _lags(theirs, own)
        found = np.maximum(-least, most) <= tolerance
        beyond = _lags(own, theirs)[1] > tolerance
        relative, absolute = most.max(), _lags(theirs * stretch, own * stretch)[1].max()
        corner = own.max(axis=(0, 1)) + _MARGIN
        ratio, estimated = _area(theirs, corner) / _area(own, corner), False
    else:
        ratio, estimated = reference_set.hypervolume_ratio(_on_grid(theirs))
        own_points, points = own[:, 0], theirs[:, 0]
        found = _matched(own_points, points, tolerance)
        beyond = beyond_all(points + tolerance, own_points)
        relative = additive_epsilon(points, own_points)
        absolute = additive_epsilon(points * stretch, own_points * stretch)
    spread = reference_set.spread(_on_grid(theirs))
    if found.all() and not beyond.any():
        # What is left is within the tolerance, so it is no difference.
        ratio, estimated, relative, absolute = 1.0, False, 0.0, 0.0
        spread = None if spread is None else 1.0
    epsilon = float(f"{float(absolute) * float(min(max(units), Fraction(10**300))):.9g}")
    return Measures(
        found=found.tolist(),
        beyond=beyond.tolist(),
        hypervolume_ratio=ratio,
        hypervolume_estimated=estimated,
        epsilon=epsilon,
        relative_epsilon=round(float(relative), 12),
        spread=spread,
    )


def _matched(own: Floats, theirs: Floats, tolerance: float) -> NDArray[np.bool_]:
    """Which of `own` have one of theirs within the tolerance. Only a slab is searched for each."""
    axis = max(range(theirs.shape[1]), key=lambda at: len(np.unique(theirs[:, at])))
    theirs = theirs[theirs[:, axis].argsort()]
    starts = np.searchsorted(theirs[:, axis], own[:, axis] - 2 * tolerance)
    stops = np.searchsorted(theirs[:, axis], own[:, axis] + 2 * tolerance, side="right")
    slabs = zip(own, starts, stops, strict=True)
    return np.array([(abs(theirs[a:b] - p).max(axis=1) <= tolerance).any() for p, a, b in slabs])


def _on_grid(pieces: Floats) -> Table:
    ends = pieces.reshape(-1, pieces.shape[2]).tolist()
    return as_table({tuple(round(share * _GRID) for share in end) for end in ends})


def _boundary(pieces: Floats) -> Floats:
    """The corners of the edge of what the pieces dominate, in two objectives, from the left."""
    if (pieces[:, 0] == pieces[:, 1]).all():
        pieces = pieces[moocore.is_nondominated(pieces[:, 0])]
    pieces = pieces[np.lexsort((pieces[:, 1, 0], pieces[:, 0, 0]))]
    # Pieces of a result may overlap by a rounding error.
    across = np.maximum.accumulate(pieces[:, :, 0].ravel()).reshape(-1, 2)
    down = np.minimum.accumulate(pieces[:, :, 1].ravel()).reshape(-1, 2)
    steps = np.append(across[1:, 0], across[-1, 1])
    corners = np.column_stack([across, steps]), np.column_stack([down, down[:, 1]])
    return np.column_stack([axis.ravel() for axis in corners])


def _lags(cover: Floats, pieces: Floats) -> tuple[Floats, Floats]:
    """For each piece, the least and most that `cover` must improve by to reach a point of it.

    Seen along the diagonal, the boundary is a function of the objectives' difference. It is linear
    between corners, so the extremes are at those, or at the ends of the piece.
    """
    corners = _boundary(cover)
    turns, heights = corners[:, 0] - corners[:, 1], corners[:, 0]
    along = pieces[:, :, 0] - pieces[:, :, 1]
    # Left of its corners the boundary is upright, and right of them it is level.
    lags = np.interp(along, turns, heights) + np.maximum(along - turns[-1], 0) - pieces[:, :, 0]
    least, most = lags.min(axis=1), lags.max(axis=1)
    starts: NDArray[np.intp] = np.searchsorted(turns, along[:, 0], side="right")
    stops: NDArray[np.intp] = np.searchsorted(turns, along[:, 1])
    for at in np.flatnonzero(starts < stops):
        within = slice(starts[at], stops[at])
        inner = heights[within] - np.interp(turns[within], along[at], pieces[at, :, 0])
        least[at], most[at] = min(least[at], inner.min()), max(most[at], inner.max())
    return least, most


def _area(pieces: Floats, corner: Floats) -> float:
    """Of what the pieces dominate, up to the corner."""
    corners = (corner - _boundary(pieces)).tolist()
    corners.append([min(0.0, corners[-1][0]), corners[-1][1]])
    area = 0.0
    for (left, top), (right, bottom) in pairwise(corners):
        if left <= max(right, 0) or bottom <= 0:
            continue
        if right < 0:
            right, bottom = 0.0, top + (bottom - top) * left / (left - right)
        if top < 0 < bottom:
            left, top = right + (left - right) * bottom / (bottom - top), 0.0
        area += (left - right) * max(0.0, top + bottom) / 2
    return area
