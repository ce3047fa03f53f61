"""Rows of a table, whole: as aligned text, CSV, JSON Lines or a workbook."""

import csv
import io
from collections.abc import Mapping

from rich.cells import cell_len

from paretosat.errors import LOG
from paretosat.formats.exact_json import dumps
from paretosat.formats.sheets.amounts import is_amount
from paretosat.formats.sheets.columns import cell_value
from paretosat.formats.sheets.sheet import Sheet, SheetRow
from paretosat.formats.text import printable

_WIDEST_PADDING = 60  # One long cell must not push the other columns off the screen.


def _grid(sheet: Sheet, rows: list[SheetRow]) -> list[list[str]]:
    """The header and the rows, to the last column that any of them fills."""
    lines = [sheet.header, *rows]
    width = max(place for row in lines for place, cell in enumerate(row.cells, 1) if cell)
    return [row.cells[:width] + [""] * (width - len(row.cells)) for row in lines]


def as_table(sheet: Sheet, rows: list[SheetRow], marks: Mapping[int, str]) -> str:
    columns = []
    for place, column in enumerate(zip(*_grid(sheet, rows), strict=True)):
        cells = list(map(printable, column))
        width = min(max(map(cell_len, cells)), _WIDEST_PADDING)
        pad = str.rjust if place in marks or all(map(is_amount, cells[1:])) else str.ljust
        columns.append([pad(cell, width + len(cell) - cell_len(cell)) for cell in cells])
    return "".join("  ".join(line).rstrip() + "\n" for line in zip(*columns, strict=True))


def as_csv(sheet: Sheet, rows: list[SheetRow], *, for_terminal: bool) -> str:
    """Semicolons stay, as they go with decimal commas. An apostrophe keeps text from running."""

    def safe(cell: str) -> str:
        is_formula = cell.startswith(("=", "+", "-", "@")) and len(cell) > 1 and not is_amount(cell)
        return "'" * is_formula + (printable(cell) if for_terminal else cell)

    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if sheet.separator == ";" else ",", lineterminator="\n")
    writer.writerows(map(safe, line) for line in _grid(sheet, rows))
    return text.getvalue()


def as_json_lines(sheet: Sheet, rows: list[SheetRow], marks: Mapping[int, str]) -> str:
    titles, *lines = _grid(sheet, rows)
    keys: list[str] = []
    for number, title in enumerate(titles, 1):
        key = title or f"column {number}"
        while key in keys or (key != title and key in titles):
            key += f" ({number})"
        keys.append(key)
    return "".join(
        dumps({key: cell_value(line[at], marks.get(at)) for at, key in enumerate(keys)}) + "\n"
        for line in lines
    )


def as_workbook(sheet: Sheet, rows: list[SheetRow], marks: Mapping[int, str]) -> bytes:
    from paretosat.formats.spreadsheet import Spreadsheet  # It imports openpyxl.

    titles, *lines = _grid(sheet, rows)
    book = Spreadsheet()
    cells = ([cell_value(cell, marks.get(at)) for at, cell in enumerate(line)] for line in lines)
    book.add("Best rows", titles, cells)
    for note in book.notes:
        LOG.warning(note)
    return book.finish("Best rows")
