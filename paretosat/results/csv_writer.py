"""Results as CSV: a column for each objective and each variable, and a row for each point.

A segment is two rows, one for each end, with its number in a further column. Candidates come only
on request, with the column `proven`: otherwise whoever loads the file takes every row for a point.
"""

import csv
import io
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from itertools import product
from typing import Any

from paretosat.formats.reals import full_text
from paretosat.formats.text import printable
from paretosat.model.model import Declaration
from paretosat.result import Point, Segment
from paretosat.results.writer import Ending, ResultWriter, best_first


class CsvWriter(ResultWriter):
    _segments = 0

    def start(self) -> str:
        columns = [*self.header.names, *variable_columns(self.variables)]
        columns += segment_columns(columns) * self.may_have_segments
        return csv_line(columns + [proven_column(columns)] * self.all_candidates)

    def point(self, point: Point) -> str:
        return self._line(point)

    def segment(self, segment: Segment) -> str:
        self._segments += 1
        return "".join(
            self._line(end, (self._segments, int(is_open)))
            for end, is_open in zip(segment.ends, segment.open, strict=True)
        )

    def end(self, ending: Ending) -> str:
        candidates = best_first(self.header, ending.candidates if self.all_candidates else ())
        return "".join(self._line(candidate, proven=False) for candidate in candidates)

    def _line(self, point: Point, part: tuple[Any, int] = ("", 0), *, proven: bool = True) -> str:
        marks = [*part] * self.may_have_segments + [int(proven)] * self.all_candidates
        return csv_line([*point.objectives, *variable_values(self.variables, point), *marks])


def variable_columns(variables: Sequence[Declaration]) -> list[str]:
    """A title for each variable, and for each entry of an array."""
    return [
        variable.name + "".join(f"[{part}]" for part in index)
        for variable in variables
        for index in product(*map(range, variable.shape))
    ]


def variable_values(variables: Sequence[Declaration], point: Point) -> list[Any]:
    solution = dict(point.solution)  # That of an adopted model is slow to look into.
    scalars = [solution[variable.name] for variable in variables if not variable.shape]
    if len(scalars) == len(variables):
        return scalars
    values: list[Any] = []
    for variable in variables:
        entries = [solution[variable.name]]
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


def proven_column(taken: Collection[str]) -> str:
    title = "proven"
    while title in taken:
        title = f"front.{title}"
    return title


def csv_line(values: Iterable[Any]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_cell, values))
    return line.getvalue()


@lru_cache(maxsize=4096, typed=True)  # Most values of a large solution are alike.
def _cell(value: Any) -> str:
    return _as_text(value) if isinstance(value, str) else full_text(value)


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
