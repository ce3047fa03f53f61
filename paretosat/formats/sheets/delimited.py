"""CSV and TSV: finds the separator, and refuses rows whose cells may have slipped."""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress

from paretosat.errors import InputError
from paretosat.formats.sheets.amounts import is_amount
from paretosat.formats.sheets.sheet import TOP, Row, Sheet, check_size, fitness, headed
from paretosat.formats.source import Source
from paretosat.formats.text import counted

# A tie goes to the first, so a single column keeps its decimal commas.
_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^"\n\w])"?\n', re.IGNORECASE)
_SAMPLE = 2**20


def read_sheet(source: Source, names: Sequence[str]) -> Sheet:
    text = source.text
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _best_header(text[:_SAMPLE], mark, names))
    check_size(source.name, text.count("\n"), text.count(separator))
    sheet = headed(source.name, _rows(source.name, text, separator), names, separator)
    for name in names:
        sheet.column(name)
    _check_widths(sheet)
    _check_quotes(sheet)
    return sheet


def _best_header(text: str, separator: str, names: Sequence[str]) -> tuple[int, int]:
    scores = [(0, 0)]
    with suppress(csv.Error):
        for cells in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True):
            if any(cells):
                scores.append(fitness(Row(0, cells), names))
            if len(scores) > TOP:
                break
    return max(scores)


def _rows(name: str, text: str, separator: str) -> list[Row]:
    text = re.sub(f'" +(?={re.escape(separator)}|\n|$)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows, number = [], 0
    try:
        for number, cells in enumerate(reader, 1):
            cells = [cell.strip() for cell in cells]
            if any(cells):
                rows.append(Row(number, cells))
    except csv.Error as error:
        raise InputError(
            f"{name}, row {number + 1}: a quotation mark is not closed, or a cell is too long"
            f' ({error}); inside a quoted cell, write "" for a mark'
        ) from None
    return rows


def _check_widths(sheet: Sheet) -> None:
    """A separator too many, as in a bare 1,250, or too few, moves numbers to other columns."""
    width = len(sheet.header.cells)
    odd = [row for row in sheet.rows if len(row.cells) != width]
    if not odd:
        return
    even = len({len(row.cells) for row in sheet.rows}) == 1
    # Where the last column has gaps, a cell can slip into one and push out only an empty cell.
    no_room = all(row.at(width - 1) for row in sheet.rows)
    last_number = max(
        (place for row in sheet.rows for place, cell in enumerate(row.cells) if is_amount(cell)),
        default=-1,
    )
    for row in odd:
        sizes = f"the row has {counted(len(row.cells), 'cell')} and the header has {width}"
        if len(row.cells) > width and (any(row.cells[width:]) or not (even or no_room)):
            cause = f"{sizes}; put quotation marks around a cell that has {sheet.separator!r} in it"
            raise sheet.fault(row, width, cause)
        if len(row.cells) <= last_number < width:
            raise sheet.fault(row, len(row.cells), f"{sizes}; fill the row in, or delete it")


def _check_quotes(sheet: Sheet) -> None:
    """Two stray quotation marks make one cell of all the rows between them."""
    least = max(sheet.header.filled() - 1, 1)
    for row in sheet.rows:
        for place, cell in enumerate(row.cells):
            if "\n" in cell and cell.count(sheet.separator) >= least:
                parts = re.split(f"[\n{re.escape(sheet.separator)}]", cell)
                if any(is_amount(part.strip()) for part in parts):
                    cause = "the quoted cell seems to hold other rows; remove its stray mark"
                    raise sheet.fault(row, place, cause)
