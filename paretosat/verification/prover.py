"""Has a second back end prove that boxes are empty, or that lists of solutions are complete."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import TypeVar

from paretosat.backends import registry
from paretosat.backends.base import BaseSolver
from paretosat.backends.offer import Offer, Request
from paretosat.errors import SolverError, UnsupportedError
from paretosat.model.evaluate import Evaluator
from paretosat.model.lowering import lower
from paretosat.model.model import Model
from paretosat.model.numbers import Number, as_decimal
from paretosat.model.problem import Problem, Solution, Vector
from paretosat.result import Point
from paretosat.runtime.budget import Budget
from paretosat.runtime.coordinator import Coordinator
from paretosat.strategies.plan import offers_of
from paretosat.verification.cover import within
from paretosat.verification.verdict import shown

Task = TypeVar("Task")
Backend = str | type[BaseSolver]


@dataclass
class Progress:
    """Written by the verifying thread, for any other to read."""

    step: str = "reading"
    done: int = 0
    total: int = 0

    def begin(self, step: str, total: int = 0) -> None:
        self.step, self.done, self.total = step, 0, total


@dataclass(frozen=True)
class Setting:
    backend: Backend
    makers: Collection[str]
    """The back ends that made the result, which `auto` avoids."""
    workers: int
    budget: Budget
    progress: Progress


class Prover:
    """Each search returns a counterexample that was checked on the model, or None."""

    def __init__(self, model: Model, setting: Setting) -> None:
        self._setting, self._evaluator = setting, Evaluator(model)
        lowered = lower(model, setting.budget.poll)
        self._problem, self._scales = lowered.problem, lowered.scales
        chosen = _second_opinion(self._problem, setting)
        self.backend = chosen.name
        self._solver = Coordinator(self._problem, chosen.load, setting.workers, setting.budget)

    def close(self) -> None:
        self._solver.close()

    def box(self, bounds: Mapping[int, Number | Decimal]) -> Vector:
        """What is at least as good as these values, in the user's terms, by objective."""
        box = list(self._problem.highest)
        for index, value in bounds.items():
            box[index] = min(box[index], self._scales[index].limit(Fraction(value)))
        return tuple(box)

    def vector(self, objectives: Sequence[int | Decimal]) -> Vector:
        """The point of a solution, as the back end sees it."""
        vector = self.box(dict(enumerate(objectives)))
        if self._to_user(vector) != tuple(objectives) or not within(self._problem.lowest, vector):
            raise SolverError(f"the back end's model has no room for the point {shown(objectives)}")
        return vector

    def inside(self, boxes: Iterable[Vector], step: str) -> Point | None:
        """A point of the front in any of the boxes."""
        possible = [box for box in dict.fromkeys(boxes) if within(self._problem.lowest, box)]
        return self._first(possible, _best_in, step)

    def outside(self, points: Collection[Vector], limit: Vector, step: str) -> Point | None:
        """A solution that no point dominates or equals, by one call. No other call may follow."""

        def ask(solver: BaseSolver, box: Vector) -> Solution | None:
            for point in points:
                solver.exclude(point)
            found = solver.find(box)
            if found and any(within(point, found.point) for point in points):
                raise SolverError("the back end gave a solution that was excluded")
            return found

        return self._first([limit] if within(self._problem.lowest, limit) else [], ask, step)

    def unlisted(self, lists: Mapping[Vector, Collection[Vector]], step: str) -> Point | None:
        """A solution at one of these points of the front, whose values are not in its list."""

        def ask(solver: BaseSolver, point: Vector) -> Solution | None:
            met = set()
            try:
                for found in solver.solutions_at(point):
                    solver.poll()
                    if found.values not in lists[point]:
                        return found
                    met.add(found.values)
            except NotImplementedError as error:
                raise UnsupportedError(str(error)) from error
            if len(met) < len(lists[point]):
                raise SolverError("the back end's list of the solutions at a point is too short")
            return None

        return self._first(list(lists), ask, step)

    def _first(
        self, boxes: list[Vector], ask: Callable[[BaseSolver, Vector], Solution | None], step: str
    ) -> Point | None:
        progress = self._setting.progress
        progress.begin(f"{step}, on {self.backend}", len(boxes))
        if boxes:
            self._solver.prepare()
        for box, found in self._solver.each(partial(next, iter(boxes), None), ask):
            if found is not None:
                reached = tuple(map(as_decimal, self._evaluator.objectives(found.values)))
                if reached != self._to_user(found.point) or not within(found.point, box):
                    raise SolverError("the back end's solution is not where it was asked for")
                return Point(reached, self._evaluator.solution(found.values))
            progress.done += 1
        return None

    def _to_user(self, vector: Vector) -> tuple[int | Decimal, ...]:
        return tuple(scale.to_user(at) for scale, at in zip(self._scales, vector, strict=True))


def _best_in(solver: BaseSolver, box: Vector) -> Solution | None:
    return solver.undominated(box)


def _second_opinion(problem: Problem, setting: Setting) -> Offer:
    """The quickest exact back end that did not make the result, if any such can run it."""
    request = Request(problem, setting.budget, verifies=True)
    if setting.backend != "auto":
        return offers_of(setting.backend, request)[0]
    exact = registry.names_with("exact")
    others = [name for name in exact if name not in setting.makers]
    try:
        return next(registry.ranked_offers(request, others))
    except UnsupportedError:
        return next(registry.ranked_offers(request, exact))
