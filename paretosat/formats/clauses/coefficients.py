"""Weights and coefficients, as MCNF, WCNF and OPB write them."""

import re
from decimal import Decimal

from paretosat.errors import ModelError
from paretosat.model.numbers import Number, exact

INTEGER = re.compile(r"[+-]?[0-9]{1,1000}")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]{1,1000}+(?:\.[0-9]*+)?|\.[0-9]++)(?:[eE][-+]?[0-9]{1,4})?")


def coefficient(word: str) -> Number | None:
    """None if the word is not a number, or has too many digits."""
    if INTEGER.fullmatch(word):
        return int(word)
    try:
        return exact(Decimal(word)) if _DECIMAL.fullmatch(word) else None
    except ModelError:
        return None
