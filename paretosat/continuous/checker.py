"""Between a back end's solutions and the user's points, for a model with continuous variables."""

from typing import Any

import numpy as np

from paretosat.continuous.archive import MixedArchive
from paretosat.continuous.joining import MixedSegment
from paretosat.errors import SolverError
from paretosat.lowering.mixed.digits import brief_objectives, brief_values
from paretosat.lowering.mixed.problem import Floats, MixedSolution
from paretosat.model.evaluate_reals import FEASIBILITY, FULL_DIGITS, TWELVE_DIGITS, MixedEvaluator
from paretosat.result import Point, Segment
from paretosat.workers.budget import Budget

# The share of the tolerance that may go to writing fewer digits.
_FOR_DIGITS = 0.01
# As a share of its terms: how far a solution on the edge of the bounds may seem to pass them.
_ROUNDING = 1e-11


class MixedChecker:
    """`signs` has -1 for each objective that is maximised, and 1 for the others."""

    def __init__(
        self, evaluator: MixedEvaluator, signs: Floats, archive: MixedArchive, clock: Budget
    ) -> None:
        self._evaluator, self._signs, self._archive, self._clock = evaluator, signs, archive, clock
        self._latest: tuple[MixedSolution, Point] | None = None

    def checked(self, segment: MixedSegment) -> Point | Segment:
        """The user's model must bear out every end."""
        if segment.is_point:
            return self._end(segment.first)
        return Segment(
            (self._end(segment.first), self._end(segment.last)), segment.open, self._clock.seconds
        )

    def solution(self, point: Point) -> MixedSolution:
        """That of a saved point, with values only for the user's variables.

        Release 0.1 cut them to 12 digits, and measured a row's room by all of its terms.
        """
        values, conditioned = self._evaluator.values(point.solution), self._archive.conditioned
        claimed = self._signs * np.array(point.objectives, float) - conditioned.offsets
        room = self._room(claimed) + self._evaluator.errors(values, TWELVE_DIGITS)
        self._agree(self._reached(values, FEASIBILITY), claimed, room)
        return MixedSolution(claimed, conditioned.columns(values))

    def rounded(self, found: MixedSolution, *, is_claimed: bool = False) -> tuple[Floats, Floats]:
        """Its point with the offsets, and the very values that were checked.

        Those are brief ones if they will do, and else have all digits.
        """
        conditioned, point, room = self._archive.conditioned, found.point, self._room(found.point)
        values = brief_values(conditioned, found.values)
        try:
            reached = self._reached(values)
            self._agree(reached, point, _FOR_DIGITS * room)
        except SolverError:
            values = conditioned.decisions(found.values)
            reached = self._reached(values)
            if is_claimed:
                self._agree(reached, point, room + self._evaluator.errors(values, FULL_DIGITS))
        if not is_claimed:
            # Its maxima need not be tight, and with no ranges yet the room may be far too wide.
            point, noise = reached, _ROUNDING * conditioned.problem.terms(found.values)
            if (point > self._archive.limit + noise).any():
                raise SolverError("the back end's solution is outside the bounds")
        return brief_objectives(conditioned, point, found.values, _FOR_DIGITS * room), values

    def as_point(self, point: Floats, values: Floats) -> Point:
        objectives: Any = tuple((self._signs * point + 0.0).tolist())
        return Point(objectives, self._evaluator.solution(values), self._clock.seconds)

    def _end(self, found: MixedSolution) -> Point:
        if self._latest is None or self._latest[0] is not found:
            try:
                self._latest = found, self.as_point(*self.rounded(found, is_claimed=True))
            except SolverError as error:
                raise self._archive.conditioned.refusal(str(error)) from error
        return self._latest[1]

    def _reached(self, values: Floats, *rounding: float) -> Floats:
        objectives = self._evaluator.objectives(values, *rounding)
        return np.asarray(self._signs * objectives - self._archive.conditioned.offsets)

    def _room(self, point: Floats) -> Floats:
        archive = self._archive
        sizes = np.maximum(1, np.abs(point + archive.conditioned.offsets))
        return archive.tolerance * (archive.scale.ranges if archive.floors else sizes)

    def _agree(self, reached: Floats, claimed: Floats, room: Floats) -> None:
        def shown(point: Floats) -> tuple[float, ...]:
            return tuple((self._signs * (point + self._archive.conditioned.offsets)).tolist())

        if (np.abs(reached - claimed) > room).any():
            raise SolverError(f"the back end's solution does not reach its point {shown(claimed)}")
        if (reached > self._archive.limit + room).any():
            raise SolverError(f"the back end's point {shown(reached)} is outside the bounds")
