"""Exact polynomials in named variables."""

from collections.abc import Iterable

from paretosat.errors import ModelError
from paretosat.model.limits import MOST_NONZEROS
from paretosat.model.numbers import Number, simplest, within_digits

Polynomial = dict[tuple[str, ...], Number]
"""The coefficient, never 0, of each sorted product of names. The empty product is the constant."""


def constant(value: Number) -> Polynomial:
    return {(): value} if value else {}


def is_constant(polynomial: Polynomial) -> bool:
    return not any(polynomial)


def total(parts: Iterable[Polynomial]) -> Polynomial:
    summed: Polynomial = {}
    for part in parts:
        if summed.keys().isdisjoint(part.keys()):  # Far quicker, for a long running total.
            summed.update(part)
            continue
        for names, weight in part.items():
            if both := summed.get(names, 0) + weight:
                summed[names] = simplest(both)
            else:
                del summed[names]
    return summed


def product(left: Polynomial, right: Polynomial) -> Polynomial:
    if len(left) * len(right) > MOST_NONZEROS:
        raise ModelError(f"multiplied out, it passes the limit of {MOST_NONZEROS:,} terms")
    return total(
        {tuple(sorted(names + others)): simplest(within_digits(weight * factor))}
        for names, weight in left.items()
        for others, factor in right.items()
    )


def linear_terms(polynomial: Polynomial) -> dict[str, Number]:
    return {names[0]: weight for names, weight in polynomial.items() if len(names) == 1}


def products(polynomial: Polynomial) -> Polynomial:
    return {names: weight for names, weight in polynomial.items() if len(names) > 1}
