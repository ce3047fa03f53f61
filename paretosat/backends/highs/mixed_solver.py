"""The questions about a mixed problem, answered by HiGHS."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import inf

import numpy as np

from paretosat.backends.highs.engine import HighsEngine, sides_of
from paretosat.backends.highs.merging import with_merged_rows
from paretosat.backends.mixed import MixedSolver, Unbounded, Unsettled
from paretosat.lazy import lazy
from paretosat.lowering.mixed.problem import Floats, MixedProblem, MixedSolution

# As a share of the sizes of a weighted sum's terms: what rounding the integers may cost unnoticed.
_NOISE = 1e-13
# Splitting around answers that fail once rounded might never end.
_MOST_SPLITS = 2000
# Integers this near to whole are worth rounding before any split.
_NEARLY_WHOLE = 1e-6
# In the meter's units, until a search has been counted.
_FIRST_WORK_OF_A_SEARCH = 0.1


@dataclass
class _LeastSum:
    box: Floats
    weights: Floats
    slack: float
    cutoff: float
    best: MixedSolution | None = None

    def offer(self, found: MixedSolution | None) -> None:
        if found and (value := float(self.weights @ found.point)) <= self.cutoff:
            self.best, self.cutoff = found, value

    def leaves_room_above(self, bound: float, noise: float) -> bool:
        """Whether a node with this bound is still worth searching."""
        return bound + noise < self.cutoff - self.slack if self.best else bound <= self.cutoff


class HighsMixedSolver(MixedSolver):
    def __init__(self, problem: MixedProblem) -> None:
        super().__init__(problem)
        self._fixed: Floats | None = None
        self._work_of_a_search = _FIRST_WORK_OF_A_SEARCH
        self._trial_share = 1.0
        """How much of that work the linear programs may take. It falls as they fail."""

    @lazy
    def _merged(self) -> MixedProblem:
        return with_merged_rows(self.problem)

    @lazy
    def _integral(self) -> HighsEngine:
        return HighsEngine(self._merged, self.meter, integral=True)

    @lazy
    def _linear(self) -> HighsEngine:
        return HighsEngine(self._merged, self.meter, integral=False)

    @lazy
    def _relaxed(self) -> HighsEngine:
        return HighsEngine(self._merged, self.meter, integral=False)

    def least(
        self, box: Floats, weights: Floats, slack: float, cutoff: float = inf
    ) -> MixedSolution | None:
        """HiGHS begins each search from nothing, so a few warm linear programs are tried first."""
        if not self.problem.integer.any():
            found = self._with_integers(np.empty(0), box, weights, cutoff)
            return found if found and weights @ found.point <= cutoff else None
        question, meter = _LeastSum(box, weights, 0 if slack == inf else slack, cutoff), self.meter
        deadline = meter.spent + self._trial_share * self._work_of_a_search
        with suppress(Unbounded, Unsettled):
            if all(meter.spent <= deadline for _ in self._branch(self._relaxed, question)):
                self._trial_share = min(1.0, 4 * self._trial_share)
                return question.best
        if question.best and slack == inf:
            return question.best
        self._trial_share *= 0.8
        question.slack, before = slack, meter.spent
        for splits, _ in enumerate(self._branch(self._integral, question)):
            if splits > _MOST_SPLITS:
                raise Unsettled("the solutions of HiGHS keep failing once their integers are whole")
        self._work_of_a_search += (meter.spent - before - self._work_of_a_search) / 2
        return question.best

    def _branch(self, engine: HighsEngine, question: _LeastSum) -> Iterator[None]:
        """Branch and bound over the engine's answers. It yields whenever more is to be searched.

        Even a search of HiGHS takes a value near a whole number as whole, and a big-M row can leak
        through that. So only what is left after rounding, and solving the reals again, counts.
        """
        problem, integer = self.problem, self.problem.integer
        box, weights = question.box, question.weights
        gap = question.slack if engine.integral else 0.0
        nodes, rounding = [(problem.lows[integer], problem.highs[integer])], question.slack > 0
        while nodes:
            lows, highs = nodes.pop()
            engine.limit_integers(lows, highs)
            optimum = engine.least(box, weights, gap, question.cutoff)
            noise = _NOISE * float(weights @ problem.terms(optimum.values)) if optimum else 0
            if optimum and question.leaves_room_above(optimum.bound, noise):
                values = np.clip(optimum.values[integer], lows, highs)
                errors = np.abs(values - np.round(values))
                if not (errors.any() or engine.integral):
                    question.offer(problem.solution(optimum.values))
                elif rounding or errors.max() < _NEARLY_WHOLE:
                    found = self._with_integers(np.round(values), box, weights)
                    if found is None and not errors.any():
                        found = problem.solution(optimum.values)
                    question.offer(found)
                if question.leaves_room_above(optimum.bound, noise):
                    nodes += [(lows, highs)] if gap else sides_of(values, lows, highs)
            gap, rounding = 0.0, False
            if nodes:
                yield

    def least_with_integers_of(
        self, found: MixedSolution, box: Floats, weights: Floats
    ) -> MixedSolution | None:
        return self._with_integers(found.values[self.problem.integer], box, weights)

    def _with_integers(
        self, whole: Floats, box: Floats, weights: Floats, cutoff: float = inf
    ) -> MixedSolution | None:
        if self._fixed is None or not np.array_equal(whole, self._fixed):
            self._linear.limit_integers(whole, whole)
            self._fixed = whole
        optimum = self._linear.least(box, weights, cutoff=cutoff)
        return optimum and self.problem.solution(optimum.values)
