"""What a user prefers among the points of a front: weights, an order, or a reference point."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from reprlib import repr as brief
from typing import Any

from paretosat.errors import InputError, ModelError
from paretosat.model.numbers import exact

Numbers = str | Iterable[Any]
"""One for each objective: "2,1,1", a sequence, or a mapping from the objectives' names."""

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,4})?", re.ASCII)


def read_weights(given: Numbers, names: Sequence[str]) -> tuple[Fraction, ...]:
    """None is negative, not all are zero, and each is a finite decimal."""
    weights = read_numbers(given, names, "weights")
    for name, weight in zip(names, weights, strict=True):
        if weight < 0:
            raise InputError(
                f"weights: that of {name!r} is negative; write 0 or more,"
                " as a minimised objective already counts against the sum"
            )
    if not any(weights):
        raise InputError("weights: all are 0; make at least one of them positive")
    return weights


def read_numbers(given: Numbers, names: Sequence[str], option: str) -> tuple[Fraction, ...]:
    if isinstance(given, Mapping):
        placed = {_place(name, names, option): value for name, value in given.items()}
        entries = [placed[place] for place in sorted(placed)]
    else:
        entries = given.split(",") if isinstance(given, str) else _listed(given, option)
    numbers = tuple(_number(entry, option) for entry in entries)
    if len(numbers) != len(names):
        raise InputError(
            f"{option}: {len(numbers)} given and {len(names)} needed,"
            f" one for each of {_known(names)}, with commas between them"
        )
    return numbers


def read_order(given: str | Iterable[str], names: Sequence[str]) -> tuple[int, ...]:
    """The places of the objectives named, most important first. Some may be left out."""
    entries = _split(given, names) if isinstance(given, str) else _listed(given, "order")
    if not entries:
        raise InputError(f"order: name at least one of {_known(names)}")
    order = tuple(_place(entry, names, "order") for entry in entries)
    for place in order:
        if order.count(place) > 1:
            raise InputError(f"order: {names[place]!r} is named twice")
    return order


def _split(text: str, names: Sequence[str]) -> list[str]:
    """At commas, except those within a name."""
    parts, entries = text.split(","), []
    while parts:
        longest_first = range(len(parts), 0, -1)
        size = next((n for n in longest_first if ",".join(parts[:n]).strip() in names), 1)
        entries.append(",".join(parts[:size]).strip())
        del parts[:size]
    return entries


def _listed(given: object, option: str) -> list[Any]:
    if not isinstance(given, Iterable) or isinstance(given, Set | bytes):
        raise InputError(f"{option}: expected a list, or text with commas, not {brief(given)}")
    return list(given)


def _place(name: object, names: Sequence[str], option: str) -> int:
    if name not in names:
        raise InputError(
            f"{option}: no objective is named {brief(name)}; there are {_known(names)}"
        )
    return names.index(name)


def _number(entry: object, option: str) -> Fraction:
    if isinstance(entry, str):
        if not _NUMBER.fullmatch(entry.strip()):
            raise InputError(f"{option}: {brief(entry)} is not a number; write, say, 2,0.5")
        entry = Decimal(entry.strip())
    try:
        return Fraction(exact(entry))
    except ModelError as error:
        raise InputError(f"{option}: {error}") from None


def _known(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names))
