"""The search tree: a level for each function, then bisection. Nodes are expanded in batches."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from paretosat.backends.meter import Meter
from paretosat.backends.piecewise.grid import Array, CellGrid, exact_type
from paretosat.lowering.milp.matrix import ranges
from paretosat.lowering.problem import Problem, Terms, Vector

# The first dive is narrow, and through the most promising cells: it gives the good first guess.
_FIRST_WIDTH = 8
# Batches spread the cost of calling NumPy. These bound their memory, and the time between polls.
_WIDEST = 512
_MOST_CHILDREN = 2**14
_EXCLUDED_AT_ONCE = 128
# In the meter's units.
_WORK_OF_A_BATCH = 1.2e-4
_WORK_OF_A_NUMBER = 2e-8
_WORK_OF_A_LONG_NUMBER = 2e-7


class Nodes(NamedTuple):
    """Boxes, each within one cell and one piece of every function above its level.

    There, what those functions and the axes add to each sum is `slope . x + constant`.
    """

    cell: Array
    low: Array  # [node, axis]
    high: Array
    slope: Array  # [node, sum, axis]
    constant: Array  # [node, sum]

    def only(self, places: Array) -> "Nodes":
        return Nodes(*[column.take(places, 0) for column in self])


class PieceTree:
    """Finds the points at which each of some sums is within its limit.

    The first sum is the goal, which orders the search, and the objectives come next. A caller may
    lower `limits` during the search.
    """

    def __init__(
        self,
        problem: Problem,
        grid: CellGrid,
        sums: Sequence[tuple[Terms, int]],
        excluded: Sequence[Vector],
        meter: Meter,
    ) -> None:
        self._grid, self._meter = grid, meter
        sizes = [sum(abs(weight) * grid.reach[v] for v, weight in terms) for terms, _ in sums]
        kind = exact_type(max(*sizes, *grid.reach, *[abs(limit) for _, limit in sums]))
        weights: Array = np.zeros((len(problem.bounds), len(sums)), kind)
        for place, (terms, _) in enumerate(sums):
            for variable, weight in terms:
                weights[variable, place] = weight
        self._of_axes = weights[grid.axes].T
        self._of_functions = weights[[function.target for function in problem.piecewise]]
        self.limits: Array = np.array([limit for _, limit in sums], kind)
        self._excluded: Array = np.array(excluded, kind).reshape(-1, len(problem.objectives))
        self._work_of_a_number = _WORK_OF_A_LONG_NUMBER if kind is object else _WORK_OF_A_NUMBER

    def leaves(self) -> Iterator[Nodes | None]:
        """Boxes in which every sum is linear, and then their halves, if they may hold an answer.

        None comes between batches, where a caller can pause. The work is added to the meter.
        """
        grid, width = self._grid, _FIRST_WIDTH
        cells, kind = grid.covered, self.limits.dtype
        slope = np.tile(self._of_axes, (len(cells), 1, 1))
        constant = np.zeros(slope.shape[:2], kind)
        roots = Nodes(cells, grid.low[cells], grid.high[cells], slope, constant)
        waiting = [(0, roots, self._lower_bounds(roots, 0))]
        while waiting:
            self._meter.poll()
            yield None
            level, nodes, bounds = waiting.pop()
            self._meter.spent += _WORK_OF_A_BATCH + self._work_of_a_number * bounds.size
            order = np.flatnonzero((bounds <= self.limits).all(axis=1))
            order = order[bounds[order, 0].argsort(kind="stable")]
            taken = width
            if level < len(grid.layers):
                counts = grid.count[level, nodes.cell[order[:width]]]
                taken = max(1, int(counts.cumsum().searchsorted(_MOST_CHILDREN)))
            if len(later := order[taken:]):
                waiting.append((level, nodes.only(later), bounds[later]))
            order = order[:taken]
            nodes = nodes.only(order[self._is_new(bounds[order])])
            if not len(nodes.cell):
                width = min(2 * width, _WIDEST)
                continue
            if level < len(grid.layers):
                nodes, level = self._intersected(nodes, level), level + 1
            else:
                yield nodes
                nodes, width = _halves(nodes), min(2 * width, _WIDEST)
            waiting.append((level, nodes, self._lower_bounds(nodes, level)))

    def best_corners(self, leaves: Nodes) -> tuple[Array, Array]:
        """Of the corners where the goal is least, those that are answers, and the sums there."""
        corner = np.where(leaves.slope[:, 0] < 0, leaves.high, leaves.low)
        sums = (leaves.slope * corner[:, None]).sum(axis=2) + leaves.constant
        kept = np.flatnonzero((sums <= self.limits).all(axis=1))
        kept = kept[self._is_new(sums[kept])]
        return corner[kept], sums[kept]

    def _lower_bounds(self, nodes: Nodes, level: int) -> Array:
        """A lower bound on each sum: exact for the levels above, from the cell for the others."""
        self._meter.spent += self._work_of_a_number * nodes.slope.size
        bounds: Array = nodes.constant
        for axis in range(nodes.low.shape[1]):
            slope = nodes.slope[:, :, axis]
            at_low, at_high = slope * nodes.low[:, axis, None], slope * nodes.high[:, axis, None]
            bounds = bounds + np.minimum(at_low, at_high)
        if len(rest := self._of_functions[level:]):
            bounds += self._grid.least[nodes.cell, level:] @ np.maximum(rest, 0)
            bounds += self._grid.greatest[nodes.cell, level:] @ np.minimum(rest, 0)
        return bounds

    def _is_new(self, sums: Array) -> Array:
        """Whether no excluded point dominates or equals the objectives among these sums."""
        new = np.ones(len(sums), bool)
        for start in range(0, len(self._excluded), _EXCLUDED_AT_ONCE):
            self._meter.poll()
            points = self._excluded[start : start + _EXCLUDED_AT_ONCE]
            self._meter.spent += self._work_of_a_number * len(points) * len(sums)
            covers = np.all(points <= sums[new, None, 1 : 1 + points.shape[1]], axis=2)
            new[new] = ~np.any(covers, axis=1)
        return new

    def _intersected(self, nodes: Nodes, level: int) -> Nodes:
        grid, layer, weight = self._grid, self._grid.layers[level], self._of_functions[level]
        parent, place = ranges(grid.first[level, nodes.cell], grid.count[level, nodes.cell])
        piece = grid.members[level][place]
        low = np.maximum(nodes.low[parent], layer.low[piece])
        high = np.minimum(nodes.high[parent], layer.high[piece])
        self._meter.spent += self._work_of_a_number * low.size
        kept = (low <= high).all(axis=1)
        parent, piece = parent[kept], piece[kept]
        slope = nodes.slope[parent] + weight[:, None] * layer.slope[piece, None]
        constant = nodes.constant[parent] + weight * layer.intercept[piece, None]
        return Nodes(nodes.cell[parent], low[kept], high[kept], slope, constant)


def _halves(nodes: Nodes) -> Nodes:
    """Each box but a single point, cut across the longest axis that a sum depends on, if any."""
    wide = np.flatnonzero((nodes.low < nodes.high).any(axis=1))
    halves = nodes.only(np.repeat(wide, 2))
    length = halves.high[::2] - halves.low[::2]
    matters = (halves.slope[::2] != 0).any(axis=1)
    axis = np.where(matters, 2 * length, np.minimum(length, 1)).argmax(axis=1)
    lower = 2 * np.arange(len(wide))
    middle = (halves.low[lower, axis] + halves.high[lower, axis]) // 2
    halves.high[lower, axis], halves.low[lower + 1, axis] = middle, middle + 1
    return halves
