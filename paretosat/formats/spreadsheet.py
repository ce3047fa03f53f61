"""Tables as an xlsx file, within a spreadsheet's limits and with no value changed silently."""

import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain, islice
from textwrap import wrap
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from rich.cells import cell_len

from paretosat.formats.reals import full_text
from paretosat.formats.text import counted

Value = str | int | Decimal | float | None

# Excel's limits. It counts the length of a text in UTF-16 units.
MOST_ROWS, MOST_COLUMNS, MOST_CHARACTERS = 1_048_576, 16_384, 32_767
_MOST_DIGITS, _MOST_EXPONENT, _MOST_PLACES = 15, 307, 30
_DIGITS_SHOWN = 11  # The General format rounds a longer number on the screen.
_PIECE = 4_000  # This fits a cell even if every character needs an escape.
_ROWS_MEASURED = 1_000  # The first rows settle a column's width, so that the rest can be streamed.
_LEAST_WIDTH, _MOST_WIDTH = 6, 70  # In characters: room for a short number, and half a screen.
_SPARE_WIDTH = 5  # for the button that filters the column
_TITLE_LINES = 3  # A long title wraps, so that it does not widen a column of short values.
_LINE_HEIGHT, _MOST_LINES = 15, 6  # Taller rows would leave few plans on the screen.
_MOST_PADDED_PLACES = 6  # Zeros that align more places than this would hide the digits.
_WIDEST_PAGE = 260  # A wider sheet would be too small to read on one page.
_LONG_TEXTS = "Long texts"
# What XML cannot hold, and an underscore that would be read as the start of an escape.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_BOLD = Font(name="Calibri", size=11, bold=True)
_WRAPPED = Alignment(vertical="top", wrap_text=True)
_OVER_TEXT = Alignment(wrap_text=True)
_OVER_NUMBERS = Alignment(horizontal="right", indent=2, wrap_text=True)  # clear of the filter


class _ColumnStyle(NamedTuple):
    width: int
    places: int
    is_numeric: bool


class Spreadsheet:
    def __init__(self) -> None:
        self._book = Workbook(write_only=True)
        self._long_texts: dict[str, int] = {}
        self._numbers_as_text = 0
        self._splits: list[str] = []

    def add(
        self,
        title: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Value]],
        *,
        is_prose: bool = False,
    ) -> None:
        """A table too large for one sheet goes on in others, each with its first column."""
        rows, sheets = iter(rows), 0
        block = list(islice(rows, MOST_ROWS - 1))
        while block or not sheets:
            for first in range(1, max(2, len(header)), MOST_COLUMNS - 1):
                sheets += 1
                last = first + MOST_COLUMNS - 1
                part = ([row[0], *row[first:last]] for row in chain([header], block))
                self._add_sheet(title if sheets == 1 else f"{title} {sheets}", part, is_prose)
            block = list(islice(rows, MOST_ROWS - 1))
        if sheets > 1:
            self._splits.append(
                f'"{title}" has more rows or columns than a sheet holds,'
                f' so it goes on up to the sheet "{title} {sheets}"'
            )

    @property
    def notes(self) -> list[str]:
        """What had to be done to fit the limits."""
        notes = list(self._splits)
        if self._numbers_as_text:
            notes.append(
                f"a spreadsheet keeps {_MOST_DIGITS} digits, so longer numbers are written in full"
                f" as text, which sums leave out ({counted(self._numbers_as_text, 'cell')})"
            )
        if self._long_texts:
            notes.append(
                f"a cell holds {MOST_CHARACTERS:,} characters, so longer texts are given in full in"
                f' the sheet "{_LONG_TEXTS}" ({counted(len(self._long_texts), "text")})'
            )
        return notes

    def finish(self, opening_sheet: str) -> bytes:
        if self._long_texts:
            pieces = (
                (number, text[at : at + _PIECE])
                for text, number in self._long_texts.items()
                for at in range(0, len(text), _PIECE)
            )
            self.add(_LONG_TEXTS, ["text", "its pieces, in order"], pieces)
        self._book.active = self._book.sheetnames.index(opening_sheet)
        file = io.BytesIO()
        self._book.save(file)
        return file.getvalue()

    def _add_sheet(self, title: str, table: Iterable[Sequence[Value]], is_prose: bool) -> None:
        sheet, rows = self._book.create_sheet(title), iter(table)
        header, *top = islice(rows, _ROWS_MEASURED)
        columns = [_column(*cells) for cells in zip(header, *top, strict=True)]
        for number, column in enumerate(columns, 1):
            sheet.column_dimensions[get_column_letter(number)].width = column.width
        sheet.freeze_panes = "B2"
        _set_up_printing(sheet, sum(column.width for column in columns))
        for number, row in enumerate(chain([header], top, rows), 1):
            cells = [self._cell(sheet, v, c.places) for v, c in zip(row, columns, strict=True)]
            lines = max(map(_lines, row, columns))
            if lines > 1 or number == 1 or is_prose:
                cells = [
                    WriteOnlyCell(sheet, cell) if type(cell) is int else cell for cell in cells
                ]
                _lay_out(cells, columns, is_header=number == 1)
            # LibreOffice does not fit the rows of a sheet that has a filter.
            if lines > 1 and not is_prose:
                sheet.row_dimensions[number].height = _LINE_HEIGHT * min(lines, _MOST_LINES)
            sheet.append(cells)
        if not is_prose:
            sheet.auto_filter.ref = f"A1:{get_column_letter(len(header))}{number}"

    def _cell(self, sheet: Any, value: Value, places: int) -> Any:
        """An exact number shows at least this many `places`, so that its column lines up."""
        if value is None or value == "":
            return None
        if isinstance(value, int) and not places and abs(value) < 10**_DIGITS_SHOWN:
            return int(value)
        if isinstance(value, str):
            return self._text_cell(sheet, value)
        text = full_text(value)
        digits = text.lstrip("-").replace(".", "")
        is_exact = not isinstance(value, float)
        too_long = len(digits.strip("0")) > _MOST_DIGITS
        if is_exact and (too_long or abs(Decimal(text).adjusted()) > _MOST_EXPONENT):
            self._numbers_as_text += 1
            return self._text_cell(sheet, text)
        # Given as digits, since openpyxl would round a number to 16 of them.
        cell = WriteOnlyCell(sheet, text if is_exact else repr(float(value) + 0.0))
        cell.data_type = "n"
        if is_exact and (places or len(digits) >= _DIGITS_SHOWN) and len(digits) <= _MOST_PLACES:
            cell.number_format = f"0.{'0' * max(places, len(text.partition('.')[2]))}".rstrip(".")
        return cell

    def _text_cell(self, sheet: Any, text: str) -> Any:
        if len(_escaped(text).encode("utf-16-le")) > 2 * MOST_CHARACTERS:
            number = self._long_texts.setdefault(text, len(self._long_texts) + 1)
            text = f'{text[:100]}... (text {number} in the sheet "{_LONG_TEXTS}")'
        cell = WriteOnlyCell(sheet, _escaped(text))
        cell.data_type = "s"  # openpyxl takes "=1" for a formula, and "#N/A" for an error.
        if text.lstrip().startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # It stays text when someone edits the cell.
        return cell


