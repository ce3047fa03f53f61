"""The base solver's calls, answered by one incremental SAT solver under assumptions."""

from array import array
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from paretosat.backends.meter import MeteredSolver, OutOfWork
from paretosat.backends.sat.formula import Formula
from paretosat.backends.sat.goal import Goal
from paretosat.backends.sat.oracle import Oracle
from paretosat.backends.structure import WIDE, has_wide_objective, is_about_distances
from paretosat.backends.weights import weighted_sum
from paretosat.errors import Interrupted
from paretosat.geometry.dominance import within
from paretosat.lazy import lazy
from paretosat.lowering.linearise import linearise, without_all_different, without_simple_lookups
from paretosat.lowering.problem import Problem, Solution, Terms, Vector, total

PLAIN_STEPS = 12
"""A descent takes any improvement this many times, before it starts to ask for larger ones."""
# Only a descent's last proof is needed, so a larger step that takes more than this is given up.
LEAP_CONFLICTS = 200
NARROW = 1000
"""An objective with no more values than this can be raised a value at a time."""
# Kept for calls that are asked again. Each holds a whole model of the formula.
_UNFINISHED_DESCENTS = 16
# For the meter, in steps of Python.
_STEPS_OF_A_VALUE = 8


class _Descent(NamedTuple):
    """The best solution of a call that was cut short."""

    point: Vector
    values: list[int]
    model: Sequence[int]


