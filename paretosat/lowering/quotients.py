"""Rounded quotients and remainders as rows, given the product of the quotient and the divisor."""

from collections.abc import Callable
from fractions import Fraction

from paretosat.lowering.builder import Builder, alone, combined, difference
from paretosat.lowering.problem import Linear
from paretosat.model.expressions import DivisionKind
from paretosat.model.numbers import Number


def divided(kind: DivisionKind, dividend: Number, divisor: Number) -> Number:
    if not divisor:
        return 0
    quotient, rest = divmod(dividend, divisor)
    if kind == "nearest":
        return quotient + ((Fraction(2 * rest, divisor), quotient % 2) > (1, 0))
    return quotient if kind == "floor" else rest


def quotient_span(builder: Builder, dividend: Linear, divisor: Linear) -> tuple[int, int]:
    """Whole bounds on the fraction wherever the divisor, which is never negative, is not 0."""
    negated = combined([(-1, dividend)])
    return -_ceiling(builder, negated, divisor), _ceiling(builder, dividend, divisor)


def _ceiling(builder: Builder, dividend: Linear, divisor: Linear) -> int:
    """Bisects on `dividend <= bound * divisor`, which sees that a mean stays among its items."""
    least, greatest = builder.span(dividend)
    ends = [max(1, end) for end in builder.span(divisor)]
    low, high = min(least // end for end in ends), max(-(-greatest // end) for end in ends)
    while low < high:
        middle = (low + high) // 2
        if builder.span(combined([(1, dividend), (-middle, divisor)]))[1] <= 0:
            high = middle
        else:
            low = middle + 1
    return high


def write_quotient(
    builder: Builder,
    operands: tuple[Linear, Linear],
    nonzero: int | None,
    times_divisor: Callable[[int], Linear],
    *,
    nearest: bool,
) -> int:
    """A variable for the quotient by a divisor that is never negative.

    `nonzero` is the literal for a divisor above 0, or None if it always is.
    """
    dividend, divisor = operands
    low, high = quotient_span(builder, dividend, divisor)
    if nonzero is not None:
        low, high = min(low, 0), max(high, 0)
    quotient = builder.variable(low, high)
    if nonzero is not None:
        builder.row(alone(quotient), 0, 0, ~nonzero)
    rest = difference(dividend, times_divisor(quotient))
    if not nearest:
        builder.row(rest, 0, None, nonzero)
        builder.row(difference(divisor, rest), 1, None, nonzero)
        return quotient
    # An even quotient may be a whole half away from the fraction, and an odd one only less.
    half, odd = alone(builder.variable(low // 2, high // 2)), alone(builder.variable())
    builder.row(combined([(2, half), (1, odd), (-1, alone(quotient))]), 0, 0)
    for side in 2, -2:
        builder.row(combined([(1, divisor), (side, rest), (-1, odd)]), 0, None, nonzero)
    return quotient
