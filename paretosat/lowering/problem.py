"""What a base solver is given: bounded integers, and objectives that are minimised and integral.

A variable is its index. A literal is a 0/1 variable `v`, or its negation `~v`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from paretosat.lazy import lazy
from paretosat.model.opaque import Opaque
from paretosat.model.pieces import Pieces

Terms = tuple[tuple[int, int], ...]
"""A weighted sum, as (variable, coefficient): no variable twice, no coefficient zero."""

Vector = tuple[int, ...]
"""One integer for each objective: a point, the corner of a box, or weights."""

Clause = tuple[int, ...]
"""Literals, of which at least one is true. The empty clause cannot be met."""


@dataclass(frozen=True, slots=True)
class Linear:
    terms: Terms
    constant: int = 0


@dataclass(frozen=True, slots=True)
class Row:
    """`low <= terms <= high`, where None is no limit. With a condition, only if it is true."""

    terms: Terms
    """A weighted sum, as (variable, coefficient). A variable is its index."""
    low: int | None
    high: int | None
    condition: int | None = None
    """A literal: a 0/1 variable `v`, or its negation `~v`."""


@dataclass(frozen=True, slots=True)
class Lookup:
    """`target == table[index - lowest value of index]`. The table covers the whole domain."""

    target: int
    index: int
    table: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Product:
    """`target == left * right`."""

    target: int
    left: Linear
    right: Linear


@dataclass(frozen=True, slots=True)
class Maximum:
    """`target == max(operands)`."""

    target: int
    operands: tuple[Linear, ...]


@dataclass(frozen=True, slots=True)
class Piecewise:
    """The arguments lie in one of the pieces, and `target` is that piece's value there."""

    target: int
    arguments: tuple[int, ...]
    pieces: Pieces


@dataclass(frozen=True, slots=True)
class Solution:
    """A point, and the values of the user's variables that reach it."""

    point: Vector
    values: tuple[int, ...]


@dataclass(frozen=True)
class Problem:
    """What a base solver is given: bounded integers, and objectives to minimise.

    The first `decisions` variables are the user's; their values settle all the others.
    `linearise` leaves no constraints but `rows` and `clauses`.

    A variable in `definitions` was replaced by a sum of others, none of them defined. It stands
    nowhere else, its bounds are one value, and `solution` fills it in.
    """

    bounds: tuple[tuple[int, int], ...]
    decisions: int
    objectives: tuple[Terms, ...]
    rows: tuple[Row, ...] = ()
    clauses: tuple[Clause, ...] = ()
    """In each, at least one literal is true."""
    all_different: tuple[tuple[Linear, ...], ...] = ()
    lookups: tuple[Lookup, ...] = ()
    products: tuple[Product, ...] = ()
    maxima: tuple[Maximum, ...] = ()
    definitions: tuple[tuple[int, Linear], ...] = ()
    opaque: Opaque | None = None
    """An adopted CP-SAT model. No back end but `cpsat` is given one."""
    piecewise: tuple[Piecewise, ...] = ()

    def span(self, terms: Terms) -> tuple[int, int]:
        """The least and greatest value of a sum, by the variables' bounds alone."""
        least = greatest = 0
        for variable, coefficient in terms:
            low, high = self.bounds[variable]
            least += coefficient * (low if coefficient > 0 else high)
            greatest += coefficient * (high if coefficient > 0 else low)
        return least, greatest

    @lazy
    def sizes(self) -> list[int]:
        """How far from zero each variable can be, and at least 1."""
        return [max(1, -low, high) for low, high in self.bounds]

    @lazy
    def lowest(self) -> Vector:
        """No solution is below this in any objective."""
        return tuple(self.span(terms)[0] for terms in self.objectives)

    @lazy
    def highest(self) -> Vector:
        """The box that holds every solution."""
        return tuple(self.span(terms)[1] for terms in self.objectives)

    def solution(self, values: Sequence[int]) -> Solution:
        """The solution that these values, one for each variable, stand for."""
        decided = list(values[: self.decisions])
        for variable, linear in self.definitions:
            decided[variable] = linear.constant + total(linear.terms, values)
        return Solution(tuple(total(terms, values) for terms in self.objectives), tuple(decided))


def total(terms: Terms, values: Sequence[int]) -> int:
    return sum([coefficient * values[variable] for variable, coefficient in terms])
