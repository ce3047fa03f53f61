"""Results as CSV: a column for each objective and each variable, and a row for each point.

A segment is two rows, one for each end, with its number in a further column.
"""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from paretosat.formats.reals import full_text
from paretosat.formats.text import printable
from paretosat.model.model import Declaration
from paretosat.result import Point, Segment
from paretosat.results.writer import Ending, ResultWriter


class CsvWriter(ResultWriter):
    _segments = 0

    def start(self) -> str:
        columns = [*self.header.names, *variable_columns(self.variables)]
        return csv_line(columns + segment_columns(columns) * self.may_have_segments)

    def point(self, point: Point) -> str:
        return csv_line(self._values(point) + ["", 0] * self.may_have_segments)

    def segment(self, segment: Segment) -> str:
        self._segments += 1
        return "".join(
            csv_line([*self._values(end), self._segments, int(is_open)])
            for end, is_open in zip(segment.ends, segment.open, strict=True)
        )

    def _values(self, point: Point) -> list[Any]:
        return [*point.objectives, *variable_values(self.variables, point)]

    def end(self, ending: Ending) -> str:
        # No candidates: whoever loads the file takes every row for a point.
        return ""


def variable_columns(variables: Sequence[Declaration]) -> list[str]:
    """A title for each variable, and for each entry of an array."""
    return [
        variable.name + "".join(f"[{part}]" for part in index)
        for variable in variables
        for index in product(*map(range, variable.shape))
    ]


def variable_values(variables: Sequence[Declaration], point: Point) -> list[Any]:
    values: list[Any] = []
    for variable in variables:
        entries = [point.solution[variable.name]]
        for _ in variable.shape:
            entries = [entry for nested in entries for entry in nested]
        values += entries
    return values


def segment_columns(taken: Sequence[str]) -> list[str]:
    """Titles for a row's segment and for whether it is an open end, unlike any that are taken."""
    titles = ["segment", "open_end"]
    while not set(titles).isdisjoint(taken):
        titles = [f"front.{title}" for title in titles]
    return titles


def csv_line(values: Iterable[Any]) -> str:
    line = io.StringIO()
    cells = [_as_text(value) if isinstance(value, str) else full_text(value) for value in values]
    csv.writer(line, lineterminator="\n").writerow(cells)
    return line.getvalue()


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
