"""What a float was before Python, PuLP or Pyomo worked it out: a short decimal, or a quotient.

A difference of large floats keeps their error, which may be far above its own last digit. It also
keeps their lowest bit, and that tells how large the error can be.
"""

from collections.abc import Collection
from fractions import Fraction
from itertools import pairwise
from math import floor, log10

from paretosat.model.noise import without_noise
from paretosat.model.numbers import Number, common_unit, decimal_places, exact, simplest

# Each of a few operations may have rounded by half of the lowest bit.
_BITS_OF_ERROR = 4
# With this limit on each test, one random float in about 10,000 is taken for a simple number.
_CHANCE = Fraction(1, 10**5)
# With so few bits it may be single-precision data, or meant as it is, like 1 + 2**-20.
_FEWEST_BITS = 25
# A double holds 15 digits, so a number that needs all of them was probably computed.
_DIGITS = 15
_LONG = 10 ** (_DIGITS - 1)
# The loosest that common solvers allow an integer to be off by.
INTEGRALITY = Fraction(1, 10**5)
# The share of a step by which a solver's tolerance lets a constraint be missed.
_FEASIBILITY = Fraction(1, 10**6)


def restored(value: float, *, fractions: bool) -> Number | None:
    """The simple number within the float's error, if that is unlikely to be chance."""
    above, below = value.as_integer_ratio()
    if below == 1 or above.bit_length() < _FEWEST_BITS or not _is_long(value, _DIGITS - 1):
        return None
    binary, error = Fraction(above, below), Fraction(_BITS_OF_ERROR, below)
    decimal = round(binary, floor(log10(below) - log10(2 * _BITS_OF_ERROR)) - 1)
    if (miss := abs(decimal - binary)) <= error and miss * 10 ** decimal_places(decimal) < _CHANCE:
        return simplest(decimal)
    if fractions:
        near = _first_convergent(above, below)
        if 0 < abs(near - binary) * near.denominator**2 < _CHANCE:
            return simplest(near)
    return None


def _is_long(value: float, digits: int) -> bool:
    return float(f"{value:.{digits}g}") != value


def _first_convergent(above: int, below: int) -> Fraction:
    """The first in the continued fraction of `above / below` that is within its error."""
    top, bottom, last_top, last_bottom = 1, 0, 0, 1
    while True:
        whole, rest = divmod(above, below)
        top, last_top = whole * top + last_top, top
        bottom, last_bottom = whole * bottom + last_bottom, bottom
        if rest <= _BITS_OF_ERROR * bottom:  # It is off by `rest / bottom` of the lowest bit.
            return Fraction(top, bottom)
        above, below = below, rest


def exact_difference(left: float, difference: float) -> Number | None:
    """`left - right` in decimals, if a short `right` gives this difference in floats."""
    meant = restored(left, fractions=False) or without_noise(exact(left))
    if _is_long(float(meant), _DIGITS):
        return None
    rights = (float(f"{left - difference:.{digits}g}") for digits in range(1, _DIGITS + 1))
    right = next((each for each in rights if left - each == difference), None)
    return None if right is None else simplest(meant - exact(right))


def has_simple_ratios(weights: Collection[Number]) -> bool:
    """Whether they are whole multiples of one unit, with fewer digits than a computed float."""
    most: Number = _LONG * common_unit(weights)
    return all(_size(weight) <= most for weight in weights)


def hides_a_ratio(weights: Collection[Number]) -> bool:
    """Whether two that are next in size only just miss a simple ratio, as pi / 3 and pi / 6 may."""
    if has_simple_ratios(weights):
        return False
    sizes = sorted(set(map(_size, weights)))
    ratios = (Fraction(small) / large for small, large in pairwise(sizes))
    return any(without_noise(ratio, in_constraint=True) != ratio for ratio in ratios)


def _size(value: Number) -> Number:
    return max(value, -value)


def just_missed(limit: Number, step: Number) -> Number | None:
    """The multiple of `step` that is above this upper limit by what may be only noise."""
    beyond = (limit // step + 1) * step
    miss = Fraction(beyond - limit)
    if miss * 100 > step:
        return None
    if miss.numerator == 1 and str(miss.denominator).rstrip("0") == "1":
        return None  # A margin such as 1e-6 is the usual way to write a strict inequality.
    if miss <= _FEASIBILITY * min(1, step):
        return simplest(beyond)
    if limit.denominator == 1 or _size(limit) > _LONG:
        return None
    _, below = float(limit).as_integer_ratio()
    return simplest(beyond) if miss * below <= _BITS_OF_ERROR else None
