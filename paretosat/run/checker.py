"""From a back end's solution to the user's point, if the user's own model bears it out."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import repeat
from time import perf_counter
from typing import Any

from paretosat.archive import Archive
from paretosat.errors import SolverError
from paretosat.lowering.lower import Lowered, Scale
from paretosat.lowering.problem import Solution, Vector
from paretosat.model.collector import collector_paused
from paretosat.model.evaluate import Evaluator
from paretosat.result import MANY_VALUES, Point, packed
from paretosat.workers.budget import Budget

_SECONDS_FOR_A_BATCH, _SMALLEST_BATCH, _LARGEST_BATCH = 0.02, 4, 1024


class Checker:
    def __init__(
        self, evaluator: Evaluator, lowered: Lowered, bounds: Mapping[int, Fraction], clock: Budget
    ) -> None:
        self.evaluator, self.scales, self._clock = evaluator, lowered.scales, clock
        self._bounds = {index: self.scales[index].limit(value) for index, value in bounds.items()}
        self.limit: Vector = tuple(
            min(highest, self._bounds.get(index, highest))
            for index, highest in enumerate(lowered.problem.highest)
        )
        """The box that holds every solution within the bounds."""
        self._batch, self._packs = _SMALLEST_BATCH, lowered.problem.decisions > MANY_VALUES

    def point(self, found: Solution) -> Point:
        pairs = zip(self.scales, found.point, strict=True)
        claimed = tuple([scale.to_user(value) for scale, value in pairs])
        if self.evaluator.objectives(found.values) != claimed:
            raise SolverError(f"the back end's solution does not reach its point {claimed}")
        if any(found.point[index] > limit for index, limit in self._bounds.items()):
            raise SolverError(f"the back end's point {claimed} is outside the bounds")
        return self._as_points([claimed], [found.values])[0]

    def points(self, solutions: Sequence[Solution]) -> Iterator[Point]:
        """As `point`, but in batches. Those before a faulty solution are still given."""
        start = 0
        while batch := solutions[start : start + self._batch]:
            start += len(batch)
            yield from self._all_right(batch) or map(self.point, batch)

    def seen(
        self, archive: Archive, points: Sequence[Vector], seconds: float
    ) -> list[Point | None]:
        """The first of these candidates, as many as time allows. None stands for a faulty one."""
        checked, deadline = list[Point | None](), perf_counter() + seconds
        while batch := archive.solutions(points[len(checked) : len(checked) + self._batch]):
            checked += self._all_right(batch) or map(self._point_if_right, batch)
            if perf_counter() > deadline and any(checked):
                break
        return checked

    def reached(self, rows: Any) -> list[Vector | None]:
        """The point of each row of values, or None if it is no solution."""
        try:
            reached = self.evaluator.objectives_of_many(rows) if len(rows) else []
        except SolverError:
            if len(rows) == 1:
                return [None]
            return self.reached(rows[: len(rows) // 2]) + self.reached(rows[len(rows) // 2 :])
        return [tuple(map(Scale.limit, self.scales, objectives)) for objectives in reached]

    def as_points(self, checked: Sequence[tuple[Vector, Any]]) -> list[Point]:
        """Of points and their values, which `reached` has borne out."""
        claimed = [tuple(map(Scale.to_user, self.scales, point)) for point, _ in checked]
        return self._as_points(claimed, [values for _, values in checked])

    def _point_if_right(self, found: Solution) -> Point | None:
        with suppress(SolverError):  # from a back end at fault, so no solution at all
            return self.point(found)
        return None

    @collector_paused()
    def _all_right(self, batch: Sequence[Solution]) -> list[Point] | None:
        """None for a single one, which gains nothing from a batch, or if one is faulty."""
        if len(batch) == 1:
            return None
        began, values = perf_counter(), [found.values for found in batch]
        columns = list(zip(*[found.point for found in batch], strict=True))
        pairs = zip(self.scales, columns, strict=True)
        claimed = list(zip(*[map(scale.to_user, column) for scale, column in pairs], strict=True))
        try:
            if self.evaluator.objectives_of_many(values) != claimed:
                return None
        except SolverError:
            return None
        if any(max(columns[index]) > limit for index, limit in self._bounds.items()):
            return None
        points = self._as_points(claimed, values)
        fitting = _SECONDS_FOR_A_BATCH * len(batch) / max(perf_counter() - began, 1e-6)
        self._batch = max(_SMALLEST_BATCH, min(int(fitting), _LARGEST_BATCH))
        return points

    def _as_points(self, claimed: list[Any], values: list[Vector]) -> list[Point]:
        if self._packs:
            unpackers = [partial(self.evaluator.solution, each) for each in values]
            return list(map(packed, claimed, unpackers, repeat(self._clock.seconds)))
        solutions = map(self.evaluator.solution, values)
        return list(map(Point, claimed, solutions, repeat(self._clock.seconds)))
