"""The calls that drive a compiled search for the least weighted sum."""

import numpy as np

from paretosat.backends.meter import Meter
from paretosat.backends.mixed import Unsettled
from paretosat.backends.simplex.compiled import layout, weighing
from paretosat.backends.simplex.mixed.program import MixedProgram
from paretosat.backends.simplex.root import Root
from paretosat.lowering.mixed.problem import Floats, MixedProblem, MixedSolution

# Both are shares of the sizes of a sum's terms.
_MOST_BREACH, _MOST_EXCESS = 1e-8, 1e-8
# With reals no sum is exact, so one may pass a side by this much before a node is ruled out.
_LEEWAY = 1e-8
# A larger tableau leaves the processor's cache, and the same work then takes twice as long.
_CACHED_ENTRIES = 250_000
# For a linear program whose first answer failed its check.
_RETRY_TOLERANCES = 1e-9, 1e-8, 1e-7


class LeastSumSearch(Root[MixedProgram]):
    """It takes the program for its own, and writes to it."""

    def __init__(self, problem: MixedProblem, meter: Meter) -> None:
        super().__init__(scaled := MixedProgram(problem))
        self._problem, self._meter = problem, meter
        self.state["mixed"], self.state["leeway"], self.state["patience"] = 1, _LEEWAY, 1 << 62
        size, first = len(scaled.goals), scaled.constraints
        self._question = np.zeros((5, size))
        self._question[weighing.UNITS] = scaled.goal_units
        self._question[weighing.CONSTANTS] = problem.constants
        self._question[weighing.GREATEST] = scaled.high[1 : 1 + size]
        self._columns = self._values[first:]
        self._whole = first + np.flatnonzero(problem.integer)
        self._unit, self._constant = 1.0, 0.0
        self._slowness = 1 if self.tableau.size <= _CACHED_ENTRIES else 2

    def begin(self, box: Floats, weights: Floats, cutoff: float, *, probing: bool = False) -> None:
        self._refresh_tableau()
        question = self._question
        question[weighing.BOX], question[weighing.WEIGHTS] = box, weights
        self._unit, self._constant = weighing.begin(
            self._record, self._stack.nodes, self.scaled.goals, question, float(cutoff), probing
        )
        if self.scaled.is_contradictory:
            self._stack.nodes["live"][0] = 0

    def find(self) -> tuple[MixedSolution, bool] | None:
        """The tree's next point with whole integers, and whether its reals are right and best."""
        if self._run() == layout.EXHAUSTED:
            return None
        breach, excess = weighing.measure(self._record, self._stack.nodes)
        return self._solution(), breach <= _MOST_BREACH and excess <= _MOST_EXCESS

    def beat(self, value: float, slack: float) -> None:
        """Go on in the open tree, for weighted sums that are lower by more than the slack."""
        # A smaller step would be lost in the margin of a safe bound, and ties would be searched.
        margin = 2.0**-48 * len(self._values) * self.scaled.magnitude[0]
        step = max(slack / self._unit, self.scaled.tolerance + margin)
        self.corners[0, 0] = min(self.corners[0, 0], (value - self._constant) / self._unit - step)
        self._stack.nodes["solved"][: self.state["depth"] + 1] = 0

    def fix_integers(self, values: Floats) -> None:
        whole = values[self._problem.integer]
        self.root["low"][self._whole] = self.root["high"][self._whole] = whole

    def solve_root(self, box: Floats, weights: Floats) -> MixedSolution | None:
        """The linear program. An answer that fails its check is sought again in a new tableau."""
        state = self.state
        for tolerance in None, *_RETRY_TOLERANCES:
            if tolerance:
                self._reset_tableau()
            state["tolerance"], doubts = tolerance or self.scaled.tolerance, state["doubts"]
            self.begin(box, weights, np.inf, probing=True)
            if tolerance:
                self._break_ties(tolerance)
            self._run()
            if not self._stack.nodes[0]["live"]:
                return None
            breach, excess = weighing.measure(self._record, self._stack.nodes)
            if tolerance:
                breach, excess = breach - 10 * tolerance, 0
            if state["doubts"] == doubts and breach <= _MOST_BREACH and excess <= _MOST_EXCESS:
                return self._solution()
        raise Unsettled("simplex could not solve a linear program precisely")

    def _break_ties(self, size: float) -> None:
        """Unequal costs keep the method from circling among equally good bases."""
        count = self._positions - 1
        self.tableau[0, :count] += size * (1 + np.arange(count) * 0.6180339887498949 % 1) / 8

    def _run(self) -> int:
        meter = self._meter
        meter.poll()
        while (outcome := self._advance()) == layout.PAUSED:
            meter.spend(self._slowness * self.take_work())
        meter.spent += self._slowness * self.take_work()
        return outcome

    def _solution(self) -> MixedSolution:
        values = self._columns.copy()
        return MixedSolution(self._problem.objectives.dot(values) + self._problem.constants, values)