class SatSolver(MeteredSolver):
    """PySAT. It holds integers of any size, and keeps what it learns from call to call."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._oracle = Oracle(self.poll, self.meter)
        self._latest: list[int] | None = None
        self._latest_model: Sequence[int] = ()
        self._unfinished: deque[_Descent] = deque(maxlen=_UNFINISHED_DESCENTS)
        self._goals: dict[Terms, Goal] = {}
        self._excluding = self._oracle.new_literal()
        self._exclusions_added = 0
        # Pairs: with the wider objective at most the first, the narrower is at least the second.
        self._floors: list[tuple[int, int]] = []

    def find(self, box: Vector) -> Solution | None:
        return self._answer(lambda: self._find(box))

    def undominated(self, box: Vector) -> Solution | None:
        return self._answer(lambda: self._undominated(box))

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        return self._answer(lambda: self._optimise(box, weights))

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        """The point is on the front, so every solution in its box lies at the point itself."""
        formula, problem = self._formula, self._formula.problem
        deciding = set(range(problem.decisions))
        deciding.update(v for _, linear in problem.definitions for v, _ in linear.terms)
        literals = [literal for v in sorted(deciding) for literal in formula.literals(v)]
        # Only this listing assumes the selector, so nothing needs undoing if it is abandoned.
        selector = self._oracle.new_literal()
        assumptions = [selector, *self._within(point)]
        while (model := self._oracle.solve(assumptions)) is not None:
            self._oracle.add([-selector, *(-model[literal - 1] for literal in literals)])
            yield problem.solution(formula.values(model))
        self._oracle.add([-selector])

    def interrupt(self) -> None:
        super().interrupt()
        self._oracle.stop()

    def close(self) -> None:
        self._oracle.close()

    def _answer(self, search: Callable[[], list[int] | None]) -> Solution | None:
        """Each solution of a search improves on the last, so the latest is the one to keep."""
        self._latest = None
        try:
            values = search()
        except (OutOfWork, Interrupted):
            self._keep_latest()
            raise
        return None if values is None else self._formula.problem.solution(values)

    def _keep_latest(self) -> None:
        if self._latest is not None:
            self.meter.seen.append(best := self._formula.problem.solution(self._latest))
            model = array("i", self._latest_model)
            self._unfinished.appendleft(_Descent(best.point, self._latest, model))

    def _resumed(self, box: Vector, excluded: Sequence[Vector] = ()) -> list[int] | None:
        """Where a descent in this box was cut short, if one was."""
        for place, (point, values, model) in enumerate(self._unfinished):
            if within(point, box) and not any(within(other, point) for other in excluded):
                del self._unfinished[place]
                self._latest, self._latest_model = values, model
                self._oracle.prefer(list(model))  # other calls may have led the search far away
                return values
        return None

    def _start(self, box: Vector) -> list[int] | None:
        return self._resumed(box) or self._solve(self._within(box))

    def _find(self, box: Vector) -> list[int] | None:
        for point in self.excluded[self._exclusions_added :]:
            self._oracle.add([-self._excluding, *self._within(tuple(v - 1 for v in point))])
            self._exclusions_added += 1
        values = self._resumed(box, self.excluded) or self._solve(
            [self._excluding, *self._within(box)]
        )
        if values is not None and self._is_wide:
            # Improve it here, or a driver might step through a wide variable one value per call.
            # Whatever dominates a solution that is not excluded is not excluded either.
            values = self._improve(values, self._objectives, [])
        return values

    def _undominated(self, box: Vector) -> list[int] | None:
        goals = self._objectives
        if len(goals) == 2 and min(goal.width for goal in goals) <= NARROW:
            return self._lexicographic(box)
        values = self._start(box)
        return None if values is None else self._improve(values, goals, [])

    def _optimise(self, box: Vector, weights: Vector) -> list[int] | None:
        bounds = self._within(box)
        values = self._resumed(box) or self._solve(bounds)
        if values is None:
            return None
        weighted = [objective for objective, weight in enumerate(weights) if weight]
        if len(weighted) == 1:
            goal = self._objectives[weighted[0]]
        else:
            goal = self._goal(weighted_sum(self._formula.problem.objectives, weights))
        return self._improve(values, [goal], bounds)

    @lazy
    def _begun_formula(self) -> Formula:
        problem, poll = self.problem, self._oracle.poll
        if is_about_distances(problem):
            problem = without_all_different(problem, poll)
        return Formula(linearise(without_simple_lookups(problem, poll), poll), self._oracle)

    @lazy
    def _formula(self) -> Formula:
        formula, problem = self._begun_formula, self._begun_formula.problem
        formula.write()
        costs = weighted_sum(problem.objectives, (1,) * len(problem.objectives))
        self._oracle.prefer(
            [
                -literal if cost > 0 else literal
                for v, cost in costs
                for literal in formula.literals(v)
            ]
        )
        return formula

    @lazy
    def _objectives(self) -> list[Goal]:
        return [self._goal(terms) for terms in self._formula.problem.objectives]

    @lazy
    def _is_wide(self) -> bool:
        return has_wide_objective(self.problem)

    def _goal(self, terms: Terms) -> Goal:
        if terms not in self._goals:
            self._goals[terms] = Goal(self._formula, self._oracle, terms)
        return self._goals[terms]

    def _within(self, box: Vector) -> list[int]:
        return [goal.at_most(bound) for goal, bound in zip(self._objectives, box, strict=True)]

    def _solve(self, assumptions: list[int]) -> list[int] | None:
        model = self._oracle.solve(assumptions)
        return None if model is None else self._observed(model)

    def _observed(self, model: list[int]) -> list[int]:
        self._latest = values = self._formula.values(model)
        self._latest_model = model
        self._oracle.poll(_STEPS_OF_A_VALUE * len(values))
        return values

    def _lexicographic(self, box: Vector) -> list[int] | None:
        """Minimise the narrower of two objectives from below, and then the other from above.

        The front is then found from one end, and each proof builds on the last. From Jabs, Berg,
        Niskanen and Järvisalo, "MaxSAT-Based Bi-Objective Boolean Optimization".
        """
        (lead, ceiling), (other, limit) = sorted(
            zip(self._objectives, box, strict=True), key=lambda pair: pair[0].width
        )
        floor = max([lead.floor, *(least for under, least in self._floors if limit <= under)])
        if floor > ceiling or (values := self._start(box)) is None:
            return None
        failures = 0
        while floor < (level := total(lead.terms, values)):
            bound = min(floor + (1 << failures) // 8, (floor + level - 1) // 2)
            if (better := self._solve([other.at_most(limit), lead.at_most(bound)])) is None:
                floor, failures = bound + 1, failures + 1
                self._floors.append((limit, floor))
            else:
                values = better
        values = self._improve(values, [other], [lead.at_most(level)])
        self._floors.append((total(other.terms, values) - 1, level + 1))
        return values

    def _improve(self, values: list[int], goals: list[Goal], assumptions: list[int]) -> list[int]:
        """Descend until no goal can be lowered without raising another.

        Most descents are short, and end with a single proof. In a long one the step doubles until
        it fails and then halves, so the number of calls grows only with the digits of the range.
        """
        step, gains, failed = 1, 0, False
        must_leap = any(goal.width > WIDE for goal in goals)
        while step:
            self.meter.spend(0)
            with self._gaining(values, goals, step) as gaining:
                if step == 1 or must_leap:
                    model = self._oracle.solve([*assumptions, *gaining])
                elif satisfiable := self._oracle.attempt([*assumptions, *gaining], LEAP_CONFLICTS):
                    model = self._oracle.model()
                elif satisfiable is None:
                    step, gains, failed = 1, 0, False
                    continue
                else:
                    model = None
            if model is None:
                step, failed = step // 2, True
            else:
                values, gains = self._observed(model), gains + 1
                if gains >= PLAIN_STEPS and not failed:
                    step *= 2
        return values

    @contextmanager
    def _gaining(self, values: list[int], goals: list[Goal], step: int) -> Iterator[list[int]]:
        """Assumptions for a solution that is worse in no goal, and better in one by the step."""
        levels = [(goal, total(goal.terms, values)) for goal in goals]
        for goal in goals:
            goal.find_cores()  # before any is encoded, while a model is still quick to find
        gains = [goal.at_most(level - step) for goal, level in levels]
        if len(gains) == 1:
            yield gains
            return
        selector = self._oracle.new_literal()
        self._oracle.add([-selector, *gains])
        try:
            yield [*(goal.at_most(level) for goal, level in levels), selector]
        finally:
            self._oracle.add([-selector])
