"""Cuts an MPS file into records: the fields of each line, by spaces or by fixed columns."""

import re
from collections.abc import Iterator

_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_FIXED = re.compile(r" .. .{8}  .{8}  .{12}   .{8}  .{12}")
_WIDTH = _FIELDS[-1][1]
_WITH_A_VALUE = {"OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION"}
_ALONE = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "INDICATORS", "LAZYCONS", "ENDATA"}

Record = tuple[int, str, list[str]]
"""A line number, the section that the line opens (else ""), and its other fields."""


def records(text: str, *, fixed: bool) -> Iterator[Record]:
    """With `fixed`, a line that keeps to the columns may have spaces in its names."""
    section = ""
    text = text.rstrip().removesuffix("\x1a").replace("\N{NO-BREAK SPACE}", " ")
    for count, line in enumerate(text.split("\n"), 1):
        fields = line.split()
        if not fields or line[0] == "*" or fields[0] == "*":
            continue
        first, flush = fields[0].upper(), not line[0].isspace()
        before_rows = section in ("", "NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
        if len(fields) == 1:
            opens = first in _ALONE or (flush and not section.startswith("OBJ"))
        else:
            opens = flush and first in _WITH_A_VALUE
        if opens or (before_rows and (first == "NAME" or first in _WITH_A_VALUE)):
            section = first
            yield count, section, fields[1:]
            continue
        if fixed and _FIXED.fullmatch(line.rstrip().ljust(_WIDTH)):
            fields = [field for start, end in _FIELDS if (field := line[start:end].strip())]
        yield count, "", fields
