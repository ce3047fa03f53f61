"""Tells the user's function how far a run has come."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

from paretosat.result import Progress
from paretosat.search.options import Options
from paretosat.search.plans.plans import MOST_STEPS
from paretosat.search.protocol import Search
from paretosat.workers.budget import Budget

_INTERVAL, _SECONDS_TO_MEASURE = 1.0, 0.03
# Counting candidates waits this many times as long as it last took, so that it never slows a run.
_PATIENCE = 20


class Reporter:
    def __init__(
        self, search: Search, options: Options, budget: Budget, tell: Callable[[Progress], object]
    ) -> None:
        self._search, self._options, self._budget, self._tell = search, options, budget, tell
        self._due, self._outline_due = _INTERVAL, 0.0
        self._outline: tuple[int, float | None, tuple[Any, ...] | None] = 0, None, None

    def report_if_due(self) -> None:
        if (seconds := self._budget.seconds) < self._due:
            return
        self._due, search = seconds + _INTERVAL, self._search
        if search.plans and seconds >= self._outline_due:
            began = perf_counter()
            selection = search.plans.selection()
            self._outline = len(selection.chosen), *selection.gap(MOST_STEPS, _SECONDS_TO_MEASURE)
            self._outline_due = seconds + _PATIENCE * (perf_counter() - began)
        points, segments = search.count, search.segment_count
        has_gap = (points or segments) and not self._options.wants_best
        gap = search.proven_gap if has_gap else None
        count = self._outline[0]
        self._tell(Progress(seconds, points, segments, count, gap, *self._outline[1:]))
