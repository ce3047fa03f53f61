"""Refuses an LP, MPS or MathOptFormat file that is past a limit, before anything is built.

The text is counted in bulk, a piece at a time. Where that cannot tell what a word is, the word is
not counted, and the reader's own exact count decides.
"""

import re
from collections.abc import Iterator
from functools import cache

from paretosat.formats.linear.lp_tokens import KEYWORDS, NAME
from paretosat.formats.linear.program import NUMBER
from paretosat.formats.sizes import check_sizes, is_short, least_limit, pieces
from paretosat.formats.source import Source
from paretosat.model import limits

_LP_COMMENT = re.compile(r"\\().*")
_LP_TITLE = re.compile(
    r"\n[ \t]*+(?=[mslugbiep])(?:"
    + "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in KEYWORDS.items())
    + r")(?!\S)(?![ \t]*+[<>=:])(?:\s++multi-objectives?)?",
    re.IGNORECASE,
)
_ROW_END = re.compile(r"[<>=][-+\s]*+[0-9.iI][-+.\w]*+(?:[ \t]*+\n(?!\s*+[<>=]|\s*+->)|\s++\S+:)")
_LP_VARIABLE = re.compile(rf" -?(?>{NUMBER})?+({NAME})(?![^ ])")
_RESERVED = "e free inf infinity Priority Weight AbsTol RelTol / /2"
_NOT_VARIABLES = {
    word for spell in (str, str.lower, str.upper, str.title) for word in spell(_RESERVED).split()
}
_HYPHEN = re.compile(r"-(?<=[^\s<>=]-)(?<![0-9.][eE]-)")
_LABEL_OR_SUBSCRIPT = re.compile(r"\n[ \t]*+[^\s:]++[ \t]*+:|\[[^\[\]\s-]*+-[^\[\]\s]*+\]")
_LP_SUMS = ("", "min", "max", "rows")
_NOT_MARKS = bytes(byte for byte in range(256) if byte not in b"+-*<>=:")
_OPERATORS = bytes.maketrans(b"+<>=*^", b"      ")
_CLASSES = {b" \t\n+<>=:": b" ", b"0123456789.-*^/[]": b"0", b"eE": b"e"}
_LP_CLASSES = b"".join(
    next((mark for members, mark in _CLASSES.items() if byte in members), b"a")
    for byte in range(256)
)

_MPS_COMMENT = re.compile(r"(\n)\*.*")
_MPS_TITLE = re.compile(
    r"\n(?:[A-Za-z]++|(?P<matrix>QCMATRIX) .*+"
    r"|[ \t]++(?i:ROWS|COLUMNS|RHS|BOUNDS))[ \t]*+(?=\n)"
)
_MPS_ROW = re.compile(r"\n[ \t]*+[LGElge][ \t]")
_MPS_COLUMN = re.compile(r"\n[ \t]*+([^\s*]\S*+)[ \t]++[^\s'\"]")


def _parts(text: str, *, lp: bool) -> Iterator[tuple[str, str]]:
    """Pieces of the text, each with the section that it is in."""
    section = ""
    for piece in pieces(text, _LP_COMMENT if lp else _MPS_COMMENT):
        start = 0
        for title in (_LP_TITLE if lp else _MPS_TITLE).finditer(piece):
            yield section, piece[start : title.start() + 1]
            section = title.lastgroup or title[0].strip().upper()
            start = title.end()
        yield section, piece[start:]


def _has_few_terms(source: Source) -> bool:
    """A quicker and rougher count: each term or row of a sum brings a sign or a relation."""
    room = least_limit()
    for section, part in _parts(source.text, lp=True):
        if section in _LP_SUMS:
            room -= 1 + len(part.encode(errors="replace").translate(None, _NOT_MARKS))
        else:
            room -= len(part) // 2
        if room < 0:
            return False
    return True


