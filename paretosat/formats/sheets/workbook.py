"""xlsx: the one visible sheet that has the columns asked for."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet

from paretosat.errors import InputError
from paretosat.formats.sheets.sheet import TOP, Sheet, check_size, fitness, headed
from paretosat.formats.sheets.strict import TransitionalZip
from paretosat.formats.sheets.worksheet import (
    SparseRow,
    count_rows,
    filled_rows,
    without_empty_columns,
)
from paretosat.formats.source import Source
from paretosat.formats.text import quoted
from paretosat.model import limits

_NOT_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


def read_sheet(source: Source, needed: Sequence[str], possible: Sequence[str] = ()) -> Sheet:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it skips
            return _table(source, needed, [*needed, *possible])
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part raises
        raise InputError(f"{source.name}: cannot read it as an xlsx workbook: {error}") from None


def _table(source: Source, needed: Sequence[str], names: Sequence[str]) -> Sheet:
    """The sheet is picked by its first rows, and no other is read further."""

    def sheet_of(title: str, sparse: list[SparseRow]) -> Sheet:
        rows, columns = without_empty_columns(sparse)
        sheet = headed(f"{source.name}, sheet {quoted(title)}", rows, names)
        return replace(sheet, column_numbers=columns)

    visible = _visible_sheets(source)
    tops = {title: top for title, (_, rows) in visible.items() if (top := list(islice(rows, TOP)))}
    if not tops:
        raise InputError(
            f"{source.name}: no visible sheet holds a value; if the table is hidden, show it"
        )
    sheets = {title: sheet_of(title, top) for title, top in tops.items()}
    found = {title: fitness(sheet.header, names)[0] for title, sheet in sheets.items()}
    first, *others = [title for title in sheets if found[title] == max(found.values())]
    for name in needed:
        sheets[first].column(name)
    if others:
        raise InputError(
            f"{source.name}: sheets {quoted(first)} and {quoted(others[0])} could both be the "
            "table; hide one, or save the table alone"
        )
    count, rest = visible[first]
    check_size(source.name, count - len(sheets[first].above) - 1, 0)
    sheet = sheet_of(first, [*tops[first], *rest])
    check_size(source.name, len(sheet.rows), sum(row.filled() for row in sheet.rows))
    return sheet


def _visible_sheets(source: Source) -> dict[str, tuple[int, Iterator[SparseRow]]]:
    """For each visible sheet: how many rows hold a value, and the rows, which are read lazily."""
    reader: Any = ExcelReader(io.BytesIO(source.archive), read_only=True, keep_links=False)
    archive = TransitionalZip(io.BytesIO(source.archive))
    reader.archive = archive
    # zipfile gives no more of a part than its stated size.
    if sum(part.file_size for part in archive.infolist()) > limits.MOST_BYTES:
        most = limits.MOST_BYTES // 2**20
        raise InputError(f"{source.name}: it is over the limit of {most} MiB, unpacked")
    stale = any(
        _NOT_CALCULATED.search(archive.read(part))
        for part in archive.namelist()
        if part.endswith("workbook.xml")
    )
    reader.read_manifest()
    reader.read_workbook()
    parts = {
        sheet.name: archive.read(link.target)
        for sheet, link in reader.parser.find_sheets()
        if sheet.state == "visible"
        and "chartsheet" not in link.Type
        and link.target in reader.valid_files
    }
    # Counted before the texts are read, which is slow, so the header's place is not yet known.
    counts = {
        title: count_rows(xml, limits.MOST_VARIABLES + TOP + 1) for title, xml in parts.items()
    }
    check_size(source.name, max(counts.values(), default=0) - TOP, 0)
    reader.read_strings()
    apply_stylesheet(archive, reader.wb)
    return {
        title: (counts[title], filled_rows(xml, reader.wb, reader.shared_strings, stale=stale))
        for title, xml in parts.items()
    }
