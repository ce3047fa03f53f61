"""Float noise: the digits that a tool adds when it prints 0.1 as 0.10000000000000001."""

import sys
from bisect import bisect
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from paretosat.errors import LOG
from paretosat.model.numbers import Number, as_text, exact, simplest

_TOLERANCE = Fraction(1, 10**12)
_LARGEST_DENOMINATOR = 100  # With larger ones, some fraction would be near many a number by chance.
# Within this many powers of two from 1, a double has its full precision.
_FLOAT_EXPONENTS = 1000
# Up to this size, the tolerance on both sides of a fraction is narrower than a cell.
_CELLS, _CLEAR_UP_TO = 2**16, 1e6


def without_noise(value: Number, *, in_constraint: bool = False) -> Number:
    """The number that `value` was meant to be, or `value` itself.

    Only a non-integer of 15 significant digits or more changes, and it becomes the first of: a
    decimal of 12 digits that is the same double; a decimal of 8 digits within 1e-12 of it,
    relatively; `in_constraint`, a fraction that close with a denominator of at most 100.
    """
    above, below = value.as_integer_ratio()
    if below == 1:
        return value
    if abs(above.bit_length() - below.bit_length()) < _FLOAT_EXPONENTS:
        double = above / below
        if float(short := f"{double:.12g}") == double:
            return simplest(Fraction(Decimal(short)))
        if _is_far_from_simple(abs(double)):
            return value
    return _exactly_without_noise(value, in_constraint)


def noise_suspects(digits: Iterable[str], values: Iterable[float]) -> list[int]:
    """Given all the digits of some numbers, the places of those that are tiny or may be noise.

    It rules out nearly all random numbers, in a small part of the time of `without_noise`.
    """
    cells = _cells_near_fractions()
    return [
        place
        for place, (text, value) in enumerate(zip(digits, values, strict=True))
        if "000" in text
        or "999" in text
        or cells[int(value % 1 * _CELLS)]
        or abs(value) > _CLEAR_UP_TO
        if _is_suspect(text.lstrip("+-0"), abs(value))
    ]


def _is_suspect(digits: str, size: float) -> bool:
    """Near a decimal of 8 or 12 digits, a number goes on with three zeros or three nines."""
    if size < 1 / _CLEAR_UP_TO:
        return True
    runs = "000", "999"
    return len(digits) >= 15 and (
        digits[8:11] in runs or digits[12:15] in runs or not _is_far_from_fractions(size)
    )


def _is_far_from_simple(size: float) -> bool:
    """Whether no short decimal or fraction is within twice the tolerance, which covers rounding."""
    return abs(float(f"{size:.8g}") - size) > 2e-12 * size and _is_far_from_fractions(size)


def _is_far_from_fractions(size: float) -> bool:
    room, part, fractions = 2e-12 * size, size % 1, _simple_fractions()
    after = bisect(fractions, part)
    return min(part - fractions[after - 1], fractions[after] - part) > room


@cache
def _cells_near_fractions() -> bytearray:
    """For each of many equal cells from 0 to 1, whether a simple fraction is in it or close by."""
    cells, room = bytearray(_CELLS + 1), 2e-12 * _CLEAR_UP_TO
    for fraction in _simple_fractions():
        cells[int((fraction - room) * _CELLS)] = cells[int((fraction + room) * _CELLS)] = True
    return cells


@cache
def _simple_fractions() -> list[float]:
    denominators = range(1, _LARGEST_DENOMINATOR + 1)
    return sorted({above / below for below in denominators for above in range(below + 1)})


@lru_cache(maxsize=4096, typed=True)  # Else a file could be given an equal `NoisyFloat`.
def _exactly_without_noise(value: Number, in_constraint: bool) -> Number:
    if _rounded(value, 14) == value:
        return value
    size = max(value, -value)
    if sys.float_info.min <= size <= sys.float_info.max:
        shortest = Fraction(repr(float(value)))
        if _rounded(shortest, 12) == shortest:
            return simplest(shortest)
    nearby = [_rounded(value, 8)]
    if in_constraint:
        nearby.append(Fraction(value).limit_denominator(_LARGEST_DENOMINATOR))
    close = (near for near in nearby if abs(near - value) <= _TOLERANCE * size)
    return simplest(next(close, value))


def _rounded(value: Number, digits: int) -> Fraction:
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return Fraction(context.divide(value.numerator, value.denominator))


class NoisyFloat(Fraction):
    """The exact value of a float that looks like noise, marked so that a model can warn of it."""

    __slots__ = ()

    def __neg__(self) -> "NoisyFloat":
        return NoisyFloat(-self.numerator, self.denominator)


def exact_and_marked(value: Any) -> Number:
    """As `exact`, but a float that looks like noise is a `NoisyFloat`."""
    number = exact(value)
    is_long = isinstance(value, float) and len(float.__repr__(value)) > 15
    if is_long and without_noise(number, in_constraint=True) != number:
        return NoisyFloat(number)
    return number


def warn_of_floats(numbers: Iterable[object], *, in_constraint: bool) -> bool:
    """Warn of the first marked float that is noise where it stands, and say if there was one."""
    for number in numbers:
        if type(number) is not NoisyFloat:
            continue
        if (meant := without_noise(number, in_constraint=in_constraint)) != number:
            LOG.warning(
                "the float %s looks like %s with float noise, but is used as it is; "
                "round computed floats, use Decimal, or multiply through to whole numbers",
                as_text(number),
                as_text(meant),
            )
            return True
    return False


@dataclass(slots=True)
class NoiseFilter:
    """Removes the noise from the numbers of one input, and counts them for a single warning."""

    count: int = 0
    example: tuple[Number, Number] | None = None

    def __call__(self, value: Number, *, in_constraint: bool = False) -> Number:
        if type(value) is int:
            return value
        meant = without_noise(value, in_constraint=in_constraint)
        if meant is not value and meant != value:
            self.record(value, meant)
        return meant

    def record(self, value: Number, meant: Number) -> None:
        self.count += 1
        self.example = self.example or (value, meant)

    def warn(self, source: str) -> None:
        """Say what was changed, if anything was. `source` names the file or the model."""
        if self.example:
            written, meant = map(as_text, self.example)
            LOG.warning(
                "%s: float noise was removed from %s; for example, %s is read as %s",
                source,
                f"{self.count:,} number{'s' * (self.count > 1)}",
                written,
                meant,
            )
