"""A header and the rows under it, and how the header is found."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import compress
from typing import NamedTuple

from paretosat.errors import InputError
from paretosat.formats.sheets.flags import folded
from paretosat.formats.text import quoted
from paretosat.model import limits
from paretosat.model.numbers import Number

TOP = 100
"""The header is among this many first rows, empty ones aside."""


class Stored(str):
    """A number that a workbook holds as one. Its point is a decimal point in every country."""

    unrounded: Number | None = None
    """The number in full, if it has more digits than the 15 that the text shows."""


class Unsaved(str):
    """A workbook's formula that has no saved value."""

    cell: str


class SheetRow(NamedTuple):
    number: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> int:
        return sum(map(bool, self.cells))


@dataclass(frozen=True)
class Sheet:
    """No row is empty, and no cell has spaces around it.

    A workbook has no `separator`. Its empty columns are left out, so it lists `column_numbers`.
    """

    name: str
    above: list[SheetRow]
    header: SheetRow
    rows: list[SheetRow]
    separator: str = ""
    column_numbers: Sequence[int] = ()
    label_column: int | None = None
    """The column that names the rows, if that is known and need not be guessed."""

    def cells(self, column: int) -> list[str]:
        return [row.at(column) for row in self.rows]

    def filled_columns(self) -> dict[int, list[str]]:
        """The cells that are not empty, for each column under the header that has any."""
        columns = defaultdict(list)
        for row in self.rows:
            for place in compress(range(len(self.header.cells)), row.cells):
                columns[place].append(row.cells[place])
        return dict(sorted(columns.items()))

    def check_saved(self, column: int) -> None:
        for row in self.rows:
            if isinstance(text := row.at(column), Unsaved):
                cause = f"the formula has no saved value in cell {text.cell}"
                raise self.fault(row, column, f"{cause}; recalculate the workbook and save it")

    def _number(self, column: int) -> int:
        return self.column_numbers[column] if self.column_numbers else column + 1

    def place(self, row: SheetRow) -> str:
        return f"{self.name}, row {row.number}"

    def fault(self, row: SheetRow, column: int, cause: str) -> InputError:
        title = self.header.at(column)
        where = quoted(title) if title else self._number(column)
        return InputError(f"{self.place(row)}, column {where}: {cause}")

    def find(self, name: str) -> list[int]:
        titles = self.header.cells
        exact = [place for place, title in enumerate(titles) if title == name]
        return exact or [p for p, title in enumerate(titles) if folded(title) == folded(name)]

    def column(self, name: str) -> int:
        places = self.find(name)
        if len(places) > 1:
            first, second = map(self._number, places[:2])
            cause = f"columns {first} and {second} share this name; rename one"
            raise self.fault(self.header, places[1], cause)
        if not places:
            titles = {folded(title): title for title in self.header.cells if title}
            near = get_close_matches(folded(name), titles, 1)
            hint = f"did you mean {quoted(titles[near[0]])}?" if near else self.listing()
            raise InputError(
                f"{self.place(self.header)}: no column is named {quoted(name)}; {hint}"
            )
        return places[0]

    def listing(self) -> str:
        titles = [quoted(title) for title in self.header.cells if title]
        return "the columns are " + ", ".join(titles[:12] + ["..."] * (len(titles) > 12))


def fitness(row: SheetRow, names: Sequence[str]) -> tuple[int, int]:
    """Score a row as the header: by the wanted names in it, then by width (titles are narrow)."""
    found = len(set(map(folded, names)) & set(map(folded, row.cells)))
    # A row of numbers with a remark beside it is wider than its header, but has fewer words.
    return found, sum(any(map(str.isalpha, cell)) for cell in row.cells)


def headed(name: str, rows: list[SheetRow], names: Sequence[str], separator: str = "") -> Sheet:
    if not rows:
        raise InputError(f"{name}: it is empty")
    place = max(range(min(len(rows), TOP)), key=lambda place: fitness(rows[place], names))
    return Sheet(name, rows[:place], rows[place], rows[place + 1 :], separator)


def check_size(name: str, rows: int, cells: int) -> None:
    """Check the numbers of non-empty rows and cells against the size limits."""
    for count, most, noun in (
        (rows, limits.MOST_VARIABLES, "rows"),
        (cells, limits.MOST_NONZEROS, "cells"),
    ):
        if count > most:
            raise InputError(f"{name}: it is over the limit of {most:,} {noun}")
