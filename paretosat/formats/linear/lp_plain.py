"""Reads the plain rows of an LP file with no tokens, as they come by the hundred thousand.

A plain row has a label, terms that spaces set apart, a relation and a number. Whatever is not
plain, and so every mistake, is left to the general parser, which gives the same for a plain row.
"""

import re
from collections.abc import Iterator
from itertools import filterfalse

from paretosat.formats.linear.lp_tokens import NAME, RELATIONS, Section
from paretosat.formats.linear.numerals import RowNumerals
from paretosat.formats.linear.program import INFINITIES, InputColumn, InputRow, Terms

_LABEL = re.compile(r"\n[ \t]*+([^-+\s:<>=][^\s:<>=]*+):(?=\s)")
_NAME = re.compile(NAME)
_PLUS_NAME = re.compile(r"\+(?<=\s\+)(?=[^0-9.\s])")
_MINUS_NAME = re.compile(r"-(?<=\s-)(?=[^0-9.\s])")


def read_plain_rows(section: Section) -> int:
    """Add the rows that open the section to its program, and say how many lines they fill."""
    parts = _labelled("\n".join(["", *section.text]))
    _, opening = next(parts)
    if opening.strip():
        return 0
    reader, line, is_terse = _PlainRowReader(section), section.line + opening.count("\n"), True
    for label, text in parts:
        if not (row := reader.row(label, text, line) if is_terse else None):
            is_terse = False  # A file's writer keeps to one style.
            if not (row := reader.row(label, _terse(text), line)):
                break
        section.program.add_row(row)
        line += text.count("\n") + 1
    return line - section.line


def _terse(text: str) -> str:
    """With each sign that follows a space joined to its numeral, which may be an added 1."""
    text = text.replace(" + ", " +").replace(" - ", " -")
    text = text.replace("\n+ ", "\n+").replace("\n- ", "\n-")
    return _MINUS_NAME.sub("-1 ", _PLUS_NAME.sub("+1 ", text))


def _labelled(text: str) -> Iterator[tuple[str, str]]:
    """Each label with what follows it. The first is empty, for what comes before any."""
    label, start = "", 0
    for match in _LABEL.finditer(text):
        yield label, text[start : match.start()]
        label, start = match[1], match.end()
    yield label, text[start:]


class _PlainRowReader:
    def __init__(self, section: Section) -> None:
        self._program, self._numerals = section.program, RowNumerals(section.program)
        self._side = section.numerals[True].read
        self._names = {name: name for name in section.program.columns if _is_plain(name)}
        """The columns' own strings, which later look-ups then need not compare."""

    def row(self, label: str, text: str, line: int) -> InputRow | None:
        """None unless it is plain. What it has done by then, the general parser would do too."""
        words = text.split()
        if len(words) < 3 or (relation := RELATIONS.get(words[-2])) is None:
            return None
        if (first := words[0])[0] not in "+-":
            words[:1] = ["+" + first] if first[0] in "0123456789." else ["+1", first]
        if len(words) % 2:
            return None
        numerals, names, side = words[:-2:2], words[1:-2:2], words[-1]
        try:
            weights, below = self._numerals.read(numerals)
        except KeyError:
            return None
        try:
            terms: Terms = dict(zip(map(self._names.__getitem__, names), weights, strict=True))
        except KeyError:
            if not self._learn(names, text, line):
                return None
            terms = dict(zip(map(self._names.__getitem__, names), weights, strict=True))
        if len(terms) < len(names):
            return None
        if (limit := self._side(side[side[0] in "+-" :])) is None:
            return None
        self._numerals.count_noise(numerals)
        limit = -limit if side[0] == "-" else limit
        low, high = None if relation == "<=" else limit, None if relation == ">=" else limit
        return InputRow(label, f"line {line}", terms, low, high, denominator=below)

    def _learn(self, names: list[str], text: str, line: int) -> bool:
        """Whether the names are plain. If so, those that are new become columns."""
        new = set(filterfalse(self._names.__contains__, names))
        if not all(map(_is_plain, new)):
            return False
        for count, part in enumerate(text.split("\n"), line):
            for name in filter(new.__contains__, part.split()):
                if name not in self._names:
                    self._program.add_column(name, InputColumn(f"line {count}", 0))
                    self._names[name] = name
        return True


def _is_plain(name: str) -> bool:
    return bool(_NAME.fullmatch(name)) and name.lower() not in INFINITIES
