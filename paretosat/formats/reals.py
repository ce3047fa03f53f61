"""Floats in results: brief for a person, and told from exact numbers in JSON Lines.

A result is read without its model, so each number must show what it is. A float is written with
a last decimal of 0, as in 25.0 and 0.50, which an exact number never has.
"""

from decimal import Decimal
from typing import Any

from paretosat.formats.text import number_text

_DIGITS = 6  # The usual tolerance is 1e-6, so further digits would mean little.


def brief_text(number: int | Decimal | float) -> str:
    """All digits of an exact number. Of a float six, or up to two decimals if that is more."""
    if not isinstance(number, float):
        return number_text(number)
    if 1e4 <= abs(number) < 1e15:
        return f"{number:.2f}".rstrip("0").rstrip(".")
    return f"{number + 0.0:.{_DIGITS}g}"


def full_text(number: int | Decimal | float) -> str:
    """The fewest digits that give the number back."""
    return number_text(Decimal(str(number)) if isinstance(number, float) else number)


def marked_text(number: float) -> str:
    """As JSON, with the last decimal of 0 that marks a float."""
    digits, mark, exponent = str(number + 0.0).partition("e")
    zero = ".0" if "." not in digits else "" if digits.endswith("0") else "0"
    return digits + zero + mark + exponent


def with_reals(value: Any) -> Any:
    """Parsed JSON, with a float for each number that was written as one."""
    if isinstance(value, Decimal):
        return float(value) if value.as_tuple().digits[-1:] == (0,) else value
    if isinstance(value, dict):
        return {key: with_reals(each) for key, each in value.items()}
    return list(map(with_reals, value)) if isinstance(value, list) else value
