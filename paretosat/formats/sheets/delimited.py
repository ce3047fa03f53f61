"""CSV and TSV: finds the separator, and refuses rows whose cells may have slipped."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

from paretosat.errors import InputError
from paretosat.formats.sheets.amounts import is_amount
from paretosat.formats.sheets.sheet import TOP, Sheet, SheetRow, check_size, fitness, headed
from paretosat.formats.source import Source
from paretosat.formats.text import counted
from paretosat.model import limits

# A tie goes to the first, so a single column keeps its decimal commas.
_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^"\n\w])"?\n', re.IGNORECASE)
# Enough text to hold the header, and little enough to parse once for each separator.
_SAMPLE = 2**20


def read_sheet(source: Source, needed: Sequence[str], possible: Sequence[str] = ()) -> Sheet:
    names = [*needed, *possible]
    text = source.text
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _best_header(text[:_SAMPLE], mark, names))
    _count(source.name, text, separator, names)
    rows = list(_rows(source.name, _blocks(source.name, text, separator), separator))
    sheet = headed(source.name, rows, names, separator)
    for name in needed:
        sheet.column(name)
    _check_widths(sheet)
    _check_quotes(sheet)
    return sheet


def _best_header(text: str, separator: str, names: Sequence[str]) -> tuple[int, int]:
    scores = [(0, 0)]
    with suppress(csv.Error):
        for cells in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True):
            if any(cells):
                scores.append(fitness(SheetRow(0, cells), names))
            if len(scores) > TOP:
                break
    return max(scores)


def _count(name: str, text: str, separator: str, names: Sequence[str]) -> None:
    """Refuse a table past a limit, before any of it is held."""
    lines = text.count("\n")
    if lines <= limits.MOST_VARIABLES and lines + text.count(separator) < limits.MOST_NONZEROS:
        return
    empty_lines = re.compile(rf"\n[\s{re.escape(separator)}]*\n")

    def blocks() -> Iterator[str]:
        return (empty_lines.sub("\n", block) for block in _blocks(name, text, separator))

    # The full parse reports the error later, as it knows the row number.
    with suppress(csv.Error):
        top = islice(filter(any, _records(blocks(), separator)), TOP)
        rows = -1 - len(headed(name, [SheetRow(0, cells) for cells in top], names).above)
        cells = 0
        for record in _records(blocks(), separator):
            if "".join(record).strip():
                rows += 1
                cells += len(record) - record.count("")
                if rows > limits.MOST_VARIABLES or cells > limits.MOST_NONZEROS:
                    check_size(name, rows, cells)


def _blocks(name: str, text: str, separator: str) -> Iterator[str]:
    """Yield blocks of whole lines, as a `StringIO` of all the text takes 4 bytes a character."""
    padding = re.compile(f'" +(?={re.escape(separator)}|\n|$)')
    start = 0
    while start < len(text):
        end = text.find("\n", start + _SAMPLE) + 1 or len(text)
        # The parser holds a line whole, so there its empty cells count too.
        check_size(name, 0, text.count(separator, start + _SAMPLE, end))
        yield padding.sub('"', text[start:end])
        start = end


def _records(blocks: Iterable[str], separator: str) -> Iterator[list[str]]:
    lines = chain.from_iterable(map(io.StringIO, blocks))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)


def _rows(name: str, blocks: Iterable[str], separator: str) -> Iterator[SheetRow]:
    number = 0
    try:
        for number, cells in enumerate(_records(blocks, separator), 1):
            if any(cells) and any(stripped := [*map(str.strip, cells)]):
                yield SheetRow(number, stripped)
    except csv.Error as error:
        raise InputError(
            f"{name}, row {number + 1}: a quotation mark is not closed, or a cell is too long"
            f' ({error}); inside a quoted cell, write "" for a mark'
        ) from None


def _check_widths(sheet: Sheet) -> None:
    """Refuse rows whose cells an extra or missing separator has shifted, as in a bare 1,250."""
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
    """Refuse a cell in which two stray quotation marks have enclosed several rows."""
    least = max(sheet.header.filled() - 1, 1)
    for row in sheet.rows:
        if "\n" not in "".join(row.cells):
            continue
        for place, cell in enumerate(row.cells):
            if "\n" in cell and cell.count(sheet.separator) >= least:
                parts = re.split(f"[\n{re.escape(sheet.separator)}]", cell)
                if any(is_amount(part.strip()) for part in parts):
                    cause = "the quoted cell seems to hold other rows; remove its stray mark"
                    raise sheet.fault(row, place, cause)
