"""JSON with exact numbers, and access to it whose errors name the file, the key and the cause."""

import difflib
import json
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any

from paretosat.errors import InputError
from paretosat.formats.text import number_text, printable

# A few characters such as 1e999999999 would otherwise take gigabytes to hold exactly.
MAX_DIGITS = 100_000


def loads(text: str, where: str) -> "JsonValue":
    """Parse the text. Bad syntax raises `json.JSONDecodeError`, and other faults `InputError`."""

    def decimal(literal: str) -> Decimal:
        try:
            number = Decimal(literal)
            if len(literal) <= MAX_DIGITS and abs(number.adjusted()) <= MAX_DIGITS:
                return number
        except InvalidOperation:
            pass
        raise InputError(f"{where}: {_shorten(literal)} has more than {MAX_DIGITS:,} digits")

    def integer(literal: str) -> int:
        # int() refuses a long string, but not a long Decimal.
        return int(literal) if len(literal) < 100 else int(decimal(literal))

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            if key in members:
                raise InputError(f"{where}: the key {_describe(key)} is given twice")
            members[key] = value
        return members

    try:
        value = json.loads(
            text,
            parse_float=decimal,
            parse_int=integer,
            parse_constant=Decimal,
            object_pairs_hook=mapping,
        )
    except RecursionError:
        raise InputError(f"{where}: the brackets are nested too deeply") from None
    return JsonValue(value, where)


def dumps(value: Any, floats: Callable[[float], str] | None = None) -> str:
    """One line of ASCII, with `Decimal`s and long integers written in full."""
    if isinstance(value, dict):
        members = (f"{json.dumps(key)}: {dumps(each, floats)}" for key, each in value.items())
        return f"{{{', '.join(members)}}}"
    if isinstance(value, Decimal) or type(value) is int:
        return number_text(value)
    if isinstance(value, list | tuple):
        if floats is None:
            with suppress(TypeError, ValueError):  # It holds a Decimal or a long integer.
                return json.dumps(value)
        return f"[{', '.join([dumps(each, floats) for each in value])}]"
    return floats(value) if floats and isinstance(value, float) else json.dumps(value)


@dataclass(frozen=True, slots=True)
class JsonValue:
    """A JSON value that knows its place, such as `profits[1][4]`."""

    value: Any
    where: str
    key: str = ""

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.where}{', ' if self.key else ''}{self.key}: {cause}")

    def expected(self, kind: str) -> InputError:
        return self.error(f"expected {kind}, found {_describe(self.value)}")

    def members(self) -> dict[str, Any]:
        if not isinstance(self.value, dict):
            raise self.expected("an object in { }")
        return self.value

    def __contains__(self, key: str) -> bool:
        return key in self.members()

    def __getitem__(self, key: str) -> "JsonValue":
        if key not in self:
            raise self.error(f'the key "{key}" is missing')
        return JsonValue(self.value[key], self.where, f"{self.key}.{key}" if self.key else key)

    def allow_only(self, keys: Collection[str]) -> None:
        for key in self.members():
            if key not in keys:
                raise self.error(f"unknown key {_describe(key)}; {_suggest(key, keys)}")

    def entries(self, length: int | None = None, each: str = "") -> list["JsonValue"]:
        """The entries of a list. With `length` there must be that many, one for `each` thing."""
        if not isinstance(self.value, list):
            raise self.expected("a list in [ ]")
        if length is not None and len(self.value) != length:
            raise self.error(
                f"expected {length} {'entry' if length == 1 else 'entries'}, "
                f"one for each {each}, found {len(self.value)}"
            )
        return [
            JsonValue(entry, self.where, f"{self.key}[{index}]")
            for index, entry in enumerate(self.value)
        ]

    def at_least_one(self, thing: str) -> list["JsonValue"]:
        if entries := self.entries():
            return entries
        raise self.error(f"the list is empty; give at least one {thing}")

    def number(self) -> int | Decimal:
        if type(self.value) is int:
            return self.value
        if not isinstance(self.value, Decimal):
            raise self.expected("a number")
        if not self.value.is_finite():
            raise self.expected("a finite number")
        return int(self.value) if self.value == self.value.to_integral_value() else self.value

    def numbers(self, length: int, each: str) -> list[int | Decimal]:
        return [entry.number() for entry in self.entries(length, each)]

    def count(self) -> int:
        number = self.number()
        if not isinstance(number, int) or number < 0:
            raise self.expected("a whole number, 0 or more")
        return number

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.expected("text in quotes")
        return self.value

    def one_of(self, words: Collection[str]) -> Any:
        if self.text() not in words:
            raise self.error(
                f"unknown value {_describe(self.value)}; {_suggest(self.value, words)}"
            )
        return self.value


def _suggest(word: str, known: Collection[str]) -> str:
    if nearest := difflib.get_close_matches(word.strip().lower(), known, n=1, cutoff=0.5):
        return f'did you mean "{nearest[0]}"?'
    return "expected one of " + ", ".join(f'"{name}"' for name in known)


def _describe(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, str):
        return f'"{printable(_shorten(value))}"'
    return _shorten(dumps(value))


def _shorten(text: str) -> str:
    return text if len(text) <= 40 else f"{text[:37]}..."
