"""The table in a terminal: points are shown as a long run proves them, and sorted at the end."""

from collections.abc import Sequence
from time import monotonic

from paretosat.formats.text import printable
from paretosat.model.model import Declaration
from paretosat.result import Header, Point, Segment
from paretosat.results.table import TableWriter, hanging
from paretosat.results.writer import Ending, ResultWriter, best_first

# A run that ends this soon after its first point shows only the sorted table.
_QUIET_SECONDS = 1.0


class TerminalWriter(ResultWriter):
    def __init__(
        self, header: Header, variables: Sequence[Declaration], *, candidates: bool = False
    ) -> None:
        super().__init__(header, variables, candidates=candidates)
        self._so_far = TableWriter(header, variables, numbered=False, on_screen=True)
        self._found: list[Point | Segment] = []
        self._shown = 0
        self._quiet_until = 0.0

    def point(self, point: Point | Segment) -> str:
        if not self._found:
            self._quiet_until = monotonic() + _QUIET_SECONDS
        self._found.append(point)
        return self.held_back()

    def segment(self, segment: Segment) -> str:
        return self.point(segment)

    def held_back(self, *, all_of_it: bool = False) -> str:
        if self._shown == len(self._found) or not (all_of_it or monotonic() >= self._quiet_until):
            return ""
        title = "" if self._shown else "proven so far:\n"
        new, self._shown = self._found[self._shown :], len(self._found)
        return title + self._so_far.rows(new)

    def end(self, ending: Ending) -> str:
        title = ""
        if self._shown:
            title = "\n" + hanging("", f"sorted by {printable(self.header.names[0])}:")
        found, self._found, self._shown = self._found, [], 0
        table = TableWriter(
            self.header, self.variables, candidates=self.all_candidates, on_screen=True
        )
        return title + table.rows(best_first(self.header, found)) + table.end(ending)
