"""A program as a file states it: linear rows, and what solvers add to them.

A limit of None is no limit.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm
from typing import Literal

from paretosat.errors import LOG, InputError
from paretosat.formats.sizes import check_sizes
from paretosat.formats.text import quoted
from paretosat.model.limits import MOST_DIGITS
from paretosat.model.noise import NoiseFilter
from paretosat.model.numbers import Number, as_decimal, exact, is_decimal, quotient, simplest

Terms = dict[str, Number]
"""The coefficient of each variable, by its name."""

Products = dict[tuple[str, str], Number]
"""The coefficient of each product of two variables."""

Link = Literal["->", "<-", "<->", "or"]
"""How a row's switch and the row are joined."""

FUNCTIONS = ("MAX", "MIN", "ABS", "AND", "OR")
IGNORED_CUTS = "user cuts are left out, as they are meant to remove no solution"
NOISY_DIGITS = 15
"""A number with fewer digits than this is never treated as float noise."""

NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
INFINITIES = ("inf", "infinity")
_NEAR_ZERO_INVERSE = 10**12  # A long number below 1e-12 is likely to be what rounding left of a 0.
_SHORT_NUMERAL = 100  # A shorter one with no exponent cannot pass the limit on digits.
_SIGNED = re.compile(f"[-+]?{NUMBER}")


@dataclass(slots=True)
class InputColumn:
    place: str
    low: Number | None
    high: Number | None = None
    integer: bool = False

    def narrow(self, low: Number | None, high: Number | None) -> None:
        if low is not None:
            self.low = low if self.low is None else max(low, self.low)
        if high is not None:
            self.high = high if self.high is None else min(high, self.high)

    def make_binary(self) -> None:
        self.integer = True
        self.narrow(0, 1)


@dataclass(slots=True)
class InputRow:
    """`low <= terms / denominator <= high`.

    A `switch` is a variable and a value. With one, the constraint is `switch link row`.
    """

    name: str | None
    place: str
    terms: Terms
    low: Number | None
    high: Number | None
    switch: tuple[str, int] | None = None
    link: Link = "->"
    products: Products | None = None
    constant: Number = 0
    """What the file wrote beside the terms. It is already moved into the limits."""
    denominator: int = 1
    """Unless it is 1, the terms are integers and there are no products. Fractions are slow."""

    def unscale(self) -> None:
        """Make the denominator 1."""
        if (below := self.denominator) != 1:
            self.terms = {name: quotient(above, below) for name, above in self.terms.items()}
            self.denominator = 1

    def inequalities(self) -> Iterator[tuple[int, Number]]:
        """For each side, a sign and a limit: `sign * terms <= limit`."""
        if self.high is not None:
            yield 1, simplest(self.high * self.denominator)
        if self.low is not None:
            yield -1, simplest(-self.low * self.denominator)

    def shift(self, constant: Number) -> None:
        """Move a constant from beside the terms into the limits."""
        self.low = None if self.low is None else self.low - constant
        self.high = None if self.high is None else self.high - constant

    def numbers(self) -> list[Number]:
        """Its own, or numbers with the same common denominator."""
        weights = [*self.terms.values(), *(self.products or {}).values()]
        if self.denominator != 1:
            weights = [Fraction(gcd(*map(int, weights)), self.denominator)]
        return [self.low or 0, self.high or 0, *weights]

    def make_whole(self) -> None:
        """Multiply through by the denominators, as a model takes no fraction such as a third."""
        self.unscale()
        products = self.products or {}
        scale = lcm(*{value.denominator for value in self.numbers()})
        self.terms = {name: int(weight * scale) for name, weight in self.terms.items()}
        self.products = {pair: int(weight * scale) for pair, weight in products.items()} or None
        self.low = None if self.low is None else int(self.low * scale)
        self.high = None if self.high is None else int(self.high * scale)


@dataclass(slots=True)
class OrderedSet:
    """At most `size` of the variables are not 0, and those are neighbours by weight."""

    name: str | None
    place: str
    size: int
    weights: Terms = field(default_factory=dict)


@dataclass(slots=True)
class General:
    """`resultant = function(operands, constants)`, for one of `FUNCTIONS`."""

    name: str | None
    place: str
    function: str
    resultant: str = ""
    operands: list[str] = field(default_factory=list)
    constants: list[Number] = field(default_factory=list)


