"""Exact numbers: held as int or Fraction, shown as int or Decimal."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm
from numbers import Integral, Real
from reprlib import repr as brief
from typing import Any

from paretosat.errors import ModelError
from paretosat.model.limits import MOST_DIGITS

Number = int | Fraction

_UNROUNDED = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)
_TOO_LARGE = 10 ** (MOST_DIGITS + 1)
_INT = frozenset([int])
_ANY_FRACTION = ContextVar("any_fraction", default=False)


@contextmanager
def any_fractions() -> Iterator[None]:
    """Lets `exact` take a third. Only for constraints: other numbers are shown, as decimals."""
    token = _ANY_FRACTION.set(True)
    try:
        yield
    finally:
        _ANY_FRACTION.reset(token)


def exact(value: Any) -> Number:
    """The number that `value` shows: the float 0.1 is one tenth. A whole number is an int."""
    if type(value) is int:
        return value
    if isinstance(value, float):
        return _from_decimal(Decimal(float.__repr__(value)))
    if isinstance(value, Decimal):
        return _from_decimal(value)
    if isinstance(value, Fraction):
        if not _ANY_FRACTION.get():
            decimal_places(value)
        return simplest(value)
    if isinstance(value, Integral) or is_truth_value(value):
        return int(value)
    if isinstance(value, Real):
        return _from_decimal(Decimal(str(value)))
    if getattr(value, "shape", None) == () and value.dtype.kind in "iuf":
        return exact(value[()])
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        raise ModelError(
            f"a {type(value).__name__} stands where one number is needed: "
            "write sum(...) or ps.dot(numbers, variables), or take its items one at a time"
        )
    raise ModelError(f"{brief(value)} is not a number: write an int, a float or a Decimal")


def is_truth_value(value: Any) -> bool:
    """Whether this is True or False, Python's or NumPy's."""
    return isinstance(value, bool) or (
        getattr(value, "shape", None) == () and value.dtype.kind == "b"
    )


def _from_decimal(value: Decimal) -> Number:
    if not value.is_finite():
        raise ModelError(f"{value} is not a finite number: write a finite one, or leave it out")
    # 1e999999999 is short to write, and would take all the memory to hold exactly.
    if value and abs(value.adjusted()) > MOST_DIGITS:
        raise ModelError(f"{value:.3e} has over {MOST_DIGITS} digits: write it in other units")
    if len(value.as_tuple().digits) > 2 * MOST_DIGITS:
        raise too_many_digits()
    numerator, denominator = value.as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def within_digits(value: Number) -> Number:
    """The value itself. Products are passed through here, as each may double the digits."""
    if abs(value.numerator) >= _TOO_LARGE or value.denominator >= _TOO_LARGE:
        raise too_many_digits()
    return value


def too_many_digits() -> ModelError:
    return ModelError(f"a number, a product or a power passes the limit of {MOST_DIGITS:,} digits")


def simplest(value: Number) -> Number:
    return value.numerator if value.denominator == 1 else value


def over_one_denominator(values: Collection[Number]) -> tuple[tuple[int, ...], int]:
    """Their numerators over the least common denominator, and that denominator."""
    if _INT.issuperset(map(type, values)):
        return tuple(values), 1  # type: ignore[arg-type]
    ratios = [value.as_integer_ratio() for value in values]
    common = lcm(*{below for _, below in ratios})
    return tuple([above * (common // below) for above, below in ratios]), common


@lru_cache(maxsize=2**16)
def quotient(above: Number, below: int) -> Number:
    """Remembered, as a file repeats its decimals, and fractions are large and slow to make."""
    return simplest(Fraction(above, below))


def common_unit(values: Iterable[Number]) -> Number:
    """The largest number of which all are whole multiples, or 0 if all are 0."""
    distinct = set(values)
    numerator = gcd(*[value.numerator for value in distinct])
    denominator = lcm(*[value.denominator for value in distinct])
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def decimal_places(value: Number) -> int:
    """How many digits follow the decimal point."""
    rest, places = value.denominator, 0
    while (factor := gcd(rest, 10)) > 1:
        rest //= factor
        places += 1
    if rest > 1:
        raise ModelError(
            f"{value} is not a finite decimal: multiply through by {rest}, or write it rounded"
        )
    return places


def in_decimals(row: Sequence[Number]) -> list[Number]:
    """The numbers of a constraint, times the least integer that makes them finite decimals."""
    common = lcm(*{value.denominator for value in row})
    factor = common // gcd(common, 10 ** common.bit_length())
    return list(row) if factor == 1 else [simplest(value * factor) for value in row]


def shifted(digits: int, places: int) -> Decimal:
    """`digits / 10**places`, without trailing zeros, whatever the Decimal context."""
    while places and digits % 10 == 0:
        digits //= 10
        places -= 1
    return Decimal(digits).scaleb(-places, _UNROUNDED)


def as_decimal(value: Number) -> int | Decimal:
    if value.denominator == 1:
        return value.numerator
    places = decimal_places(value)
    return shifted(value.numerator * 10**places // value.denominator, places)


def is_decimal(value: Number) -> bool:
    return pow(10, value.denominator.bit_length(), value.denominator) == 0


def as_text(value: Number) -> str:
    """As a decimal if it is a finite one, else as a fraction."""
    return str(as_decimal(value) if is_decimal(value) else value)
