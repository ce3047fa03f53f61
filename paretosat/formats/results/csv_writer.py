"""Results as CSV: a column for each objective and each variable, and a row for each point."""

import csv
import io
from collections.abc import Iterable
from itertools import product
from typing import Any

from paretosat.formats.results.writer import Ending, Writer
from paretosat.formats.text import number_text, printable
from paretosat.result import Point


class CsvWriter(Writer):
    def start(self) -> str:
        columns = list(self.header.names)
        for variable in self.variables:
            for index in product(*map(range, variable.shape)):
                columns.append(variable.name + "".join(f"[{part}]" for part in index))
        return csv_line(columns)

    def point(self, point: Point) -> str:
        values: list[Any] = list(point.objectives)
        for variable in self.variables:
            entries = [point.solution[variable.name]]
            for _ in variable.shape:
                entries = [entry for nested in entries for entry in nested]
            values += entries
        return csv_line(values)

    def end(self, ending: Ending) -> str:
        # No candidates: whoever loads the file takes every row for a point.
        return ""


def csv_line(values: Iterable[Any]) -> str:
    line = io.StringIO()
    cells = [_as_text(value) if isinstance(value, str) else number_text(value) for value in values]
    csv.writer(line, lineterminator="\n").writerow(cells)
    return line.getvalue()


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
