"""The base solver's calls, each as one search of the tree."""

from collections.abc import Iterator, Sequence
from operator import mul

import numpy as np

from paretosat.backends.base import BaseSolver
from paretosat.backends.piecewise.grid import Array, grid_for
from paretosat.backends.piecewise.tree import Tree
from paretosat.geometry.dominance import within
from paretosat.model.builder import combined
from paretosat.model.problem import Linear, Problem, Solution, Terms, Vector


class PiecewiseSolver(BaseSolver):
    """For a problem of plain rows and piecewise functions; `entry.py` refuses any other."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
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
            for leaves in tree.leaves():
                single = leaves.only(np.flatnonzero((leaves.low == leaves.high).all(axis=1)))
                yield from map(self._solution, *tree.best_corners(single))

    def _least(self, box: Vector, weights: Vector, excluded: Sequence[Vector]) -> Solution | None:
        best = None
        if tree := self._tree(box, weights, excluded):
            for leaves in tree.leaves():
                corners, sums = tree.best_corners(leaves)
                if len(sums):
                    at = sums[:, 0].argmin()
                    best, tree.limits[0] = self._solution(corners[at], sums[at]), sums[at, 0] - 1
        return best

    def _tree(self, box: Vector, weights: Vector, excluded: Sequence[Vector]) -> Tree | None:
        self.poll()
        problem = self.problem
        if () in problem.clauses or not within(problem.lowest, box):
            return None
        box = tuple(map(min, box, problem.highest))
        goal = combined(zip(weights, map(Linear, problem.objectives), strict=True)).terms
        sums = [(goal, sum(map(mul, weights, box))), *zip(problem.objectives, box, strict=True)]
        relevant = [tuple(map(max, each, problem.lowest)) for each in excluded if within(each, box)]
        grid = grid_for(problem.bounds, problem.piecewise)
        return Tree(problem, grid, sums + self._rows, relevant, self.poll)

    def _solution(self, corner: Array, sums: Array) -> Solution:
        point = sums[1 : 1 + len(self.problem.objectives)]
        return Solution(tuple(point.tolist()), tuple(corner[: self.problem.decisions].tolist()))
