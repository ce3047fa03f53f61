"""A TOML file's contents, and the line on which each of its keys stands."""

import re
import tomllib
from dataclasses import replace
from decimal import Decimal
from typing import Any

from paretosat.errors import InputError
from paretosat.formats.source import Source
from paretosat.formats.text import printable
from paretosat.formats.toml.entries import STRING_OR_COMMENT, check_entries
from paretosat.model.limits import MOST_DIGITS, MOST_NESTING

Path = tuple[str, ...]

_MARK = re.compile(r"[\[\]{}=\n]")
_LONG_KEY = re.compile(rf"(?:\.[^.,=\n]*+){{{MOST_NESTING}}}")
_ADVICE = {
    "Invalid value": "this is not a value: text and expressions go in straight quotes",
    "Cannot overwrite a value": "this name is repeated: give each its own name",
}


class Document:
    def __init__(self, source: Source) -> None:
        check_entries(source)
        # Text pasted from a page has no-break spaces, which TOML allows only in strings.
        plain = re.sub(f"({STRING_OR_COMMENT.pattern})|\xa0", lambda at: at[1] or " ", source.text)
        self._source = replace(source, text=plain)
        # The masked text is as long as the real one, so an offset serves in both.
        masked = STRING_OR_COMMENT.sub(lambda found: " " * len(found[0]), plain)
        self._check_nesting(masked)
        self.contents = self._parse()
        self._offsets = self._find_keys(masked)

    def offset(self, path: Path) -> int:
        """Where the key stands, or else the inline table that holds it."""
        while path and path not in self._offsets:
            path = path[:-1]
        return self._offsets.get(path, 0)

    def error(self, path: Path, cause: object) -> InputError:
        return InputError(printable(f"{self._line(self.offset(path))}, {'.'.join(path)}: {cause}"))

    def _line(self, offset: int) -> str:
        line = self._source.text.count("\n", 0, offset) + 1
        return f"{self._source.name}, line {line}"

    def _check_nesting(self, masked: str) -> None:
        too_deep = _LONG_KEY.search(masked)
        depth = 0
        for bracket in re.finditer(r"[\[\]{}]", masked):
            depth += 1 if bracket[0] in "[{" else -1
            if depth > MOST_NESTING:
                too_deep = bracket
                break
        if too_deep:
            raise InputError(
                f"{self._line(too_deep.start())}: this nests deeper than the limit of "
                f"{MOST_NESTING} levels"
            )

    def _parse(self) -> dict[str, Any]:
        name = self._source.name
        try:
            return tomllib.loads(self._source.text, parse_float=Decimal)
        except tomllib.TOMLDecodeError as error:
            cause, _, place = str(error).removesuffix(")").rpartition(" (at ")
            cause = _ADVICE.get(cause, f"this is not TOML: {cause[:1].lower()}{cause[1:200]}")
            raise InputError(printable(f"{name}, {place}: {cause}")) from None
        except (ValueError, ArithmeticError):
            raise InputError(
                f"{name}: a number is past the limit of {MOST_DIGITS:,} digits"
            ) from None

    def _find_keys(self, masked: str) -> dict[Path, int]:
        offsets: dict[Path, int] = {}
        section: Path = ()
        depth = start = 0
        in_value = False
        for mark in _MARK.finditer(masked):
            sign = mark[0]
            path: Path = ()
            depth += (sign in "[{") - (sign in "]}")
            if sign == "\n" and not depth:
                start, in_value = mark.end(), False
            elif in_value:
                continue
            elif sign == "[":
                start = mark.end()
            elif sign == "]":
                section = _key(self._source.text[start : mark.start()])
                path, in_value = section, True
            elif sign == "=":
                path = section + _key(self._source.text[start : mark.start()])
                in_value = True
            for length in range(1, len(path) + 1):
                offsets.setdefault(path[:length], start)
        return offsets


def _key(text: str) -> Path:
    if '"' not in text and "'" not in text:
        return tuple(part.strip() for part in text.split("."))
    parts, level = [], tomllib.loads(f"{text} = 0")
    while level:
        ((part, level),) = level.items()
        parts.append(part)
    return tuple(parts)
