"""Has others than the result's makers prove that boxes are empty, or that lists are complete."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from paretosat.backends.base import BaseSolver
from paretosat.backends.offer import Request
from paretosat.errors import SolverError, UnsupportedError
from paretosat.lowering.linearise import linearise
from paretosat.lowering.lower import lower
from paretosat.lowering.problem import Row, Solution, Vector
from paretosat.model.evaluate import Evaluator
from paretosat.model.model import Model
from paretosat.model.numbers import Number, as_decimal
from paretosat.result import Point
from paretosat.verification.box_queue import BoxQueue
from paretosat.verification.certificates import entry as certificates
from paretosat.verification.checkers import (
    Answer,
    Call,
    emptying,
    second_opinions,
    without_presolve,
)
from paretosat.verification.cover import side_by_side, within
from paretosat.verification.planes import Plane, as_arrays, lowered_plane
from paretosat.verification.setting import Setting
from paretosat.verification.verdict import shown


class Prover:
    """Each search returns a counterexample that was checked on the model, or None."""

    def __init__(self, model: Model, setting: Setting) -> None:
        self._setting, self._evaluator = setting, Evaluator(model)
        lowered = lower(model, setting.budget.poll)
        self._problem, self.scales = lowered.problem, lowered.scales
        self.lowest = self._problem.lowest
        self.planes: list[Plane] = []
        """Those that are proven, of the solutions within `_limit`."""
        self._limit = self._problem.highest
        self._checkers: dict[bool, BoxQueue] = {}

    def close(self) -> None:
        for checkers in self._checkers.values():
            self._setting.checkers.extend(checkers.names)
            checkers.close()

    def box(self, bounds: Mapping[int, Number | Decimal]) -> Vector:
        """What is at least as good as these values, in the user's terms, by objective."""
        box = list(self._problem.highest)
        for index, value in bounds.items():
            box[index] = min(box[index], self.scales[index].limit(Fraction(value)))
        return tuple(box)

    def vector(self, objectives: Sequence[int | Decimal]) -> Vector:
        """The point of a solution, as the back end sees it."""
        vector = self.box(dict(enumerate(objectives)))
        if self._to_user(vector) != tuple(objectives) or not within(self._problem.lowest, vector):
            raise SolverError(f"the back end's model has no room for the point {shown(objectives)}")
        return vector

    def plane(self, weights: Iterable[Number | float], level: Number | float) -> Plane:
        """That of a weighted sum in the user's terms."""
        return lowered_plane([Fraction(each) for each in weights], Fraction(level), self.scales)

    def know(self, planes: list[Plane], limit: Vector) -> None:
        """These hold within the limit, so a box under one needs no search."""
        self.planes, self._limit = planes, limit

    def inside(self, boxes: Iterable[Vector], step: str) -> Point | None:
        """A solution in any of the boxes. It is on the front, unless that is slow to find."""
        possible = [box for box in dict.fromkeys(boxes) if within(self._problem.lowest, box)]
        if self.planes and possible:
            weights, levels, table = as_arrays(self.planes, possible)
            possible = [
                box
                for box, row in zip(possible, table, strict=True)
                if not (within(box, self._limit) and (weights @ row < levels).any())
            ]
        ordered = side_by_side(possible, self._setting.budget.poll)
        return self._checked(self._checkers_for(only_boxes=True).first_in(ordered, emptying, step))

    def outside(self, points: Collection[Vector], limit: Vector, step: str) -> Point | None:
        """A solution that no point dominates or equals. Only `unlisted` may follow."""

        def ask(solver: BaseSolver, boxes: Sequence[Vector]) -> Answer:
            return Answer(solver.find(*boxes))

        boxes = [limit] if within(self._problem.lowest, limit) else []
        checkers = self._checkers_for(only_boxes=False)
        found = checkers.first_in(boxes, lambda _: Call(ask), step, list(points))
        if found and any(within(point, found.point) for point in points):
            raise SolverError("the back end gave a solution that was excluded")
        return self._checked(found)

    def in_doubt(self, planes: Sequence[Plane], limit: Vector, step: str) -> list[Plane]:
        """The planes that the linear relaxation does not prove, within the limit."""
        problem, setting = self._problem, self._setting
        if not planes or setting.backend != "auto":
            return list(planes)
        from paretosat.verification.certificates.planes import PlaneProver

        setting.progress.begin(f"{step}, on {certificates.NAME}", len(planes))
        if problem.opaque is None:
            with suppress(UnsupportedError):
                problem = linearise(problem, setting.budget.poll)
        relaxation, left = PlaneProver(problem, limit, setting.budget), []
        for plane in planes:
            if not relaxation.proves(plane.terms(problem), plane.level):
                left.append(plane)
            setting.progress.done += 1
        if len(left) < len(planes):
            setting.checkers.append(certificates.NAME)
        return left

    def under(self, plane: Plane, limit: Vector, step: str) -> Point | None:
        """A solution within the limit whose weighted sum is below the level."""
        # With the sum as the only objective, such a solution lies in a box.
        setting, problem = self._setting, self._problem
        sides = zip(problem.objectives, limit, problem.highest, strict=True)
        rows = [Row(terms, None, most) for terms, most, highest in sides if most < highest]
        scored = replace(problem, objectives=(plane.terms(problem),), rows=(*problem.rows, *rows))
        box = (min(plane.level - 1, *scored.highest),)
        if not (within(scored.lowest, box) and within(problem.lowest, limit)):
            return None
        request = Request(scored, setting.budget, verifies=True)
        offers = second_opinions(request, setting, only_boxes=True)
        if setting.makers_may_help and setting.backend == "auto":
            offers = without_presolve(offers, setting)
        with closing(BoxQueue(scored, offers, setting)) as checkers:
            found = checkers.first_in([box], emptying, step)
            setting.checkers.extend(checkers.names)
        if found is None:
            return None
        point = self.vector([*map(as_decimal, self._evaluator.objectives(found.values))])
        if not (plane.is_above(point) and within(point, limit)):
            raise SolverError("the back end's solution is not where it was asked for")
        return self._checked(Solution(point, found.values))

    def unlisted(self, lists: Mapping[Vector, Collection[Vector]], step: str) -> Point | None:
        """A solution at one of these points of the front, whose values are not in its list."""

        def ask(solver: BaseSolver, points: Sequence[Vector]) -> Answer:
            (point,), met = points, set()
            try:
                for found in solver.solutions_at(point):
                    solver.poll()
                    if found.values not in lists[point]:
                        return Answer(found)
                    met.add(found.values)
            except NotImplementedError as error:
                raise UnsupportedError(str(error)) from error
            if len(met) < len(lists[point]):
                raise SolverError("the back end's list of the solutions at a point is too short")
            return Answer(None)

        checkers, call = self._checkers_for(only_boxes=False), Call(ask, may_be_cut=False)
        return self._checked(checkers.first_in(list(lists), lambda _: call, step))

    def _checkers_for(self, *, only_boxes: bool) -> BoxQueue:
        if only_boxes not in self._checkers:
            setting = self._setting
            request = Request(self._problem, setting.budget, verifies=True)
            offers = second_opinions(request, setting, only_boxes=only_boxes)
            self._checkers[only_boxes] = BoxQueue(self._problem, offers, setting)
        return self._checkers[only_boxes]

    def _checked(self, found: Solution | None) -> Point | None:
        if found is None:
            return None
        reached = tuple(map(as_decimal, self._evaluator.objectives(found.values)))
        if reached != self._to_user(found.point):
            raise SolverError("the back end's solution is not where it was asked for")
        return Point(reached, self._evaluator.solution(found.values))

    def _to_user(self, vector: Vector) -> tuple[int | Decimal, ...]:
        return tuple(scale.to_user(at) for scale, at in zip(self.scales, vector, strict=True))
