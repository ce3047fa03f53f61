"""The claims that need no solver: each record on the model, and the records among themselves."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from paretosat.errors import InputError, SolverError
from paretosat.lowering.builder import Poll
from paretosat.lowering.mixed.problem import Floats
from paretosat.model.evaluate_reals import FULL_DIGITS, TWELVE_DIGITS, MixedEvaluator
from paretosat.model.model import Model
from paretosat.result import Point, Result, Segment
from paretosat.verification.mixed.cover import ClaimedPiece
from paretosat.verification.mixed.scale import ToleranceScale
from paretosat.verification.verdict import FalseClaimError, shown


class Given:
    """A result's points and segments, as minimised pieces."""

    def __init__(self, result: Result, seen: Sequence[Point]) -> None:
        self._result, self._candidates = result, [*result.candidates, *seen]
        self.signs = np.array([1.0 if sense == "min" else -1.0 for sense in result.header.senses])
        if result.segments and len(self.signs) != 2:
            raise FalseClaimError("the result has segments, which need two objectives")
        self._records = [*(Segment((point, point)) for point in result.points), *result.segments]
        self.pieces = [ClaimedPiece(*map(self.minimised, record.ends)) for record in self._records]
        self.corners = [end for piece in self.pieces for end in (piece.start, piece.end)]
        ends = [end for record in self._records for end in record.ends]
        self.solutions = [*ends, *self._candidates]

    def minimised(self, point: Point) -> Floats:
        return np.asarray(self.signs * np.array(point.objectives, float))

    def in_order(self, scale: ToleranceScale, margin: Floats) -> list[ClaimedPiece]:
        """From the best in the first objective to the best in the last.

        A point inside a segment is left out. A resumed run keeps those that it had given.
        """
        count = len(self._result.points)
        points, segments = self.pieces[:count], self.pieces[count:]
        starts, ends = (np.reshape(self.corners[2 * count + end :: 2], (-1, 2)) for end in (0, 1))

        def is_inside(point: Floats) -> bool:
            beside = np.flatnonzero((starts[:, 0] <= point[0]) & (point[0] <= ends[:, 0]))
            return any(
                segments[at].matches(point + margin)
                and segments[at].dominating().holds(point - margin)
                and min(np.abs((point - end) / margin).max() for end in (starts[at], ends[at])) > 1
                for at in beside
            )

        def along(piece: ClaimedPiece) -> float:
            middle = (piece.start + piece.end) / scale.ranges
            return float(middle[0] - middle[-1])

        return sorted(
            [*(each for each in points if not is_inside(each.start)), *segments], key=along
        )

    def name(self, piece: ClaimedPiece) -> str:
        first, second = self._records[self.pieces.index(piece)].ends
        if first is second:
            return f"the point {shown(first.objectives)}"
        return f"the segment from {shown(first.objectives)} to {shown(second.objectives)}"

    def check_solutions(
        self,
        model: Model,
        evaluator: MixedEvaluator,
        margin: Floats,
        limit: Floats,
        poll: Poll,
        is_attained: Callable[[Floats], bool],
    ) -> None:
        def check_as_written(record: Point, name: str) -> None:
            try:
                reached: Any = evaluator.objectives(values := evaluator.values(record.solution))
            except (InputError, SolverError) as error:
                fault = str(error).replace("the back end's", "the", 1)
                raise FalseClaimError(f"at {name}, {fault}", record) from None
            actual = Point(reached, record.solution)
            miss = np.abs(self.minimised(actual) - self.minimised(record))
            # Where large terms cancel, floats cannot add a solution up to the margin.
            if (
                not (miss <= margin).all()
                and not (miss <= evaluator.errors(values, FULL_DIGITS)).all()
            ):
                message = f"the solution of {name} reaches {shown(reached)} instead"
                raise FalseClaimError(message, actual)

        def was_only_cut(record: Point) -> bool:
            """Release 0.1 cut values to 12 digits. Then a solver must find the point again."""
            with suppress(InputError, SolverError):
                values = evaluator.values(record.solution)
                reached = np.array(evaluator.objectives(values, TWELVE_DIGITS))
                room = margin + evaluator.errors(values, TWELVE_DIGITS)
                is_near = (np.abs(reached - np.array(record.objectives, float)) <= room).all()
                return bool(is_near) and is_attained(self.minimised(record))
            return False

        def check(record: Point, name: str) -> None:
            poll()
            name, point = f"{name} {shown(record.objectives)}", self.minimised(record)
            try:
                check_as_written(record, name)
            except FalseClaimError:
                if not was_only_cut(record):
                    raise
            for at in np.flatnonzero(point > limit + margin):
                objective = model.objectives[at].name
                raise FalseClaimError(f"{name} is outside the bound on {objective}", record)

        for point in self._result.points:
            check(point, "the point")
        for candidate in self._candidates:
            check(candidate, "the candidate")
        discrete = [each.name for each in model.variables if each.kind != "real"]
        segments = self.pieces[len(self._result.points) :]
        for segment, piece in zip(self._result.segments, segments, strict=True):
            first, second = segment.ends
            check(first, "the end")
            check(second, "the end")
            for name in discrete:
                if first.solution[name] != second.solution[name]:
                    raise FalseClaimError(f"the ends of {self.name(piece)} differ in {name}", first)
            # What the discrete variables leave need not be convex, as with a max of reals.
            check(segment.at(0.5), "the middle of a segment,")
            if piece.start[0] > piece.end[0] or piece.start[1] < piece.end[1]:
                message = f"{self.name(piece)} does not trade the first objective for the second"
                raise FalseClaimError(message, first)

    def check_undominated(self, scale: ToleranceScale, margin: Floats, poll: Poll) -> None:
        """Among themselves. Unlike a solver's proof, this sees a tie in one objective."""
        corners = np.array(self.corners)
        ends = self.solutions
        left_out = [flag for record in self._records for flag in record.open]
        owners = np.arange(len(corners)) // 2
        for at, corner in enumerate(corners):
            poll()
            better = (corners <= corner).all(axis=1) & (corners < corner - margin).any(axis=1)
            for other in () if left_out[at] else np.flatnonzero(better & (owners != owners[at])):
                kind = "point" if at // 2 < len(self._result.points) else "closed end"
                own, by = shown(ends[at].objectives), ends[other]
                raise FalseClaimError(
                    f"the {kind} {own} is dominated by {shown(by.objectives)}", by
                )
        if len(set(values := [point.objectives for point in self._result.points])) < len(values):
            twice = next(each for each in values if values.count(each) > 1)
            raise FalseClaimError(f"the point {shown(twice)} is given twice")
        for before, after in pairwise(self.in_order(scale, margin)) if len(margin) == 2 else ():
            if ((before.end - after.start) * (1, -1) > margin).any():
                raise FalseClaimError(f"{self.name(before)} overlaps {self.name(after)}")

    def check_open_ends(self, scale: ToleranceScale, margin: Floats) -> None:
        """In a whole front, what dominates an end is given too, and lies next to it."""
        ordered = self.in_order(scale, margin)
        places = {piece: at for at, piece in enumerate(ordered)}
        for record, piece in zip(self._records, self.pieces, strict=True):
            at = places.get(piece, 0)
            others = ordered[max(0, at - 1) : at] + ordered[at + 1 : at + 2]
            for end, is_open in zip(record.ends, record.open, strict=True):
                if is_open and not any(p.matches(self.minimised(end) + margin) for p in others):
                    message = f"the end {shown(end.objectives)} is open, and nothing dominates it"
                    raise FalseClaimError(message, end)
