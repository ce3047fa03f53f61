"""The base solver's calls, answered by CP-SAT."""

from collections.abc import Iterator
from dataclasses import replace

from paretosat.backends.base import BaseSolver
from paretosat.backends.cpsat.engine import Engine, Values
from paretosat.backends.cpsat.limits import LIMIT, overflow
from paretosat.backends.cpsat.translation import Translation
from paretosat.backends.structure import has_wide_objective, is_placement, magnitude
from paretosat.backends.weights import weighted_sum
from paretosat.errors import UnsupportedError
from paretosat.lazy import lazy
from paretosat.model.linearise import one_hot, without_all_different
from paretosat.model.problem import Problem, Row, Solution, Terms, Vector

BATCH = 256
"""How many solutions at a point are listed by one call."""


class CpSatSolver(BaseSolver):
    """OR-Tools CP-SAT, on one thread, with a model that is built once."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._engine = Engine(self.poll)
        self._goals: dict[Vector, Terms | None] = {}
        self._exclusions_added = 0

    def find(self, box: Vector) -> Solution | None:
        model = self._excluding if self.excluded else self._plain
        for point in self.excluded[self._exclusions_added :]:
            self.poll()
            model.exclude(point)
            self._exclusions_added += 1
        return self._solve(model, box, self._goal_of_find)

    def undominated(self, box: Vector) -> Solution | None:
        goal = self._goal((1,) * len(box))
        return super().undominated(box) if goal is None else self._solve(self._plain, box, goal)

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        goal = self._goal(weights)
        if goal is None:
            return super().optimise(box, weights)
        return self._solve(self._plain, box, goal)

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        """CP-SAT cannot pause, so a part with too many solutions for one batch is split in two."""
        problem = self._lowered
        parts: list[tuple[dict[int, tuple[int, int]], set[Values]]] = [({}, set())]
        while parts:
            bounds, given = parts.pop()
            batch = self._batch(point, bounds)
            yield from (problem.solution(values) for values in batch if values not in given)
            if len(batch) >= BATCH:
                given.update(batch)
                variable, cut = _even_split(batch, len(problem.bounds))
                low, high = bounds.get(variable, problem.bounds[variable])
                for start, end in (cut + 1, high), (low, cut):
                    inside = {values for values in given if start <= values[variable] <= end}
                    parts.append((bounds | {variable: (start, end)}, inside))

    def interrupt(self) -> None:
        super().interrupt()
        self._engine.stop()

    @lazy
    def _lowered(self) -> Problem:
        problem = self.problem
        if is_placement(problem):
            problem = without_all_different(problem, self.poll)
        problem = one_hot(problem, self.poll)
        if problem.opaque is not None:
            problem = _with_definitions_as_rows(problem, self.problem)
        if cause := overflow(problem):
            raise UnsupportedError(cause)
        return problem

    @lazy
    def _plain(self) -> Translation:
        return Translation(self._lowered, self.poll)

    @lazy
    def _excluding(self) -> Translation:
        """A second model, since only `find` is to see the exclusions."""
        return Translation(self._lowered, self.poll)

    @lazy
    def _goal_of_find(self) -> Terms:
        """Usually empty. With a wide variable, a goal keeps drivers from gaining 1 per call."""
        if has_wide_objective(self._lowered):
            return self._goal((1,) * len(self.problem.objectives)) or ()
        return ()

    def _goal(self, weights: Vector) -> Terms | None:
        """The weighted sum, or None if it would overflow."""
        if weights not in self._goals:
            terms = weighted_sum(self._lowered.objectives, weights)
            self._goals[weights] = terms if magnitude(self._lowered, terms) <= LIMIT else None
        return self._goals[weights]

    def _solve(self, model: Translation, box: Vector, goal: Terms) -> Solution | None:
        self.poll()
        if not model.set_box(box):
            return None
        model.set_goal(goal)
        values = self._engine.solve(model.proto, model.has_exclusions)
        return None if values is None else model.problem.solution(values)

    def _batch(self, point: Vector, bounds: dict[int, tuple[int, int]]) -> list[Values]:
        """Some solutions at a point of the front. Its box holds no other point."""
        model = self._plain
        if not model.set_box(point):
            return []
        model.set_goal(())
        for variable, (low, high) in bounds.items():
            model.set_bounds(variable, low, high)
        try:
            return self._engine.some_solutions(model.proto, BATCH)
        finally:
            for variable in bounds:
                model.set_bounds(variable, *model.problem.bounds[variable])


def _with_definitions_as_rows(problem: Problem, original: Problem) -> Problem:
    """An opaque constraint still holds the variables that were replaced everywhere else."""
    bounds = (*original.bounds, *problem.bounds[len(original.bounds) :])
    ties = [
        Row((*linear.terms, (variable, -1)), -linear.constant, -linear.constant)
        for variable, linear in problem.definitions
    ]
    return replace(problem, bounds=bounds, rows=(*problem.rows, *ties), definitions=())


def _even_split(batch: list[Values], variables: int) -> tuple[int, int]:
    """A variable and a value, with about half of the batch at or under it and some above."""
    splits = []
    for variable in range(variables):
        column = sorted([values[variable] for values in batch])
        cut = min(column[(len(column) - 1) // 2], column[-1] - 1)
        if column[0] <= cut:
            under = sum([value <= cut for value in column])
            splits.append((abs(2 * under - len(column)), variable, cut))
    return min(splits)[1:]
