"""The base solver's calls, answered by one incremental SAT solver under assumptions."""

from collections.abc import Iterator
from contextlib import contextmanager

from paretosat.backends.base import BaseSolver
from paretosat.backends.sat.formula import Formula
from paretosat.backends.sat.goal import Goal
from paretosat.backends.sat.oracle import Oracle
from paretosat.backends.structure import WIDE, has_wide_objective, is_placement
from paretosat.backends.weights import weighted_sum
from paretosat.lazy import lazy
from paretosat.model.linearise import linearise, without_all_different
from paretosat.model.problem import Problem, Solution, Terms, Vector, total

PLAIN_STEPS = 12
"""A descent takes any improvement this many times, before it starts to ask for larger ones."""
LEAP_CONFLICTS = 200
NARROW = 1000
"""An objective with no more values than this can be raised a value at a time."""


class SatSolver(BaseSolver):
    """PySAT. It holds integers of any size, and keeps what it learns from call to call."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._oracle = Oracle(self.poll)
        self._goals: dict[Terms, Goal] = {}
        self._excluding = self._oracle.new_literal()
        self._exclusions_added = 0
        # Pairs: with the wider objective at most the first, the narrower is at least the second.
        self._floors: list[tuple[int, int]] = []

    def find(self, box: Vector) -> Solution | None:
        for point in self.excluded[self._exclusions_added :]:
            self._oracle.add([-self._excluding, *self._within(tuple(v - 1 for v in point))])
            self._exclusions_added += 1
        values = self._solve([self._excluding, *self._within(box)])
        if values is not None and self._is_wide:
            # Improve it here, or a driver might step through a wide variable one value per call.
            # Whatever dominates a solution that is not excluded is not excluded either.
            values = self._improve(values, self._objectives, [])
        return None if values is None else self._formula.problem.solution(values)

    def undominated(self, box: Vector) -> Solution | None:
        goals = self._objectives
        if len(goals) == 2 and min(goal.width for goal in goals) <= NARROW:
            values = self._lexicographic(box)
        elif (values := self._solve(self._renewed_within(box))) is not None:
            values = self._improve(values, goals, [])
        return None if values is None else self._formula.problem.solution(values)

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        within = self._within(box)
        values = self._solve(within)
        if values is None:
            return None
        problem = self._formula.problem
        weighted = [objective for objective, weight in enumerate(weights) if weight]
        if len(weighted) == 1:
            goal = self._objectives[weighted[0]]
        else:
            goal = self._goal(weighted_sum(problem.objectives, weights))
        return problem.solution(self._improve(values, [goal], within))

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        """The point is on the front, so every solution in its box lies at the point itself."""
        formula, problem = self._formula, self._formula.problem
        deciding = set(range(problem.decisions))
        deciding.update(v for _, linear in problem.definitions for v, _ in linear.terms)
        literals = [literal for v in sorted(deciding) for literal in formula.literals(v)]
        # Only this listing assumes the selector, so nothing needs undoing if it is abandoned.
        selector = self._oracle.new_literal()
        # The bounds are asked for each time, as another call may have renewed their encodings.
        while (model := self._oracle.solve([selector, *self._within(point)])) is not None:
            self._oracle.add([-selector, *(-model[literal - 1] for literal in literals)])
            yield problem.solution(formula.values(model))
        self._oracle.add([-selector])

    def interrupt(self) -> None:
        super().interrupt()
        self._oracle.stop()

    def close(self) -> None:
        self._oracle.close()

    @lazy
    def _formula(self) -> Formula:
        problem = self.problem
        if is_placement(problem):
            problem = without_all_different(problem, self.poll)
        problem = linearise(problem, self.poll)
        formula = Formula(problem, self._oracle)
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

    def _renewed_within(self, box: Vector) -> list[int]:
        if not self._exclusions_added:  # their clauses hold literals of the present encodings
            for goal, bound in zip(self._objectives, box, strict=True):
                goal.renew(bound)
        return self._within(box)

    def _solve(self, assumptions: list[int]) -> list[int] | None:
        model = self._oracle.solve(assumptions)
        return None if model is None else self._observed(model)

    def _observed(self, model: list[int]) -> list[int]:
        for goal in self._objectives:
            goal.observe(model)
        return self._formula.values(model)

    def _lexicographic(self, box: Vector) -> list[int] | None:
        """Minimise the narrower of two objectives from below, and then the other from above.

        The front is then found from one end, and each proof builds on the last. From Jabs, Berg,
        Niskanen and Järvisalo, "MaxSAT-Based Bi-Objective Boolean Optimization".
        """
        (lead, ceiling), (other, limit) = sorted(
            zip(self._objectives, box, strict=True), key=lambda pair: pair[0].width
        )
        floor = max([lead.floor, *(least for under, least in self._floors if limit <= under)])
        if floor > ceiling or (values := self._solve(self._renewed_within(box))) is None:
            return None
        failures = 0
        while floor < (level := total(lead.terms, values)):
            bound = min(floor + (1 << failures) // 8, (floor + level - 1) // 2)
            if (better := self._solve([other.at_most(limit), lead.at_most(bound)])) is None:
                floor, failures = bound + 1, failures + 1
            else:
                values = better
        values = self._improve(values, [other], [lead.at_most(level)])
        self._floors += (limit, level), (total(other.terms, values) - 1, level + 1)
        return values

    def _improve(self, values: list[int], goals: list[Goal], assumptions: list[int]) -> list[int]:
        """Descend until no goal can be lowered without raising another.

        Most descents are short, and end with a single proof. In a long one the step doubles until
        it fails and then halves, so the number of calls grows only with the digits of the range.
        """
        step, gains, failed = 1, 0, False
        must_leap = any(goal.width > WIDE for goal in goals)
        while step:
            with self._gaining(values, goals, step) as gaining:
                if step == 1 or must_leap:
                    model = self._oracle.solve([*assumptions, *gaining])
                elif satisfiable := self._oracle.attempt([*assumptions, *gaining], LEAP_CONFLICTS):
                    model = self._oracle.model()
                elif satisfiable is None:
                    # Only the last proof is needed, so a leap that proves hard is given up.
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
        gains = [goal.at_most(level - step) for goal, level in levels]
        if len(gains) == 1:
            yield gains
            return
        selector = self._oracle.new_literal()
        self._oracle.add([-selector, *gains])
        yield [*(goal.at_most(level) for goal, level in levels), selector]
        self._oracle.add([-selector])