def check_lp(source: Source) -> None:
    if is_short(source) or _has_few_terms(source):
        return

    @cache
    def names_have_hyphens() -> bool:
        parts = _parts(source.text, lp=True)
        return any(section not in _LP_SUMS and _HYPHEN.search(part) for section, part in parts)

    def spaced(part: str) -> str:
        """Split `x-y` into two words, unless names in this file may contain hyphens."""
        if not _HYPHEN.search(part) or names_have_hyphens():
            return part
        return _LABEL_OR_SUBSCRIPT.sub("", part.replace("\n", " \n")).replace("-", " -")

    rows = nonzeros = listed = 0
    past_sums = False
    for section, part in _parts(source.text, lp=True):
        if past_sums := past_sums or section not in _LP_SUMS:
            listed += max(0, _lp_terms(spaced(part)))
            continue
        nonzeros += _lp_terms(spaced(part))
        if section == "rows":
            rows += len(_ROW_END.findall(part))
        else:
            nonzeros -= part.count("=")
        check_sizes(source.name, constraints=rows, nonzeros=nonzeros)
    if nonzeros + listed <= limits.MOST_VARIABLES:
        return
    names: set[str] = set()
    for section, part in _parts(source.text, lp=True):
        if section not in ("cuts", "functions", "sos"):
            data = spaced(part).encode(errors="replace").replace(b" :", b":").replace(b":", b": ")
            words = set(data.translate(_OPERATORS).decode().split()) - names
            names |= set(_LP_VARIABLE.findall(" ".join(["", *words]))) - _NOT_VARIABLES
            check_sizes(source.name, variables=len(names))


def _lp_terms(part: str) -> int:
    """Count the names, except labels, second factors, indicators and infinities."""
    data = part.encode(errors="replace")
    marks = (b" " + data).translate(_LP_CLASSES).replace(b"0e", b"0").translate(None, b"0")
    others = sum(map(data.lower().count, (b":", b"*", b"->", b"inf")))
    return marks.count(b" a") + marks.count(b" e") - others


def check_mps(source: Source) -> None:
    if is_short(source):
        return
    rows = nonzeros = 0
    for section, part in _parts(source.text, lp=False):
        if section in ("ROWS", "LAZYCONS"):
            rows += len(_MPS_ROW.findall(part))
        elif section == "COLUMNS":
            nonzeros += _mps_entries(part)
        elif section in ("matrix", "QUADOBJ", "QMATRIX"):
            nonzeros += _mps_entries(part) // 2  # A product may be given in both triangles.
        check_sizes(source.name, constraints=rows, nonzeros=nonzeros)
    if nonzeros <= limits.MOST_VARIABLES:
        return
    names: set[str] = set()
    for section, part in _parts(source.text, lp=False):
        if section == "COLUMNS":
            names.update(_MPS_COLUMN.findall(part))
            check_sizes(source.name, variables=len(names))


def _mps_entries(part: str) -> int:
    """Count one entry for a line that ends in a number, or two if fields 3 and 5 are numbers."""
    import numpy as np  # Only a large file is worth the time that this import takes.

    data = np.frombuffer(f"\n{part}\n".encode(errors="replace"), np.uint8)
    blank = data <= ord(" ")
    starts = np.flatnonzero(blank[:-1] & ~blank[1:]) + 1
    edges = np.searchsorted(starts, np.flatnonzero(data == ord("\n")))
    fields = np.diff(edges)
    first, fields = edges[:-1][fields > 2], fields[fields > 2]
    initials = data[starts]
    numeric = np.isin(initials, list(b"0123456789+-."))
    counted = (initials[first] != ord("*")) & numeric[first + fields - 1]
    second = (
        counted
        & (fields == 5)
        & numeric[first + 2]
        & (initials[first + 3 * (fields > 3)] != ord("$"))
    )
    return int(counted.sum() + second.sum())


def check_mof(source: Source) -> None:
    """Count variables and vector rows. Terms and scalar rows reach the byte limit first."""
    if is_short(source):
        return
    text = source.text
    if opening := re.search(r'"variables"\s*+:\s*+\[\s*+\{', text):
        closing = re.compile(r"\}\s*+\]").search(text, opening.end())
        end = closing.start() if closing else len(text)
        check_sizes(
            source.name,
            variables=text.count('"name"', opening.end(), end)
            - text.count('"name"}', opening.end(), end + 1),
        )
    dimensions = re.finditer(r'"dimension"\s*+:\s*+([0-9]{1,18})', text)
    check_sizes(source.name, constraints=sum(int(each[1]) for each in dimensions))
