"""Between a back end's solutions and the user's points, for a model with continuous variables."""

from collections.abc import Sequence
from contextlib import suppress
from time import perf_counter
from typing import Any

import numpy as np

from paretosat.backends.mixed import badly_scaled
from paretosat.errors import SolverError
from paretosat.geometry.parts import Part
from paretosat.model.mixed.evaluate import MixedEvaluator
from paretosat.model.mixed_problem import Floats, MixedSolution
from paretosat.result import Point, Segment
from paretosat.runtime.budget import Budget
from paretosat.runtime.mixed_archive import MixedArchive

# Checking more candidates than this allows would hold up a stop.
_SECONDS_FOR_CANDIDATES = 0.3


class MixedChecker:
    """`signs` has -1 for each objective that is maximised, and 1 for the others."""

    def __init__(
        self, evaluator: MixedEvaluator, signs: Floats, archive: MixedArchive, clock: Budget
    ) -> None:
        self._evaluator, self._signs, self._archive, self._clock = evaluator, signs, archive, clock
        self._latest: tuple[MixedSolution, Point] | None = None

    def checked(self, part: Part) -> Point | Segment:
        """The user's model must bear out every end."""
        if part.is_point:
            return self._end(part.first)
        return Segment(
            (self._end(part.first), self._end(part.last)), part.open, self._clock.seconds
        )

    def solution(self, point: Point) -> MixedSolution:
        """That of a saved point, with values only for the user's variables."""
        values = self._evaluator.values(point.solution)
        found = MixedSolution(self._signs * np.array(point.objectives, float), values)
        self._agree(self._evaluator.objectives(values), found)
        return found

    def candidates(self, seen: Sequence[MixedSolution]) -> tuple[Point, ...]:
        """Those that neither what is given nor another of them matches."""
        archive, deadline = self._archive, perf_counter() + _SECONDS_FOR_CANDIDATES
        margin = archive.margin * archive.scale.ranges if archive.floors else 0.0
        kept, points = list[Point](), np.empty((0, len(self._signs)))
        for found in sorted(seen, key=lambda found: found.point.tolist()):
            if kept and perf_counter() > deadline:
                break
            is_matched = (points <= found.point + margin).all(axis=1).any()
            if not is_matched and archive.distance(found.point) > archive.margin:
                with suppress(SolverError):  # from a back end at fault, so no solution at all
                    kept.append(self._point(found))
                    points = np.vstack([points, found.point])
        return tuple(kept)

    def _point(self, found: MixedSolution) -> Point:
        values = found.values[: self._archive.problem.decisions]
        objectives: Any = self._evaluator.objectives(values)
        return Point(objectives, self._evaluator.solution(values), self._clock.seconds)

    def _end(self, found: MixedSolution) -> Point:
        if self._latest is None or self._latest[0] is not found:
            try:
                point = self._point(found)
                self._agree(point.objectives, found)
            except SolverError as error:
                raise badly_scaled(str(error)) from error
            self._latest = found, point
        return self._latest[1]

    def _agree(self, objectives: Sequence[Any], found: MixedSolution) -> None:
        archive, reached = self._archive, self._signs * np.array(objectives)
        sizes = np.maximum(1, np.abs(reached))
        room = archive.tolerance * (archive.scale.ranges if archive.floors else sizes)
        if (np.abs(reached - found.point) > room).any():
            claimed = tuple((self._signs * found.point).tolist())
            raise SolverError(f"the back end's solution does not reach its point {claimed}")
        if (reached > archive.limit + room).any():
            raise SolverError(f"the back end's point {tuple(objectives)} is outside the bounds")
