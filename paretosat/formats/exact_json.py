"""JSON with exact numbers, and access to it whose errors name the file, the key and the cause."""

import difflib
import json
import sys
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from functools import cache, lru_cache, partial
from operator import itemgetter
from typing import Any

from paretosat.errors import InputError
from paretosat.formats.text import number_text, printable

# A few characters such as 1e999999999 would otherwise take gigabytes to hold exactly.
MAX_DIGITS = 100_000
_MANY_VALUES = 32  # Fewer are read and written sooner one by one.
_KEY = itemgetter(0)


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
        members = _blank(tuple(map(_KEY, pairs))).copy() if len(pairs) > _MANY_VALUES else {}
        members.update(pairs)
        if len(members) < len(pairs):
            twice = next(key for key, _ in pairs if members.pop(key, pairs) is pairs)
            raise InputError(f"{where}: the key {_describe(twice)} is given twice")
        return members

    # Decimals repeat in a long text, such as a large solution.
    decimals = cache(decimal) if len(text) > 10 * _MANY_VALUES else decimal
    parse = partial(
        json.loads, text, parse_float=decimals, parse_constant=Decimal, object_pairs_hook=mapping
    )
    try:
        if 0 < sys.get_int_max_str_digits() <= MAX_DIGITS:
            with suppress(ValueError):  # A long integer, or a fault that is met again below.
                return JsonValue(parse(), where)
        return JsonValue(parse(parse_int=integer), where)
    except RecursionError:
        raise InputError(f"{where}: the brackets are nested too deeply") from None


@lru_cache(maxsize=2)
def _blank(keys: tuple[str, ...]) -> dict[str, Any]:
    """Copies of it share their keys, which would else be most of the memory of many solutions."""
    return dict.fromkeys(keys)


def dumps(value: Any, floats: Callable[[float], str] | None = None) -> str:
    """One line of ASCII, with `Decimal`s and long integers written in full."""
    if isinstance(value, dict):
        if len(value) > _MANY_VALUES:
            with suppress(TypeError, ValueError):  # It holds a list or a long integer.
                return _template(tuple(value)) % _scalars(value.values(), floats)
        members = (f"{json.dumps(key)}: {dumps(each, floats)}" for key, each in value.items())
        return f"{{{', '.join(members)}}}"
    if isinstance(value, Decimal) or type(value) is int:
        return number_text(value)
    if isinstance(value, list | tuple):
        if floats is None:
            with suppress(TypeError, ValueError):  # It holds a Decimal or a long integer.
                return json.dumps(value)
        if len(value) > _MANY_VALUES:
            with suppress(TypeError, ValueError):
                return f"[{', '.join(map(str, _scalars(value, floats)))}]"
        return f"[{', '.join([dumps(each, floats) for each in value])}]"
    return floats(value) if floats and isinstance(value, float) else json.dumps(value)


@lru_cache(maxsize=2)
def _template(keys: tuple[str, ...]) -> str:
    """An object with a gap for each value. The solutions of one model all have the same keys."""
    return f"{{{', '.join(json.dumps(key).replace('%', '%%') + ': %s' for key in keys)}}}"


def _scalars(values: Collection[Any], floats: Callable[[float], str] | None) -> tuple[Any, ...]:
    """Integers as they are, or else the text of each value. Equal ones are written only once."""
    kinds = set(map(type, values))
    if kinds == {int}:
        return tuple(values)
    # Without `floats`, 0.0 and -0.0 are equal but written differently.
    if not kinds <= {int, Decimal, str, float if floats else int}:
        raise TypeError
    return tuple(map(lru_cache(None, typed=True)(partial(dumps, floats=floats)), values))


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
