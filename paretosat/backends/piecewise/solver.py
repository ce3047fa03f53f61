"""The base solver's calls, each as one search of the tree."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import mul

import numpy as np

from paretosat.backends.meter import MeteredSolver, OutOfWork
from paretosat.backends.piecewise.grid import Array, CellGrid, grid_for
from paretosat.backends.piecewise.tree import Nodes, PieceTree
from paretosat.errors import Interrupted
from paretosat.geometry.dominance import within
from paretosat.lazy import lazy
from paretosat.lowering.builder import combined
from paretosat.lowering.problem import Linear, Problem, Solution, Terms, Vector

# Kept for calls that are asked again. Each holds all its waiting nodes.
_MOST_PAUSED = 8
# In the meter's units.
_WORK_OF_A_TREE = 2e-4
_WORK_OF_A_PIECE = 3e-6


@dataclass
class _PausedTree:
    tree: PieceTree
    leaves: Iterator[Nodes | None]
    best: Solution | None = None


class PiecewiseSolver(MeteredSolver):
    """For a problem of plain rows and piecewise functions; `entry.py` refuses any other."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._paused: dict[tuple[Vector, Vector, int], _PausedTree] = {}
        self._rows: list[tuple[Terms, int]] = []
        for row in problem.rows:
            if row.high is not None:
                self._rows.append((row.terms, row.high))
            if row.low is not None:
                self._rows.append((combined([(-1, Linear(row.terms))]).terms, -row.low))

    def find(self, box: Vector) -> Solution | None:
        return self._least(box, (1,) * len(box), self.excluded)

    def undominated(self, box: Vector) -> Solution | None:
        return self._least(box, (1,) * len(box), ())

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        return self._least(box, weights, ())

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        if tree := self._tree(point, (1,) * len(point), ()):
            for leaves in filter(None, tree.leaves()):
                single = leaves.only(np.flatnonzero((leaves.low == leaves.high).all(axis=1)))
                yield from map(self._solution, *tree.best_corners(single))

    def _least(self, box: Vector, weights: Vector, excluded: Sequence[Vector]) -> Solution | None:
        question = box, weights, len(excluded)
        if (search := self._paused.pop(question, None)) is None:
            if (tree := self._tree(box, weights, excluded)) is None:
                return None
            search = _PausedTree(tree, tree.leaves())
        try:
            return self._finish(search)
        except (OutOfWork, Interrupted):
            self.meter.seen += [search.best] if search.best else []
            if len(self._paused) == _MOST_PAUSED:
                del self._paused[next(iter(self._paused))]
            self._paused[question] = search
            raise

    def _finish(self, search: _PausedTree) -> Solution | None:
        self.poll()
        for leaves in search.leaves:
            if leaves is None:
                self.meter.spend(0)
                continue
            corners, sums = search.tree.best_corners(leaves)
            if len(sums):
                at = sums[:, 0].argmin()
                search.best = self._solution(corners[at], sums[at])
                search.tree.limits[0] = sums[at, 0] - 1
        return search.best

    @lazy
    def _grid(self) -> CellGrid:
        functions = self.problem.piecewise
        self.meter.spent += _WORK_OF_A_PIECE * sum(len(f.pieces.intercepts) for f in functions)
        return grid_for(self.problem.bounds, functions)

    def _tree(self, box: Vector, weights: Vector, excluded: Sequence[Vector]) -> PieceTree | None:
        self.poll()
        problem = self.problem
        if () in problem.clauses or not within(problem.lowest, box):
            return None
        box = tuple(map(min, box, problem.highest))
        goal = combined(zip(weights, map(Linear, problem.objectives), strict=True)).terms
        sums = [(goal, sum(map(mul, weights, box))), *zip(problem.objectives, box, strict=True)]
        relevant = [tuple(map(max, each, problem.lowest)) for each in excluded if within(each, box)]
        self.meter.spent += _WORK_OF_A_TREE
        return PieceTree(problem, self._grid, sums + self._rows, relevant, self.meter)

    def _solution(self, corner: Array, sums: Array) -> Solution:
        point = sums[1 : 1 + len(self.problem.objectives)]
        return Solution(tuple(point.tolist()), tuple(corner[: self.problem.decisions].tolist()))