@dataclass(slots=True)
class InputObjective:
    """`ranked` says that the file gives it a priority, a weight or a tolerance."""

    name: str | None
    place: str
    maximize: bool
    terms: Terms = field(default_factory=dict)
    constant: Number = 0
    ranked: bool = False
    weight: Number = 1
    products: Products | None = None


@dataclass(slots=True)
class InputProgram:
    """The contents of a file. `name` is its name, and a `place` is a position in it."""

    name: str
    columns: dict[str, InputColumn] = field(default_factory=dict)
    rows: list[InputRow] = field(default_factory=list)
    objectives: list[InputObjective] = field(default_factory=list)
    sets: list[OrderedSet] = field(default_factory=list)
    generals: list[General] = field(default_factory=list)
    noise: NoiseFilter = field(default_factory=NoiseFilter)
    has_fractions: bool = False
    """Whether removing noise has given a number that is not a finite decimal."""
    near_zero: Number = 0
    """The first tiny number with many digits, such as 0.1 + 0.2 - 0.3. It is kept as written."""

    def denoised(self, value: Number, *, in_constraint: bool) -> Number:
        """A number of the file, without its float noise."""
        value = self.noise(value, in_constraint=in_constraint)
        above, below = value.as_integer_ratio()
        if in_constraint and not self.near_zero and abs(above) * _NEAR_ZERO_INVERSE < below:
            self.near_zero = value
        self.has_fractions = self.has_fractions or not is_decimal(value)
        return value

    def warn_of_noise(self) -> None:
        self.noise.warn(self.name)
        if self.near_zero:
            self.warn(
                f"{Decimal(as_decimal(self.near_zero)):.16g} is read as written; "
                "if it is float noise, write 0 in its place"
            )

    def add_member(self, members: OrderedSet, name: str, weight: Number) -> None:
        if name in members.weights:
            raise self.error(members.place, f"{quoted(name)} is given twice in this set")
        members.weights[name] = weight

    def add_semi(self, name: str, low: Number | None, high: Number | None) -> None:
        """The variable is 0, or from `low` to `high`."""
        column = self.columns[name]
        self.add_row(
            InputRow(f"bounds of {name}", column.place, {name: 1}, low, high, (name, 0), "or")
        )
        column.narrow(None if low is None else min(low, 0), None if high is None else max(high, 0))

    def allow_zero(self, name: str) -> None:
        """Make the variable semi-continuous: 0, or within the bounds that it has now."""
        column = self.columns[name]
        low, high, column.low, column.high = column.low, column.high, None, None
        self.add_semi(name, low, high)

    def rows_and_objectives(self) -> list[InputRow | InputObjective]:
        return [*self.objectives, *self.rows]

    def nonlinear_names(self) -> set[str]:
        """The variables in products, switches, ordered sets and general constraints."""
        parts = self.rows_and_objectives()
        names = {name for part in parts for pair in part.products or () for name in pair}
        names.update(row.switch[0] for row in self.rows if row.switch)
        names.update(*(each.weights for each in self.sets))
        names.update(*((each.resultant, *each.operands) for each in self.generals))
        return names

    def add_column(self, name: str, column: InputColumn) -> InputColumn:
        self.columns[name] = column
        check_sizes(self.name, variables=len(self.columns))
        return column

    def add_row(self, row: InputRow) -> None:
        self.rows.append(row)
        check_sizes(self.name, constraints=len(self.rows))

    def error(self, place: str, cause: str) -> InputError:
        return InputError(f"{self.name}, {place}: {cause}")

    def warn(self, message: str) -> None:
        LOG.warning("%s: %s", self.name, message)


def add_product(products: Products, left: str, right: str, weight: Number) -> None:
    pair = min(left, right), max(left, right)
    products[pair] = products.get(pair, 0) + weight


@lru_cache(maxsize=4096)
def number(word: str) -> Number | None:
    """The exact value of a decimal numeral; None if it is none, or has over 1,000 digits."""
    if len(word) > MOST_DIGITS or not _SIGNED.fullmatch(word):
        return None
    if len(word) < _SHORT_NUMERAL and "e" not in word and "E" not in word:
        whole, _, places = word.partition(".")
        return simplest(Fraction(int(whole + places), 10 ** len(places))) if places else int(whole)
    try:
        return exact(Decimal(word))
    except (ArithmeticError, InputError):
        return None
