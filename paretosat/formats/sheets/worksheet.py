"""The cells of one sheet of a workbook, at a cost that follows those that are filled.

openpyxl's own iteration makes an object for every empty cell, and gives either formulas or their
values. So the empty cells are cut from the XML, and its cell parser is given the rest.
"""

import io
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import islice
from types import SimpleNamespace
from typing import Any
from xml.etree.ElementTree import iterparse

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._reader import FORMULA_TAG, ROW_TAG, VALUE_TAG, WorkSheetParser

from paretosat.formats.sheets.sheet import SheetRow, Stored, Unsaved
from paretosat.model.numbers import exact

SparseRow = tuple[int, dict[int, str]]
"""A row's number, and its texts by column number."""

_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
# Strict Open XML has times as text, with a float's noise: 11:00 is "10:59:59.99999999999680".
_NEARLY_A_SECOND = re.compile(r":\d\d\.9999\d{3}")
_PREFIX = re.compile(rb"<(\w+:|)sheetData\b")


def _prefix(xml: bytes) -> bytes:
    found = _PREFIX.search(xml)
    return found[1] if found else b""


def count_rows(xml: bytes, most: int) -> int:
    """How many rows hold a value. It stops at `most`."""
    prefix = _prefix(xml)
    row = rb"<%b[vt](?: [^>/]*+)?>[^<](?s:.*?)</%brow>" % (prefix, prefix)
    return sum(1 for _ in islice(re.finditer(row, xml), most))


def _without_empty_cells(xml: bytes) -> bytes:
    prefix = _prefix(xml)
    for tag, inside in (prefix + b"c", b""), (prefix + b"row", rb"\s*+"):
        # One that does not state its place follows the one before it, which must then stay.
        if not re.search(rb"<%b(?! r=)(?=[\s/>])(?![^>]*\sr=)" % tag, xml):
            rest = rb"\s[^>]*+>(?:(?<=/>)|%b</%b>)\s*+" % (inside, tag)
            xml = re.sub(rb"<%b%b(?:<%b%b){0,1000}" % (tag, rest, tag, rest), b"", xml)
    return xml


def filled_rows(xml: bytes, book: Any, strings: list[str], *, stale: bool) -> Iterator[SparseRow]:
    """A `stale` workbook asks to be calculated when it is opened."""
    source = io.BytesIO(_without_empty_cells(xml))
    parser: Any = WorkSheetParser(
        source, strings, True, book.epoch, book._date_formats, book._timedelta_formats
    )
    page: Any = SimpleNamespace(parent=book)
    for _, element in iterparse(source):
        if element.tag != ROW_TAG:
            continue
        number, cells = parser.parse_row(element)
        texts = {
            cell["column"]: text
            for cell, entry in zip(cells, element, strict=True)
            if (text := _text(ReadOnlyCell(page, **cell), entry, stale))
        }
        element.clear()
        parser.row_dimensions.clear()
        if texts:
            yield number, texts


def without_empty_columns(sparse: list[SparseRow]) -> tuple[list[SheetRow], list[int]]:
    """The rows, and the numbers of the columns kept. The first is kept, as labels favour it."""
    columns = sorted({1}.union(*(texts for _, texts in sparse)))
    places = {column: place for place, column in enumerate(columns)}
    rows = []
    for number, texts in sparse:
        cells = [""] * (places[max(texts)] + 1)
        for column, text in texts.items():
            cells[places[column]] = text
        rows.append(SheetRow(number, cells))
    return rows, columns


def _text(cell: Any, entry: Any, stale: bool) -> str:
    value = cell.value
    # Programs that cannot calculate a formula save nothing for its value, or 0.
    missing = value is None and (cell.data_type == "n" or entry.find(VALUE_TAG) is None)
    if (missing or (stale and value == 0)) and (formula := entry.find(FORMULA_TAG)) is not None:
        unsaved = Unsaved(f"={formula.text or ''}")
        unsaved.cell = f"{get_column_letter(cell.column)}{cell.row}"
        return unsaved
    if isinstance(value, datetime | time) and _NEARLY_A_SECOND.search(entry.findtext(VALUE_TAG)):
        value = _next_second(value)
    if type(value) not in (int, float):
        return "" if value is None else str(value).strip()
    # A spreadsheet keeps 15 digits; further ones are the noise of binary arithmetic.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    is_scaled = "%" in _LITERAL.sub("", cell.number_format)
    stored = Stored(
        f"{number.scaleb(2) if is_scaled else number:f}" + "%" * ("%" in cell.number_format)
    )
    if isinstance(value, float) and float(number) != value:
        stored.unrounded = exact(value) * (100 if is_scaled else 1)
    return stored


def _next_second(value: datetime | time) -> datetime | time:
    moment = value if isinstance(value, datetime) else datetime.combine(date.min, value)
    moment = moment.replace(microsecond=0) + timedelta(seconds=1)
    return moment if isinstance(value, datetime) else moment.time()
