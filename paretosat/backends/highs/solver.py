"""The base solver's questions about a discrete problem, answered by HiGHS.

Each solution is tested in integers. That there is none, or no better one, rests on its tolerance.
"""

from collections.abc import Iterator
from math import gcd, inf

import numpy as np

from paretosat.backends.highs.engine import HighsEngine, sides_of
from paretosat.backends.highs.integer_program import LARGEST_COEFFICIENT, IntegerProgram
from paretosat.backends.meter import Meter, MeteredSolver
from paretosat.backends.mixed import Unsettled
from paretosat.backends.unexcluded import Steps, Unexcluded
from paretosat.lazy import lazy
from paretosat.lowering.mixed.problem import Floats
from paretosat.lowering.problem import Problem, Solution, Vector


class _CheckedSearch:
    def __init__(self, program: IntegerProgram, meter: Meter) -> None:
        self.program, self._engine = program, HighsEngine(program.floats, meter, integral=True)
        self.everything = program.floats.lows, program.floats.highs

    def least(
        self, box: Vector, weights: Floats, node: tuple[Floats, Floats]
    ) -> tuple[Solution, Floats] | None:
        """A best solution between the node's bounds, and its columns. The weights are whole."""
        program, best, cutoff, nodes = self.program, None, inf, [node]
        while nodes:
            lows, highs = nodes.pop()
            self._engine.limit_integers(lows, highs)
            optimum = self._engine.least(program.limits(box), weights, 0.25, cutoff)
            if optimum is None or optimum.bound > cutoff:
                continue
            values = np.clip(optimum.values, lows, highs)
            whole = np.round(values)
            found = program.solution(whole, box)
            if found and (value := float(weights @ program.floats.objectives @ whole)) < cutoff:
                best, cutoff = (found, whole), value - 0.5
            if optimum.bound <= cutoff:
                if not (sides := sides_of(values, lows, highs)):
                    raise Unsettled("an answer of HiGHS failed its test in integers")
                nodes += sides
        return best


class HighsSolver(MeteredSolver):
    def __init__(self, problem: Problem, program: IntegerProgram | None = None) -> None:
        super().__init__(problem)
        self._program = program
        self._unexcluded = Unexcluded(problem.lowest, self.excluded)

    @lazy
    def _search(self) -> _CheckedSearch:
        return _CheckedSearch(self._program or IntegerProgram(self.problem, self.poll), self.meter)

    @lazy
    def _search_for_ties(self) -> _CheckedSearch:
        return _CheckedSearch(
            IntegerProgram(self.problem, self.poll, every_solution=True), self.meter
        )

    def find(self, box: Vector) -> Solution | None:
        def any_in(corner: Vector) -> Steps:
            yield
            return self.undominated(corner)

        steps = self._unexcluded.find(box, any_in)
        try:
            while True:
                self.poll()
                next(steps)
        except StopIteration as end:
            found: Solution | None = end.value
            return found

    def undominated(self, box: Vector) -> Solution | None:
        return self._least(box, np.ones(len(box)))

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        program = self._search.program
        scaled = [weight * factor for weight, factor in zip(weights, program.factors, strict=True)]
        divisor = gcd(*scaled) or 1
        if max(scaled) // divisor <= LARGEST_COEFFICIENT:
            reduced = np.array([each // divisor for each in scaled], float)
            costs = (reduced @ program.floats.objectives)[:-1]
            if program.can_tell_apart(tuple(enumerate(map(int, costs)))):
                return self._least(box, reduced)
        return super().optimise(box, weights)

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        """What a solution leaves of a node is split by the first column that differs from it."""
        search = self._search_for_ties
        nodes = [search.everything]
        while nodes:
            lows, highs = node = nodes.pop()
            if answer := search.least(point, np.zeros(len(point)), node):
                found, whole = answer
                if found.point == point:
                    yield found
                lows, highs = lows.copy(), highs.copy()
                for column in np.flatnonzero(lows < highs):
                    at = whole[column]
                    for low, high in (lows[column], at - 1), (at + 1, highs[column]):
                        if low <= high:
                            lows[column], highs[column] = low, high
                            nodes.append((lows.copy(), highs.copy()))
                    lows[column] = highs[column] = at

    def _least(self, box: Vector, weights: Floats) -> Solution | None:
        answer = self._search.least(box, weights, self._search.everything)
        return answer[0] if answer else None
