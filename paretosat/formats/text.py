"""Formats numbers exactly, and makes text from users safe to print in a terminal."""

import unicodedata
from decimal import ROUND_CEILING, Context, Decimal

# Controls, lone surrogates, line separators, and the marks that reverse the text after them.
_UNSAFE_CATEGORIES = {"Cc", "Cs", "Zl", "Zp"}
_DIRECTION_MARKS = {*map(chr, range(0x202A, 0x202F)), *map(chr, range(0x2066, 0x206A))}


def printable(text: str) -> str:
    """The text on one line, with an escape such as `\\x1b` for whatever a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(
        ascii(character)[1:-1]
        if character in _DIRECTION_MARKS or unicodedata.category(character) in _UNSAFE_CATEGORIES
        else character
        for character in text
    )


def number_text(number: int | Decimal) -> str:
    """Every digit, with no exponent and no trailing zeros after the point."""
    if isinstance(number, int) and number.bit_length() < 64:
        return f"{number:d}"
    # By way of Decimal, as str() refuses a long integer. Decimal.normalize() would round.
    text = f"{Decimal(number):f}" if number else "0"
    return text.rstrip("0").rstrip(".") if "." in text else text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(word: str) -> str:
    """A word from a file, for a message: in quotes, and cut short if it is long."""
    return f'"{printable(word[:40])}{"..." * (len(word) > 40)}"'


def percent(share: float, digits: int = 2) -> str:
    """A percentage with this many significant digits, rounded up because it is an upper bound."""
    context = Context(prec=digits, rounding=ROUND_CEILING)
    return f"{context.multiply(Decimal(str(share)), 100).normalize(context):f}%"
