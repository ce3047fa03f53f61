"""xlsx: the one visible sheet that has the columns asked for."""

import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import openpyxl

from paretosat import limits
from paretosat.errors import InputError
from paretosat.formats.sheets.sheet import Row, Sheet, Stored, check_size, fitness, headed
from paretosat.formats.source import Source
from paretosat.formats.text import quoted

_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_NOT_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


def read_sheet(source: Source, names: Sequence[str]) -> Sheet:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it skips
            pages = _pages(source)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part raises
        raise InputError(f"{source.name}: cannot read it as an xlsx workbook: {error}") from None
    sheets = {
        title: headed(f"{source.name}, sheet {quoted(title)}", rows, names)
        for title, rows in pages.items()
        if rows
    }
    if not sheets:
        raise InputError(f"{source.name}: it is empty")
    found = {title: fitness(sheet.header, names)[0] for title, sheet in sheets.items()}
    first, *others = [title for title in sheets if found[title] == max(found.values())]
    for name in names:
        sheets[first].column(name)
    if others:
        raise InputError(
            f"{source.name}: sheets {quoted(first)} and {quoted(others[0])} could both be the "
            "table; hide one, or save the table alone"
        )
    return sheets[first]


def _pages(source: Source) -> dict[str, list[Row]]:
    with zipfile.ZipFile(io.BytesIO(source.archive)) as archive:
        # zipfile gives no more of a part than its stated size.
        if sum(part.file_size for part in archive.infolist()) > limits.MOST_BYTES:
            most = limits.MOST_BYTES // 2**20
            raise InputError(f"{source.name}: it is over the limit of {most} MiB, unpacked")
        stale = any(
            _NOT_CALCULATED.search(archive.read(part))
            for part in archive.namelist()
            if part.endswith("workbook.xml")
        )
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(source.archive), read_only=True, data_only=only)
        for only in (True, False)
    )
    pages: dict[str, list[Row]] = {}
    rows = cells = 0
    for page, twin in zip(values.worksheets, formulas.worksheets, strict=True):
        if page.sheet_state != "visible":
            continue
        pages[page.title] = []
        for number, (saved, typed) in enumerate(zip(_all(page), _all(twin), strict=True), 1):
            rows, cells = rows + 1, cells + len(saved)
            check_size(source.name, rows, cells)
            texts = [_text(cell, entry, stale) for cell, entry in zip(saved, typed, strict=True)]
            if any(texts):
                pages[page.title].append(Row(number, texts))
    return pages


def _all(page: Any) -> Any:
    # Some programs state too small a size, and the rows past it would be lost.
    page.reset_dimensions()
    return page.iter_rows()


def _text(cell: Any, entry: Any, stale: bool) -> str:
    value = cell.value
    # Programs that cannot calculate a formula save nothing for its value, or 0.
    unsaved = (value is None and cell.data_type == "n") or (stale and value == 0)
    if unsaved and entry.data_type == "f":
        return str(getattr(entry.value, "text", entry.value))
    if type(value) not in (int, float):
        return "" if value is None else str(value).strip()
    # A spreadsheet keeps 15 digits; further ones are the noise of binary arithmetic.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    if "%" in _LITERAL.sub("", cell.number_format):
        return Stored(f"{number.scaleb(2):f}%")
    return Stored(f"{number:f}" + "%" * ("%" in cell.number_format))
