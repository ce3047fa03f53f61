"""The questions about a mixed problem, answered by two searches: one has its integers fixed."""

from functools import cache
from math import inf

import numpy as np

from paretosat.backends.mixed import MixedSolver
from paretosat.backends.simplex.mixed.search import LeastSumSearch
from paretosat.kernels.jit import announcing
from paretosat.lazy import lazy
from paretosat.lowering.mixed.problem import Floats, MixedProblem, MixedSolution


class SimplexMixedSolver(MixedSolver):
    def __init__(self, problem: MixedProblem) -> None:
        super().__init__(problem)
        self._fixed: MixedSolution | None = None

    @lazy
    def _tree(self) -> LeastSumSearch:
        return LeastSumSearch(self.problem, self.meter)

    @lazy
    def _linear(self) -> LeastSumSearch:
        return LeastSumSearch(self.problem, self.meter)

    def least(
        self, box: Floats, weights: Floats, slack: float, cutoff: float = inf
    ) -> MixedSolution | None:
        tree, best = self._tree, None
        tree.begin(box, weights, cutoff)
        while candidate := tree.find():
            point, is_right = candidate
            found = point if is_right else self.least_with_integers_of(point, box, weights)
            if found and (value := float(weights.dot(found.point))) <= cutoff:
                if slack == inf:
                    return found
                best, cutoff = found, value
                tree.beat(value, slack)
        return best

    def least_with_integers_of(
        self, found: MixedSolution, box: Floats, weights: Floats
    ) -> MixedSolution | None:
        if found is not self._fixed:
            self._linear.fix_integers(found.values)
            self._fixed = found
        return self._linear.solve_root(box, weights)


@cache
def warm() -> None:
    """Compile the kernels, or load them from the cache, before the solve is timed."""
    zero, one, none = np.zeros(1), np.ones(1), np.empty(0)
    rows = np.zeros(1, np.int64), np.empty(0, np.int64), none, none, none
    problem = MixedProblem(1, zero, one, np.zeros(1, bool), *rows, one[None], zero)
    with announcing("simplex"):
        SimplexMixedSolver(problem).least(one, one, 0)
