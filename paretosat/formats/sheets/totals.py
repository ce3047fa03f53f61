"""Detects rows of totals, which would otherwise look like very good options."""

import re
from collections.abc import Mapping
from itertools import accumulate

from paretosat.errors import InputError
from paretosat.formats.sheets.columns import NumericColumn
from paretosat.formats.sheets.flags import folded
from paretosat.formats.sheets.sheet import Sheet, SheetRow
from paretosat.formats.text import quoted
from paretosat.model.numbers import Number

_TOTAL = (
    r"(?:grand |sub[- ]?|sous-)?(?:totals?|totale|totaal|totalt|totaux)|sum|summe|summa|suma|somme"
    r"|(?:ins)?gesamt|(?:gesamt|zwischen)summe|razem|celkem|итого|всего|合计|总计|合計|합계"
)
_SURELY = re.compile(rf"\W*(?:{_TOTAL})\W*")
_PERHAPS = re.compile(rf"\b(?:{_TOTAL}|all|overall)\b(?!\()")
_LEADS = re.compile(rf"(?:{_TOTAL})\b")
_MEAN = re.compile(r"\W*(?:average|avg|mean|mittelwert|durchschnitt|moyenne)\W*")


def check_named_totals(sheet: Sheet) -> None:
    """Detect a total by the first text of its row. Its numbers may be stale or missing."""
    for row in sheet.rows:
        place, text = _first_words(row)
        if _SURELY.fullmatch(text):
            raise _fault(sheet, row, place)


def check_summed_totals(sheet: Sheet, columns: Mapping[int, NumericColumn]) -> None:
    """Detect a total by its numbers. The less its text suggests a total, the more must agree."""
    series = [column.values for column in columns.values() if any(column.values)]
    others = len(sheet.rows) - 1
    if not series or others < 2:
        return
    running = [list(accumulate(values, initial=0)) for values in series]
    earlier = [{total: end for end, total in reversed(list(enumerate(r)))} for r in running]
    for position, row in enumerate(sheet.rows):
        place, text = _first_words(row)
        own = [values[position] for values in series]
        rest = [sums[-1] - value for sums, value in zip(running, own, strict=True)]
        hints = [
            p
            for p, cell in enumerate(row.cells)
            if p not in columns and _PERHAPS.search(folded(cell))
        ]
        telling = others >= 3 and others * len(series) >= 6
        found = telling and position in (0, others) and own == rest
        if hints:
            place = hints[0]
            # A subtotal is the sum of two or more rows just above it.
            starts = [
                ends.get(sums[position] - value, position)
                for ends, sums, value in zip(earlier, running, own, strict=True)
            ]
            found = all(map(_near, own, rest)) or max(starts) < position - 1
            if position == others:
                # At the foot, one column may hold a mean, or the sums may be out of date.
                largest = all(values[-1] > max(values[:-1]) for values in series)
                found |= any(map(_near, own, rest)) or (largest and bool(_LEADS.match(text)))
        elif _MEAN.fullmatch(text):
            found |= position == others and all(map(_near, [at * others for at in own], rest))
        if found:
            raise _fault(sheet, row, place)


def may_be_total(sheet: Sheet, row: SheetRow) -> bool:
    """Whether a row's words or gaps make it worth the cost of `check_summed_totals`."""
    if row is sheet.rows[-1] and row.filled() < sheet.header.filled():
        return True
    text = _first_words(row)[1]
    return bool(_MEAN.fullmatch(text) or _PERHAPS.search(folded(" ".join(row.cells))))


def _first_words(row: SheetRow) -> tuple[int, str]:
    for place, cell in enumerate(row.cells):
        if any(map(str.isalpha, cell)):
            return place, folded(cell)
    return 0, ""


def _near(value: Number, total: Number) -> bool:
    """The cells may have been rounded after they were added."""
    return bool(total) and (100 * (value - total)) ** 2 <= total**2


def _fault(sheet: Sheet, row: SheetRow, place: int) -> InputError:
    cause = (
        f"{quoted(row.at(place))} looks like a totals row; delete it, or if it is an option,"
        " rename it and move it among the others"
    )
    return sheet.fault(row, place, cause)
