"""From a back end's solution to the user's point, if the user's own model bears it out."""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import compress
from time import perf_counter

from paretosat.errors import SolverError
from paretosat.geometry.dominance import undominated
from paretosat.model.evaluate import Evaluator
from paretosat.model.lowering import Lowered
from paretosat.model.problem import Solution, Vector
from paretosat.result import Point
from paretosat.runtime.archive import Archive
from paretosat.runtime.budget import Budget

# Checking more candidates than this allows would hold up a stop.
_SECONDS_FOR_CANDIDATES = 0.3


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

    def point(self, found: Solution) -> Point:
        pairs = zip(self.scales, found.point, strict=True)
        claimed = tuple([scale.to_user(value) for scale, value in pairs])
        if self.evaluator.objectives(found.values) != claimed:
            raise SolverError(f"the back end's solution does not reach its point {claimed}")
        if any(found.point[index] > limit for index, limit in self._bounds.items()):
            raise SolverError(f"the back end's point {claimed} is outside the bounds")
        return Point(claimed, self.evaluator.solution(found.values), self._clock.seconds)

    def candidates(self, archive: Archive) -> tuple[Point, ...]:
        """The solutions seen that neither a proven point nor another of them covers."""
        points, seen = archive.points, sorted(archive.candidates)
        kept = compress(seen, undominated([*points, *seen])[len(points) :]) if seen else ()
        candidates, deadline = list[Point](), perf_counter() + _SECONDS_FOR_CANDIDATES
        for point in kept:
            if candidates and perf_counter() > deadline:
                break
            with suppress(SolverError):  # from a back end at fault, so no solution at all
                candidates.append(self.point(archive.candidates[point]))
        return tuple(candidates)
