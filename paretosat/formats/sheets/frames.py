"""A pandas data frame as a table. pandas is never imported: whoever has a frame has loaded it."""

import sys
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from paretosat.errors import InputError
from paretosat.formats.sheets.flags import folded
from paretosat.formats.sheets.labels import NAMES
from paretosat.formats.sheets.sheet import Sheet, SheetRow, Stored, check_size
from paretosat.formats.text import quoted

NAME = "the data frame"


@dataclass(frozen=True)
class FrameSheet(Sheet):
    """A row's number is its position, from 0. A fault names it by the `index`."""

    row_names: Any = None

    def place(self, row: SheetRow) -> str:
        if row is self.header:
            return self.name
        return f"{self.name}, index {quoted(str(self.row_names[row.number]))}"


def check_frame(table: object, expected: str) -> None:
    pandas = sys.modules.get("pandas")
    if not (pandas and isinstance(table, pandas.DataFrame)):
        raise TypeError(f"the table must be {expected}, not {type(table).__name__}")


def header_of(frame: Any) -> FrameSheet:
    """The frame's titles, and no rows."""
    titles = [str(title).strip() for title in frame.columns.tolist()]
    return FrameSheet(NAME, [], SheetRow(0, titles), [], row_names=frame.index)


def sheet_of(frame: Any, summed: Collection[str]) -> Sheet:
    """The index comes first, unless it only numbers the rows."""
    check_size(NAME, len(frame), frame.size)
    index, titles = frame.index, header_of(frame).header.cells
    columns = [frame.iloc[:, place] for place in range(len(titles))]
    is_named = not NAMES.isdisjoint(map(folded, titles))
    label_column = None
    if index.nlevels > 1 or index.name is not None or index.dtype.kind not in "iu":
        for level, title in reversed(list(enumerate(index.names))):
            titles.insert(0, "" if title is None or str(title) in titles else str(title))
            columns.insert(0, index.get_level_values(level))
        if not is_named:
            label_column = 0
            if index.nlevels > 1:
                titles.insert(0, "")
                columns.insert(0, index.map(lambda parts: " ".join(map(str, parts))))
    numeric = set(map(folded, summed))
    cells = [
        texts(column, as_numbers=folded(title) in numeric)
        for title, column in zip(titles, columns, strict=True)
    ]
    rows = [SheetRow(number, list(row)) for number, row in enumerate(zip(*cells, strict=True))]
    return FrameSheet(
        NAME, [], SheetRow(0, titles), rows, label_column=label_column, row_names=index
    )


def texts(column: Any, *, as_numbers: bool) -> list[str]:
    """A column's cells. A missing value is empty, and `as_numbers`, True is 1."""
    # A NumPy float32 prints its own shortest digits, and would gain false ones as a Python float.
    values = column.to_numpy() if column.dtype.kind == "f" else column.to_numpy(object)
    return [
        "" if missing else _text(value, as_numbers)
        for value, missing in zip(values, column.isna(), strict=True)
    ]


def _text(value: Any, as_numbers: bool) -> str:
    if isinstance(value, bool | np.bool_):
        return Stored(int(value)) if as_numbers else str(value)
    if isinstance(value, Real | Decimal) and "/" not in (text := str(value)):
        return Stored(text.removesuffix(".0"))
    return str(value).strip()


def missing_value(sheet: Sheet, position: int, place: int) -> InputError:
    cause = "the value is missing; fill it in, or drop the row"
    return sheet.fault(SheetRow(position, []), place, cause)
