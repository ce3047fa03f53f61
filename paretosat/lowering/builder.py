"""A problem while it is being written, by the lowering or by a pass."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import gcd

from paretosat.lowering.problem import (
    Clause,
    Linear,
    Lookup,
    Maximum,
    Piecewise,
    Problem,
    Product,
    Row,
    Terms,
)

Poll = Callable[[], object]
"""Called often in long loops. It raises to stop the work."""

SMALL_DOMAIN = 256
"""A variable with no more values than this is worth a table entry, or a 0/1 variable, for each."""


def never_stop() -> None:
    """The poll of work that has no deadline."""


def combined(summands: Iterable[tuple[int, Linear]], constant: int = 0) -> Linear:
    """The sum of `weight * linear` over the summands, and a constant."""
    terms: dict[int, int] = {}
    for weight, linear in summands:
        constant += weight * linear.constant
        for variable, coefficient in linear.terms:
            terms[variable] = terms.get(variable, 0) + weight * coefficient
    return Linear(tuple(sorted(term for term in terms.items() if term[1])), constant)


def difference(left: Linear, right: Linear) -> Linear:
    return combined([(1, left), (-1, right)])


def alone(variable: int) -> Linear:
    return Linear(((variable, 1),))


class Builder:
    """Starts as a copy of a problem's variables and constraints."""

    def __init__(self, problem: Problem) -> None:
        self._start = problem
        self.bounds = list(problem.bounds)
        self.rows: list[Row] = list(problem.rows)
        self.clauses: list[Clause] = list(problem.clauses)
        self.all_different = list(problem.all_different)
        self.lookups: list[Lookup] = list(problem.lookups)
        self.products: list[Product] = list(problem.products)
        self.maxima: list[Maximum] = list(problem.maxima)
        self.piecewise: list[Piecewise] = list(problem.piecewise)

    def finish(self) -> Problem:
        return replace(
            self._start,
            bounds=tuple(self.bounds),
            rows=tuple(self.rows),
            clauses=tuple(self.clauses),
            all_different=tuple(self.all_different),
            lookups=tuple(self.lookups),
            products=tuple(self.products),
            maxima=tuple(self.maxima),
            piecewise=tuple(self.piecewise),
        )

    def variable(self, low: int = 0, high: int = 1) -> int:
        self.bounds.append((low, high))
        return len(self.bounds) - 1

    def domain(self, variable: int) -> range:
        low, high = self.bounds[variable]
        return range(low, high + 1)

    def size(self, variable: int) -> int:
        low, high = self.bounds[variable]
        return high - low + 1

    def span(self, linear: Linear) -> tuple[int, int]:
        least = greatest = linear.constant
        bounds = self.bounds
        for variable, coefficient in linear.terms:
            low, high = bounds[variable]
            if coefficient < 0:
                low, high = high, low
            least += coefficient * low
            greatest += coefficient * high
        return least, greatest

    def clause(self, literals: Iterable[int], condition: int | None = None) -> None:
        distinct = dict.fromkeys(literals if condition is None else (~condition, *literals))
        if not any(~literal in distinct for literal in distinct):
            self.clauses.append(tuple(distinct))

    def row(
        self, linear: Linear, low: int | None, high: int | None, condition: int | None = None
    ) -> None:
        """Add `low <= linear <= high` in lowest terms, unless the bounds alone settle it."""
        least, greatest = self.span(linear)
        if (low is None or low <= least) and (high is None or greatest <= high):
            return
        if (low is not None and low > greatest) or (high is not None and high < least):
            self.clause((), condition)
            return
        terms: Terms = linear.terms
        constant, coefficients = linear.constant, [coefficient for _, coefficient in terms]
        divisor = gcd(*coefficients)
        if low is None and coefficients[0] < 0 and max(coefficients) < 0:
            # Restore the signs, so that a row written as `sum >= n` keeps that form.
            assert high is not None
            terms = tuple(sorted([(variable, -coefficient) for variable, coefficient in terms]))
            constant, low, high = -constant, -high, None
        if divisor > 1:
            terms = tuple([(variable, coefficient // divisor) for variable, coefficient in terms])
        low = None if low is None else -((constant - low) // divisor)
        high = None if high is None else (high - constant) // divisor
        if low is not None and high is not None and low > high:
            self.clause((), condition)
        else:
            self.rows.append(Row(terms, low, high, condition))

    def at_most_zero(self, linear: Linear) -> int:
        """A new literal that is true exactly when `linear <= 0`."""
        literal = self.variable()
        self.row(linear, None, 0, literal)
        self.row(linear, 1, None, ~literal)
        return literal
