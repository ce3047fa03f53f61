"""A linear program as a file states it. A limit of None is no limit."""

import logging
import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache

from paretosat.errors import InputError
from paretosat.formats.sizes import check_sizes
from paretosat.limits import MOST_DIGITS
from paretosat.model.numbers import Number, exact

Terms = dict[str, Number]
"""The coefficient of each variable, by its name."""

NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
INFINITIES = ("inf", "infinity")
_SIGNED = re.compile(f"[-+]?{NUMBER}")


@dataclass(slots=True)
class Column:
    place: str
    low: Number | None
    high: Number | None = None
    integer: bool = False

    def narrow(self, low: Number | None, high: Number | None) -> None:
        if low is not None:
            self.low = low if self.low is None else max(low, self.low)
        if high is not None:
            self.high = high if self.high is None else min(high, self.high)


@dataclass(slots=True)
class Row:
    """`low <= terms <= high`. With a `switch`, only where that variable has that value."""

    name: str | None
    place: str
    terms: Terms
    low: Number | None
    high: Number | None
    switch: tuple[str, int] | None = None

    def shift(self, constant: Number) -> None:
        """Take account of a constant that stands beside the terms."""
        self.low = None if self.low is None else self.low - constant
        self.high = None if self.high is None else self.high - constant


@dataclass(slots=True)
class Objective:
    """`ranked` says that the file gives it a priority, a weight or a tolerance."""

    name: str | None
    place: str
    maximize: bool
    terms: Terms = field(default_factory=dict)
    constant: Number = 0
    ranked: bool = False
    weight: Number = 1


@dataclass(slots=True)
class Program:
    """`name` is the file's, and a `place` is where in it a thing first stands."""

    name: str
    columns: dict[str, Column] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    objectives: list[Objective] = field(default_factory=list)

    def add_column(self, name: str, column: Column) -> Column:
        self.columns[name] = column
        check_sizes(self.name, variables=len(self.columns))
        return column

    def add_row(self, row: Row) -> None:
        self.rows.append(row)
        check_sizes(self.name, constraints=len(self.rows))

    def error(self, place: str, cause: str) -> InputError:
        return InputError(f"{self.name}, {place}: {cause}")

    def warn(self, message: str) -> None:
        logging.getLogger("paretosat").warning("%s: %s", self.name, message)


@lru_cache(maxsize=4096)
def number(word: str) -> Number | None:
    """The exact value of a decimal numeral; None if it is none, or has over 1,000 digits."""
    if len(word) > MOST_DIGITS or not _SIGNED.fullmatch(word):
        return None
    try:
        return exact(Decimal(word))
    except (ArithmeticError, InputError):
        return None
