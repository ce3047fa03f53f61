"""What the live line says. The least needed comes last, where a narrow terminal cuts it."""

from collections.abc import Sequence

from paretosat.formats.text import counted, percent
from paretosat.result import Point, Progress, Segment
from paretosat.results.quality import amounts_text, gap_margins
from paretosat.results.writer import ends_of, front_size
from paretosat.run.life_cycle import Run


class LiveText:
    def __init__(self, run: Run, proven: Sequence[Point | Segment]) -> None:
        """The caller adds to `proven` what the run gives."""
        self._run, self._proven = run, proven
        self._progress: Progress | None = None
        self._extremes: list[Point] = []
        self._read = 0

    def note(self, progress: Progress) -> None:
        self._progress = progress

    def now(self) -> str:
        run, progress = self._run, self._progress
        text, stats, gap = front_size(run.count, run.segment_count), run.stats, run.gap
        amounts = []
        if gap is not None and gap < 1:
            text += f", gap {percent(gap)}"
            # With a tolerance, the gap is a share of ranges that the points may not span yet.
            if self._proven and run.header.tolerance is None:
                margins = gap_margins(run.header, gap, self._spanning(), ())
                amounts.append(f"points within {amounts_text(run.header, margins)}")
        if progress and progress.candidates:
            text += f", {counted(progress.candidates, 'candidate')}"
            if progress.candidate_gap is not None and progress.candidate_margins:
                is_loose = progress.candidate_gap >= 1
                text += "" if is_loose else f", gap {percent(progress.candidate_gap)}"
                amounts.insert(0, f"within {amounts_text(run.header, progress.candidate_margins)}")
        else:
            text += f", {counted(stats.sat_calls + stats.unsat_calls, 'call')}"
        return "; ".join([f"{text}, {stats.seconds:.1f} s", *amounts])

    def _spanning(self) -> list[Point]:
        """A few points with the ranges of them all, so that a tick reads only the new ones."""
        new = self._proven[self._read :]
        self._read += len(new)
        points = self._extremes + [end for each in new for end in ends_of(each)]
        columns = zip(*(point.objectives for point in points), strict=True)
        self._extremes = [points[each.index(end(each))] for each in columns for end in (min, max)]
        return self._extremes
