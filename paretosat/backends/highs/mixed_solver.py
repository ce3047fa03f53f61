"""The questions about a mixed problem, answered by HiGHS."""

from math import inf

import numpy as np

from paretosat.backends.highs.engine import Engine, badly_scaled
from paretosat.backends.mixed import MixedSolver
from paretosat.backends.mixed_scaling import column_units, implied_bounds, rescaled
from paretosat.lazy import lazy
from paretosat.model.mixed_problem import Floats, MixedProblem, MixedSolution

# As a share of the sizes of a weighted sum's terms: what rounding the integers may cost unnoticed.
_NOISE = 1e-9
_MOST_SPLITS = 2000


class HighsMixedSolver(MixedSolver):
    def __init__(self, problem: MixedProblem) -> None:
        super().__init__(problem)
        self._fixed: Floats | None = None

    @lazy
    def _units(self) -> Floats:
        return column_units(self.problem, *implied_bounds(self.problem))

    @lazy
    def _scaled(self) -> MixedProblem:
        return rescaled(self.problem, self._units)

    @lazy
    def _integral(self) -> Engine:
        return Engine(self._scaled, self.meter, integral=True)

    @lazy
    def _linear(self) -> Engine:
        return Engine(self._scaled, self.meter, integral=False)

    def least(
        self, box: Floats, weights: Floats, slack: float, cutoff: float = inf
    ) -> MixedSolution | None:
        """HiGHS takes a value near a whole number as whole, and a big-M row can leak through that.

        So its integers are rounded and the reals solved again. If that loses what HiGHS claimed,
        both sides of the least whole value are searched apart.
        """
        problem, integer = self.problem, self.problem.integer
        if not integer.any():
            found = self._with_integers(np.empty(0), box, weights)
            return found if found and weights @ found.point <= cutoff else None
        best, parts = None, [(problem.lows[integer], problem.highs[integer], slack)]
        for _ in range(_MOST_SPLITS):
            if not parts:
                return best
            lows, highs, gap = parts.pop()
            self._integral.limit_integers(lows, highs)
            optimum = self._integral.least(box, weights, gap, cutoff)
            if optimum is None or optimum.bound > cutoff:
                continue
            values = np.clip(optimum.values[integer], lows, highs)
            errors = np.abs(values - np.round(values))
            found = self._with_integers(np.round(values), box, weights)
            if found is None and not errors.any():
                found = problem.solution(optimum.values * self._units)
            if found and weights @ found.point <= cutoff:
                best, cutoff = found, float(weights @ found.point)
            noise = _NOISE * (weights @ np.abs(self._scaled.objectives) @ np.abs(optimum.values))
            if best and slack == inf:
                return best
            if optimum.bound + noise >= cutoff - (slack if best else 0):
                continue
            if gap:
                parts.append((lows, highs, 0.0))
            elif errors.any():
                column, below, above = errors.argmax(), highs.copy(), lows.copy()
                below[column], above[column] = np.floor(values[column]), np.ceil(values[column])
                parts += [(lows, below, 0.0), (above, highs, 0.0)]
        raise badly_scaled("its solutions keep failing once their integers are rounded")

    def least_with_integers_of(
        self, found: MixedSolution, box: Floats, weights: Floats
    ) -> MixedSolution | None:
        return self._with_integers(found.values[self.problem.integer], box, weights)

    def _with_integers(self, whole: Floats, box: Floats, weights: Floats) -> MixedSolution | None:
        if self._fixed is None or not np.array_equal(whole, self._fixed):
            self._linear.limit_integers(whole, whole)
            self._fixed = whole
        optimum = self._linear.least(box, weights)
        return optimum and self.problem.solution(optimum.values * self._units)
