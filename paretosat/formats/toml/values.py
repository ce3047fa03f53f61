"""The kinds of value that an expression can have, and the conversions between them."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from itertools import islice
from typing import Any

from paretosat.errors import ModelError
from paretosat.lazy import lazy
from paretosat.model.choice import Choice, did_you_mean, position_and_keys
from paretosat.model.expressions import Condition, Expression, Variable
from paretosat.model.noise import NoiseFilter, without_noise
from paretosat.model.numbers import Number, exact, within_digits
from paretosat.model.ratios import Ratio, selected

Value = Any
"""A number, bool, text, list, range, dict, Expression, Ratio, Choice, Cases or Filtered."""

NUMBERS = (int, Fraction, bool)
LISTS = (list, range)
VARYING = (Expression, Ratio)
_NUMERAL = re.compile(r"-?(0|[1-9][0-9]{0,99})(\.[0-9]{1,99})?")


@dataclass(frozen=True, eq=False)
class Cases:
    """One of several values of any kind, picked by the value of `selector`."""

    selector: Expression
    values: dict[Number, Value]

    @lazy
    def size(self) -> int:
        """How many values it picks among, with the cases inside it written out."""
        return sum(each.size if isinstance(each, Cases) else 1 for each in self.values.values())

    def each(self, change: Callable[[Value], Value]) -> "Cases":
        return Cases(self.selector, {key: change(value) for key, value in self.values.items()})


@dataclass(frozen=True, slots=True, eq=False)
class Filtered:
    """Items that each count only where a condition holds. It is no list: its length is unknown."""

    pairs: list[tuple[Condition | bool, Value]]


def options(choice: Choice) -> Cases:
    position, keys = position_and_keys(choice)
    return Cases(position, dict(enumerate(keys)))


def leaves(value: Value) -> Iterator[Value]:
    """Every value that it can take."""
    if isinstance(value, Choice):
        value = options(value)
    if isinstance(value, Cases):
        for case in value.values.values():
            yield from leaves(case)
    else:
        yield value


def number(value: Value) -> Any:
    """The value as a number, an expression or a ratio."""
    if type(value) in NUMBERS or isinstance(value, VARYING):
        return value
    if isinstance(value, Choice):
        value = options(value)
        if words := [key for key in value.values.values() if isinstance(key, str)]:
            name = repr(value.selector)
            raise ModelError(
                f"{name} is a choice, not a number: write {name} == {words[0]!r}, "
                f"or look it up, as in table[{name}]"
            )
    if isinstance(value, Cases):
        entries = {key: number(case) for key, case in value.values.items()}
        return selected(
            value.selector,
            {key: e if isinstance(e, VARYING) else exact(e) for key, e in entries.items()},
        )
    advice = ": write sum(...), or pick one with [...]" * isinstance(value, list | dict)
    raise ModelError(f"{described(value)} stands where a number is needed{advice}")


def condition(value: Value) -> Any:
    """The value as a condition, or as True or False. 1 and 0 serve too."""
    if isinstance(value, Condition):
        return value
    if type(value) in NUMBERS and value in (0, 1):
        return bool(value)
    if isinstance(value, Cases):
        return number(value.each(condition)) == 1
    advice = "all(...) or any(...)" if isinstance(value, list) else "a comparison such as x >= 1"
    raise ModelError(f"{described(value)} is not a condition: write {advice}")


def whole(value: Value, role: str) -> int:
    if type(value) in NUMBERS and value.denominator == 1:
        return int(value)
    raise ModelError(f"{role} must be a fixed whole number, not {described(value)}")


def sequence(value: Value) -> Any:
    """What a loop over it gives: a list's items or a table's keys."""
    if isinstance(value, LISTS):
        return value
    if isinstance(value, dict):
        return list(value)
    raise ModelError(f"{described(value)} stands where a list is needed")


def as_key(value: Value) -> Value:
    """TOML's keys are all text, so a numeral stands for its number."""
    if isinstance(value, str):
        return without_noise(exact(Decimal(value))) if _NUMERAL.fullmatch(value) else value
    if type(value) not in NUMBERS:
        raise ModelError(f"{described(value)} cannot be a key: write a number or a text")
    return value


def from_toml(value: Any, words: set[str], noise: NoiseFilter) -> Value:
    """A table's contents with exact numbers. Its texts and keys are added to `words`."""
    if isinstance(value, int):
        return within_digits(value)
    if isinstance(value, Decimal):
        return noise(exact(value))
    if isinstance(value, str):
        words.add(value)
        return value
    if isinstance(value, list):
        return [from_toml(item, words, noise) for item in value]
    if not isinstance(value, dict):
        raise ModelError(f"{value} is a date or a time: write a number, or a text in quotes")
    words.update(value)
    return keyed((key, from_toml(entry, words, noise)) for key, entry in value.items())


def keyed(pairs: Iterable[tuple[Value, Value]]) -> dict[Value, Value]:
    table = {}
    for written, entry in pairs:
        if (key := as_key(written)) in table:
            raise ModelError(f"the key {described(written)} is repeated: list it once")
        table[key] = entry
    return table


def label(value: Value) -> str:
    """A number or a text, as it stands in a name."""
    if isinstance(value, Fraction):
        return str(Decimal(value.numerator) / value.denominator)
    return str(value)


def described(value: Value) -> str:
    if isinstance(value, str):
        return f"{value[:40]!r}"
    if type(value) in NUMBERS:
        return label(value)[:40]
    if isinstance(value, Variable | Choice):
        return repr(value)
    if isinstance(value, Filtered):
        return 'a list whose "if" depends on variables (it suits only sum, any and all)'
    if isinstance(value, LISTS):
        return "a list"
    return "a table" if isinstance(value, dict) else "an expression of variables"


def advice(word: Value, known: Iterable[Value]) -> str:
    """The nearest of the known words, or else the first few of them."""
    names = [label(each) for each in islice(known, 20_000)]
    folded = {name.casefold()[:100]: name for name in names}
    if isinstance(word, str) and (near := get_close_matches(word.casefold()[:100], folded, n=1)):
        return did_you_mean(repr(word), repr(folded[near[0]]))
    listed = ", ".join(name[:40] for name in names[:12]) + ", ..." * (len(names) > 12)
    return f"write one of {listed}" if names else "there are none"
