"""What a run on a model with continuous variables iterates over, by its objectives and options."""

from collections import deque
from collections.abc import Iterator, Sequence
from math import inf

import numpy as np

from paretosat.backends.mixed import Unsettled
from paretosat.continuous.archive import MixedArchive
from paretosat.continuous.cover import Cover
from paretosat.continuous.joining import MixedSegment
from paretosat.continuous.optima import Optima
from paretosat.continuous.questions import Questions
from paretosat.continuous.segments import Segments
from paretosat.errors import LOG, Interrupted
from paretosat.lowering.mixed.problem import MixedSolution
from paretosat.search.options import Options
from paretosat.workers.budget import Budget

# With three objectives this takes some hundred points, and each halving four times as many.
DEFAULT_GAP = 0.05
# A front that takes no more work than this is given whole, whatever the limits.
_LITTLE_WORK = 0.25
# The whole front takes at least about this many times the work of its two ends.
_FRONT_TO_ENDS = 8
# Under a time limit, the whole front is tried only if this gap takes at most this share of it.
_FIRST_GAP, _SHARE_FOR_FIRST_GAP = 0.01, 0.25


def driver(options: Options, objectives: int) -> str:
    if options.wants_best or objectives == 1:
        return "best"
    return "segments" if objectives == 2 else "cover"


class MixedStrategy:
    def __init__(
        self,
        options: Options,
        names: Sequence[str],
        questions: Questions,
        archive: MixedArchive,
        budget: Budget,
    ) -> None:
        self._options, self._names, self._questions = options, names, questions
        self._driver, self._gap = driver(options, len(names)), float(options.gap or 0)
        self._archive, self._budget = archive, budget
        self._segments: Segments | None = None
        self._cover: Cover | None = None
        self._held: deque[MixedSegment] = deque()
        """Proven, but given only if the run stops: the whole front would repeat them."""

    def candidates(self) -> list[MixedSolution]:
        held = [end for segment in self._held for end in segment[:2]]
        return [*held, *(self._segments.candidates() if self._segments else ())]

    def gap(self) -> float | None:
        """That of what the archive has been given, once the ranges are known."""
        archive = self._archive
        if not archive.floors:
            return None
        # With many objectives, corners are too many to work out again.
        if self._cover and self._driver == "cover":
            return max(self._cover.gap, archive.tolerance)
        return max(archive.corners(archive.tolerance).gap, archive.tolerance)

    def proven(self) -> Iterator[MixedSegment]:
        """The caller adds each to the archive before it asks for more.

        It raises `Unsettled` at the end, if a question that no solver could settle left a gap.
        """
        archive = self._archive
        optima = Optima(self._questions, archive, self._names)
        if self._driver == "best":
            if not archive.given and (found := self._best(optima)):
                yield MixedSegment(found, found)
            return
        if not optima.fix_scale():
            return
        try:
            for segment in self._of_two() if self._driver == "segments" else self._of_many():
                yield segment
                self._budget.poll()
        except (Interrupted, Unsettled):
            yield from self._released()
            raise

    def _best(self, optima: Optima) -> MixedSolution | None:
        if weights := self._options.weights:
            found = optima.by_weights(np.array([float(each / max(weights)) for each in weights]))
        else:
            found = optima.in_order(self._options.order)
        return found and optima.trusted(found)

    def _of_many(self) -> Iterator[MixedSegment]:
        if not self._gap:
            LOG.warning(
                "with continuous variables and over two objectives, the front is given as points,"
                " to a gap of %s; --gap sets another",
                DEFAULT_GAP,
            )
        return self._to_gap(self._gap or DEFAULT_GAP)

    def _of_two(self) -> Iterator[MixedSegment]:
        most, archive, work = self._options.max_points, self._archive, self._questions.activity.work
        segments = self._segments = Segments(self._questions, archive)
        gap = self._gap if self._gap > archive.tolerance else 0.0
        if gap or most:
            # Where points are counted, the whole front may take the work that they would.
            allowance = _LITTLE_WORK + (0 if gap else work * (most or 0) / 4)
            for segment in segments.proven(allowance) if _FRONT_TO_ENDS * work < allowance else ():
                self._held.append(segment)
                if len(self._held) + len(archive.given) > (most or inf):
                    break
            else:
                if segments.is_complete:
                    yield from self._released()
                    return
            self._held.clear()
            yield from self._to_gap(gap)
            return
        if (seconds := self._budget.time_limit) is not None:
            if _FRONT_TO_ENDS * work < _LITTLE_WORK:
                yield from segments.proven(_LITTLE_WORK)
            if not segments.is_complete and not self._covers_in(
                _SHARE_FOR_FIRST_GAP * float(seconds)
            ):
                yield from self._released()
                yield from self._to_gap(0.0)
                return
        yield from segments.proven()
        if segments.failure:
            raise segments.failure

    def _covers_in(self, seconds: float) -> bool:
        for segment in Cover(self._questions, self._archive, _FIRST_GAP).points():
            self._held.append(segment)
            if self._budget.solve_seconds > seconds:
                return False
        return True

    def _to_gap(self, gap: float) -> Iterator[MixedSegment]:
        cover = self._cover = Cover(self._questions, self._archive, gap)
        yield from cover.points()
        if cover.failure:
            raise cover.failure
        if cover.gap > self._archive.tolerance:
            self._budget.stop("gap")
            raise Interrupted

    def _released(self) -> Iterator[MixedSegment]:
        archive = self._archive
        while self._held:
            segment = self._held.popleft()
            if not segment.is_point or archive.distance(segment.first.point) > archive.margin / 2:
                yield segment