def _escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _column(title: Value, *values: Value) -> _ColumnStyle:
    texts = [value[:_MOST_WIDTH] for value in values if isinstance(value, str) and value]
    numbers = [value for value in values if not isinstance(value, str | None)]
    parts = [full_text(number).partition(".") for number in numbers]
    most_places = max((len(after) for _, _, after in parts), default=0)
    is_padded = most_places <= _MOST_PADDED_PLACES and float not in map(type, numbers)
    heading = str(title or "")[: _TITLE_LINES * _MOST_WIDTH]
    width = max(
        _LEAST_WIDTH,
        *map(cell_len, [*texts, *heading.split()]),
        *(len(before) + 1 + most_places for before, _, _ in parts),
        cell_len(heading) // _TITLE_LINES + 1,
    )
    width = min(width + _SPARE_WIDTH, _MOST_WIDTH)
    return _ColumnStyle(width, most_places * is_padded, len(numbers) > len(texts))


def _lines(value: Value, column: _ColumnStyle) -> int:
    """About how many lines it takes when wrapped."""
    room = column.width - _SPARE_WIDTH
    if not isinstance(value, str) or (value.isascii() and len(value) <= room and "\n" not in value):
        return 1
    paragraphs = value[: _MOST_LINES * room].split("\n")
    return sum(max(len(wrap(each, room)), -(-cell_len(each) // room), 1) for each in paragraphs)


def _lay_out(cells: Sequence[Any], columns: Sequence[_ColumnStyle], *, is_header: bool) -> None:
    for cell, column in zip(cells, columns, strict=True):
        if cell is not None and is_header:
            cell.font, cell.alignment = _BOLD, _OVER_NUMBERS if column.is_numeric else _OVER_TEXT
        elif cell is not None:
            cell.alignment = _WRAPPED


def _set_up_printing(sheet: Any, width: int) -> None:
    """Each page says which sheet, columns and rows it shows."""
    sheet.page_setup.orientation = "landscape"
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    sheet.print_options.gridLines = True
    sheet.oddFooter.center.text = "&A, page &P of &N"
    sheet.print_title_rows = "1:1"
    if width <= _WIDEST_PAGE:
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0
    else:
        sheet.print_title_cols = "A:A"
