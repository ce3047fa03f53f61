"""Objective values that another program found: a plain table of them, or rows in Python."""

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from reprlib import repr as brief
from typing import Any

from paretosat.errors import InputError, ModelError
from paretosat.formats.sheets.amounts import is_amount
from paretosat.formats.sheets.columns import read_columns
from paretosat.formats.sheets.reader import read_sheet
from paretosat.formats.sheets.sheet import Sheet, SheetRow
from paretosat.formats.sheets.totals import check_named_totals
from paretosat.formats.source import Source
from paretosat.formats.text import counted
from paretosat.model.limits import MOST_DIGITS
from paretosat.model.numbers import Number, exact

Values = tuple[Number, ...]

_SEPARATORS = "\t;,|"
_INTEGER = re.compile(rf"-?[0-9]{{1,{MOST_DIGITS}}}")


def read_values(source: Source, names: Sequence[str]) -> list[Values]:
    """The columns with these names. Without a header, all the columns, in their order."""
    sheet = _sheet(source, names)
    places = [sheet.column(name) for name in names]
    check_named_totals(sheet)
    # Whole numbers need no guessing, and may be longer than an amount.
    whole = {place for place in places if all(map(_INTEGER.fullmatch, sheet.cells(place)))}
    columns = read_columns(sheet, sorted(set(places) - whole))
    values: list[Sequence[Number]] = [
        list(map(int, sheet.cells(place))) if place in whole else columns[place].values
        for place in places
    ]
    return list(zip(*values, strict=True))


def given_values(rows: Any, names: Sequence[str], label: str) -> list[Values]:
    """Of a data frame, whose columns are matched by name, an array, or a list of rows."""
    if hasattr(rows, "columns"):
        if missing := [name for name in names if name not in rows.columns]:
            raise InputError(f"{label}: no column is named {missing[0]!r}")
        rows = zip(*(rows[name] for name in names), strict=True)
    if not isinstance(rows, Iterable):
        raise InputError(f"{label}: expected a Result, a path or rows of values, not {brief(rows)}")
    values = []
    for number, row in enumerate(rows, 1):
        row = getattr(row, "objectives", row)
        try:
            values.append(tuple(map(exact, row if isinstance(row, Iterable) else [row])))
        except ModelError as error:
            raise InputError(f"{label}, row {number}: {error}") from None
        if len(values[-1]) != len(names):
            raise _wrong_width(label, number, len(values[-1]), names)
    return values


def _sheet(source: Source, names: Sequence[str]) -> Sheet:
    if source.archive:
        return read_sheet(source, names)
    # NumPy writes "# " before its header, and spaces between values.
    text = re.sub(r"\A# +(?=[^\s,;|])", "", source.text)
    if len(names) > 1 and not any(mark in text for mark in _SEPARATORS):
        text = "\n".join(",".join(line.split()) for line in text.split("\n"))
    lines = text.split("\n")
    top = next((line for line in lines if line.strip(f" {_SEPARATORS}")), "")
    for separator in _SEPARATORS:
        cells = _cells(top, separator)
        if len(cells) == len(names) and set(cells) != set(names) and all(map(_is_number, cells)):
            return _headless(source.name, lines, separator, names)
    return read_sheet(replace(source, text=text), names)


def _headless(name: str, lines: Sequence[str], separator: str, names: Sequence[str]) -> Sheet:
    rows = [SheetRow(number, _cells(line, separator)) for number, line in enumerate(lines, 1)]
    rows = [row for row in rows if row.cells]
    for row in rows:
        if len(row.cells) != len(names):
            raise _wrong_width(name, row.number, len(row.cells), names)
    return Sheet(name, [], SheetRow(0, list(names)), rows, separator)


def _cells(line: str, separator: str) -> list[str]:
    line = line.rstrip(f" {separator}")
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells]


def _is_number(text: str) -> bool:
    return bool(_INTEGER.fullmatch(text)) or is_amount(text)


def _wrong_width(where: str, row: int, width: int, names: Sequence[str]) -> InputError:
    sizes = f"{counted(width, 'value')} for {counted(len(names), 'objective')}"
    return InputError(f"{where}, row {row}: it has {sizes}")
