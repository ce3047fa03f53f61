"""A coarse grid over the variables: in each cell, each function's pieces and its bounds."""

from dataclasses import dataclass
from functools import lru_cache
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.lowering.milp.matrix import ranges
from paretosat.lowering.problem import Piecewise

Array = NDArray[Any]
Bounds = tuple[tuple[int, int], ...]

# The sum or difference of two still fits 64 bits.
_LARGEST = 2**61
_MOST_CELLS = 2**16  # so that a cell's number sorts as 16 bits
# Long, thin pieces cross many cells. The grid is coarsened until they cross this few on average.
_CELLS_OF_A_PIECE = 16


def exact_type(magnitude: int) -> type:
    """Machine integers where they cannot overflow, and otherwise Python's."""
    return np.int64 if magnitude < _LARGEST else object


@dataclass(frozen=True)
class Layer:
    """One function. Rows are pieces and columns are axes; an axis that it ignores has slope 0."""

    low: Array
    high: Array
    slope: Array
    intercept: Array


class CellGrid:
    """The axes are the variables that are no function's value."""

    def __init__(self, bounds: Bounds, functions: tuple[Piecewise, ...]) -> None:
        targets = {function.target for function in functions}
        self.axes = [variable for variable in range(len(bounds)) if variable not in targets]
        reach = [max(1, -low, high) for low, high in bounds]
        for function in functions:
            reach[function.target] = _magnitude(function, reach)
        self.reach = reach
        """For each variable: no partial sum on the way to its value is farther from zero."""
        kind = exact_type(max(reach))
        ends: Array = np.array([bounds[variable] for variable in self.axes], kind)
        self.layers = [self._layer(function, ends) for function in functions]

        starts, corners = self._cut(ends)
        shape = tuple(map(len, starts))
        stops = [np.append(s[1:] - 1, ends[axis, 1:]) for axis, s in enumerate(starts)]
        places = _places(np.arange(prod(shape)), np.array([shape]))
        self.low = np.column_stack([s[at] for s, at in zip(starts, places, strict=True)])
        self.high = np.column_stack([s[at] for s, at in zip(stops, places, strict=True)])
        self.least: Array = np.zeros((prod(shape), len(functions)), kind)
        self.greatest = self.least.copy()
        self.members: list[Array] = []
        """For each function, its pieces cell by cell. `first` and `count` give a cell's stretch."""
        self.count = np.zeros((len(functions), prod(shape)), np.int64)
        for level, (first, last) in enumerate(corners):
            self._enter(level, first, last - first + 1, shape)
        self.first = self.count.cumsum(axis=1) - self.count
        self.covered = np.flatnonzero(self.count.all(axis=0))

    def _layer(self, function: Piecewise, ends: Array) -> Layer:
        pieces, kind = function.pieces, ends.dtype
        low, high = (np.tile(end, (len(pieces.intercepts), 1)) for end in ends.T)
        slope = np.zeros_like(low)
        for at, axis in enumerate(map(self.axes.index, function.arguments)):
            low[:, axis] = np.maximum(low[:, axis], np.array(pieces.lows[at], kind))
            high[:, axis] = np.minimum(high[:, axis], np.array(pieces.highs[at], kind))
            slope[:, axis] += np.array(pieces.slopes[at], kind)
        kept = (low <= high).all(axis=1)
        return Layer(low[kept], high[kept], slope[kept], np.array(pieces.intercepts, kind)[kept])

    def _cut(self, ends: Array) -> tuple[list[Array], list[tuple[Array, Array]]]:
        """Where cells start on each axis, and the first and last cell of each piece.

        Cells start where pieces do, so the grid is fine where the pieces are small.
        """
        lows = np.sort(np.vstack([ends[:, 0], *[layer.low for layer in self.layers]]), axis=0).T
        varied = [axis for axis, column in enumerate(lows) if column[0] < column[-1]]
        largest = max(len(layer.low) for layer in self.layers)
        doublings = (min(largest, _MOST_CELLS) // 4).bit_length()
        while True:
            slices = [1] * len(lows)
            for turn in range(doublings if varied else 0):
                slices[varied[turn % len(varied)]] *= 2
            starts = [
                np.array(sorted(set(column[np.arange(n) * len(column) // n].tolist())), ends.dtype)
                for column, n in zip(lows, slices, strict=True)
            ]
            corners = [(_cell(starts, each.low), _cell(starts, each.high)) for each in self.layers]
            crossed = max((last - first + 1).prod(axis=1).sum() for first, last in corners)
            if crossed <= _CELLS_OF_A_PIECE * largest:
                return starts, corners
            doublings -= 1

    def _enter(self, level: int, first: Array, extent: Array, shape: tuple[int, ...]) -> None:
        layer = self.layers[level]
        piece, rank = ranges(np.zeros(len(extent), np.int64), extent.prod(axis=1))
        cell = np.zeros_like(piece)
        for axis, place in enumerate(_places(rank, extent.take(piece, 0))):
            cell = cell * shape[axis] + first[piece, axis] + place
        order = cell.astype(np.uint16).argsort(kind="stable")
        cell, piece = cell[order], piece[order]
        slope = layer.slope.take(piece, 0)
        at_low = slope * np.maximum(layer.low.take(piece, 0), self.low.take(cell, 0))
        at_high = slope * np.minimum(layer.high.take(piece, 0), self.high.take(cell, 0))
        filled, heads = np.unique(cell, return_index=True)
        for bound, pick in (self.least, np.minimum), (self.greatest, np.maximum):
            values = sum(pick(at_low, at_high).T, layer.intercept[piece])
            bound[filled, level] = pick.reduceat(values, heads)
        self.count[level] = np.bincount(cell, minlength=prod(shape))
        self.members.append(piece)


@lru_cache(maxsize=2)
def grid_for(bounds: Bounds, functions: tuple[Piecewise, ...]) -> CellGrid:
    """Kept, since a control loop solves one model again and again with other weights."""
    return CellGrid(bounds, functions)


def _places(rank: Array, extent: Array) -> list[Array]:
    """For each axis, the place of the cell that has this rank in a block of this extent."""
    places = []
    for size in extent.T[::-1]:
        rank, place = np.divmod(rank, size)
        places.append(place)
    return places[::-1]


def _cell(starts: list[Array], points: Array) -> Array:
    columns = zip(starts, points.T, strict=True)
    return np.column_stack([start.searchsorted(column, "right") - 1 for start, column in columns])


def _magnitude(function: Piecewise, reach: list[int]) -> int:
    def largest(column: tuple[int, ...]) -> int:
        return max(1, max(column, default=0), -min(column, default=0))

    pieces = function.pieces
    axes = zip(function.arguments, pieces.slopes, strict=True)
    return largest(pieces.intercepts) + sum(reach[v] * largest(slopes) for v, slopes in axes)
