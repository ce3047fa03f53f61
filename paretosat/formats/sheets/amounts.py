"""One number as people write it, with every value that it could mean."""

import re
from decimal import Decimal
from typing import NamedTuple

from paretosat.model.numbers import Number, exact

_LONGEST = 100  # A longer cell is prose, and is not worth matching.
_PLAIN = str.maketrans("\u2212\u2013\xa0\u202f\u2009\u2019", "--   '")
_PLAIN |= {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # as East Asian keyboards type
_CURRENCY = (
    r"(?:US|[ACR]|AU|CA|NZ|HK)?[$¢-¥\u20a0-\u20c0\u0e3f\uffe5]|z\u0142|K\u010d|kr\.?|Ft"
    r"|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL"
)
_AMOUNT = re.compile(
    rf"(?P<before>[-+( ]*)(?P<first>{_CURRENCY}|%)?(?P<between>[-+( ]*)"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?P<power>[eE][-+]?[0-9]{1,2})?"
    rf"(?P<inside>[) ]*)(?P<last>{_CURRENCY}|%)?(?P<after>[-) ]*)"
)
_SIGNS = {"#": 1, "+#": 1, "-#": -1, "(#)": -1, "#-": -1}


def _digits(mark: str, other: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}([{other}' ])\d{{3}}(?:\1\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}" if other == "," else thousands
    return re.compile(rf"(?=.*\d)(?:\d*|{thousands}|{lakhs})(?:[{mark}]\d*)?")


_DIGITS = {".": _digits(".", ","), ",": _digits(",", ".")}


class Amount(NamedTuple):
    """`readings` has the value under each decimal mark that fits. `unit` is % or a currency."""

    readings: dict[str, Number]
    unit: str

    @property
    def ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1


def amount(text: str) -> Amount | None:
    if len(text) > _LONGEST:
        return None
    if text.isascii() and text.isdigit():
        return Amount(dict.fromkeys(_DIGITS, int(text)), "")
    if not (match := _AMOUNT.fullmatch(text.translate(_PLAIN))):
        return None
    signs = f"{match['before']}{match['between']}#{match['inside']}{match['after']}"
    sign = _SIGNS.get(signs.replace(" ", ""))
    if not sign or (match["first"] and match["last"]):
        return None
    readings = {}
    for mark, pattern in _DIGITS.items():
        if pattern.fullmatch(match["digits"]):
            if match["power"] and re.search(rf"[^\d{mark}]", match["digits"]):
                continue
            digits = re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(",", ".")
            readings[mark] = sign * exact(Decimal(digits + (match["power"] or "")))
    return Amount(readings, match["first"] or match["last"] or "") if readings else None


def is_amount(text: str) -> bool:
    return amount(text) is not None
