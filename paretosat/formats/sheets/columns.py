"""Reads columns of numbers. Unambiguous cells decide the decimal mark of ambiguous ones."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from paretosat.errors import InputError
from paretosat.formats.sheets.amounts import Amount, amount
from paretosat.formats.sheets.flags import Requirement
from paretosat.formats.sheets.sheet import Sheet, Stored
from paretosat.formats.text import number_text, quoted
from paretosat.model.noise import NoiseFilter
from paretosat.model.numbers import Number, as_decimal
from paretosat.model.origin import CellValue

_PLAIN_NUMBER = re.compile(r"0|-?(?=.{1,15}$)(?:[1-9][0-9]*|(?:0|[1-9][0-9]*)\.[0-9]*[1-9])")


@dataclass(frozen=True)
class NumericColumn:
    values: list[Number]
    unit: str = ""
    mark: str = ""
    """The decimal mark, if anything shows it."""

    def value_of(self, text: str) -> Number:
        """The value of a written cell, of a shape that this column has accepted."""
        found = amount(text)
        assert found
        return found.readings[self.mark or "."]


def read_columns(
    sheet: Sheet, places: Collection[int], whole: Sheet | None = None
) -> dict[int, NumericColumn]:
    """`whole` is the table, if `sheet` has only some of its rows."""
    amounts = {place: _amounts(sheet, place) for place in places}
    marks = {place: _own_mark(sheet, place, amounts[place]) for place in places}
    shown = set(marks.values()) - {""}
    if any(not marks[place] and any(a.ambiguous for a in amounts[place]) for place in places):
        shown = shown or _marks_elsewhere(whole or sheet, places)
    shared = shown.pop() if len(shown) == 1 else ""
    return {
        place: _column(sheet, place, amounts[place], marks[place] or shared) for place in places
    }


def cell_value(text: str, mark: str | None) -> CellValue:
    """A cell to pass on. Only a column that was read as numbers has a `mark`.

    In the others, a cell is a number only if that changes nothing, so 007 stays text.
    """
    if mark is not None and (found := amount(text)):
        return as_decimal(found.readings["." if isinstance(text, Stored) else mark or "."])
    if _PLAIN_NUMBER.fullmatch(text):
        return Decimal(text) if "." in text else int(text)
    return str(text)


def denoised(
    sheet: Sheet, place: int, column: NumericColumn, noise: NoiseFilter, *, in_constraint: bool
) -> list[Number]:
    values = []
    for text, shown in zip(sheet.cells(place), column.values, strict=True):
        written = (text.unrounded if isinstance(text, Stored) else None) or shown
        cleaned = noise(written, in_constraint=in_constraint)
        values.append(shown if cleaned == written else cleaned)
    return values


def threshold(requirement: Requirement, column: NumericColumn) -> Number:
    """The value of a requirement, in the column's units."""
    text = requirement.value
    if not (found := amount(text)):
        cause = f"{quoted(text)} is not a number"
    elif found.ambiguous and ("," in text or column.mark == ","):
        cause = _ambiguity_message(text, found)
    elif found.unit != column.unit and found.unit and (column.unit or found.unit == "%"):
        cause = f"the column is not in {found.unit}; write the value as the column does"
    else:
        value = found.readings.get(".", found.readings.get(",", 0))
        if column.unit != "%" or found.unit or not (value and -1 <= value <= 1):
            return value
        cause = f"the column is in percent; write {_shown(100 * value)}% or {_shown(value)}%"
    raise InputError(f"--require {quoted(str(requirement))}: {cause}")


def _amounts(sheet: Sheet, place: int) -> list[Amount]:
    amounts = []
    parsed = cache(amount)
    for row in sheet.rows:
        text = row.at(place)
        if not (found := parsed(text)):
            cause = f"{quoted(text)} is not a number"
            if not text:
                cause = "the cell is empty; write a number, 0 if that is meant, or delete the row"
            raise sheet.fault(row, place, cause)
        if isinstance(text, Stored):
            found = Amount(dict.fromkeys(".,", found.readings["."]), found.unit)
        amounts.append(found)
    return amounts


def _own_mark(sheet: Sheet, place: int, amounts: list[Amount]) -> str:
    first = None
    for row, found in zip(sheet.rows, amounts, strict=True):
        if len(found.readings) == 1:
            (mark,) = found.readings
            first = first or (mark, row)
            if mark != first[0]:
                other = f"{quoted(first[1].at(place))} in row {first[1].number}"
                cause = f"{quoted(row.at(place))} and {other} differ in their decimal mark; use one"
                raise sheet.fault(row, place, cause)
    return first[0] if first else ""


def _marks_elsewhere(sheet: Sheet, used: Collection[int]) -> set[str]:
    """An unused column may be of versions or dates, so it can only confirm the usual mark."""
    marks = set()
    for place, texts in sheet.filled_columns().items():
        if place in used:
            continue
        written = {text for text in texts if type(text) is str}
        if all(map(amount, written)):
            amounts = map(amount, written)
            marks |= {next(iter(a.readings)) for a in amounts if a and len(a.readings) == 1}
    return marks if marks == {"." if sheet.separator == "," else ","} else set()


def _column(sheet: Sheet, place: int, amounts: list[Amount], mark: str) -> NumericColumn:
    unit = next((found.unit for found in amounts if found.unit), "")
    # Between commas a point is a decimal point, unless it looks like 950 and 1.250, or is money.
    plain = sheet.separator == "," and unit in ("", "%")
    some_whole = any("." not in text for text in sheet.cells(place))
    values = []
    for row, found in zip(sheet.rows, amounts, strict=True):
        text = row.at(place)
        if found.ambiguous and not mark:
            padded = some_whole and text.rstrip("% ").endswith("0")
            if "," in text or not plain or padded:
                raise sheet.fault(row, place, _ambiguity_message(text, found))
        value = found.readings[mark or "."]
        if found.unit != unit and value and (found.unit or unit == "%"):
            cause = f"{quoted(text)} is not in {unit}, as other cells are; write them all alike"
            raise sheet.fault(row, place, cause)
        values.append(value)
    return NumericColumn(values, unit, mark)


def _ambiguity_message(text: str, found: Amount) -> str:
    small, large = sorted(found.readings.values(), key=lambda value: value * value)
    # One more place, as 1.234 would be as unclear as what it replaces.
    decimal = _shown(small) + "0" * (large % 10 != 0)
    return f"{quoted(text)} can be read two ways; write {_shown(large)} or {decimal}"


def _shown(value: Number) -> str:
    return number_text(as_decimal(value))
