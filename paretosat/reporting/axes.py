"""An objective as an axis: exact values as text, and floats that keep them apart on a plot."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from html import escape
from typing import Any

from paretosat.formats.results.reals import full_text
from paretosat.formats.text import printable
from paretosat.reporting.rows import places_of, rows_of
from paretosat.result import Result

# Beyond these, floats or tick labels would blur the values, so the axis is shifted or scaled.
_MOST_SPANS_FROM_ZERO = 10**6
_MOST_DIGITS = 15
_LONGEST_NAME = 24


@dataclass(frozen=True)
class Axis:
    """`levels` are the distinct values, rising, and `positions` their places on a plot.

    `ranks` has each row's level. `title` is Plotly's markup for what the positions measure.
    Reals are shown to `places` decimal places.
    """

    name: str
    sense: str
    title: str
    levels: list[str]
    positions: list[float]
    ranks: list[int]
    places: int | None


def axes_of(result: Result) -> list[Axis]:
    header, rows = result.header, rows_of(result)
    return [
        _axis(printable(name), sense, (point.objectives[at] for point in rows))
        for at, (name, sense) in enumerate(zip(header.names, header.senses, strict=True))
    ]


def _axis(name: str, sense: str, column: Iterable[int | Decimal]) -> Axis:
    values = list(column)
    rank = {value: at for at, value in enumerate(sorted(set(values)))}
    levels = list(map(full_text, rank))
    places: list[Any] = [value if isinstance(value, int) else Fraction(value) for value in rank]
    title = escape(name[:_LONGEST_NAME] + "…" * (len(name) > _LONGEST_NAME), quote=False)
    if places and abs(places[0]) > _MOST_SPANS_FROM_ZERO * (places[-1] - places[0] or 1):
        places = [place - places[0] for place in places]
        title += " above its least"
    if largest := max(map(abs, places), default=0):
        digits = Decimal(largest.numerator).adjusted() - Decimal(largest.denominator).adjusted()
        if abs(digits) > _MOST_DIGITS:
            places = [place / Fraction(10) ** digits for place in places]
            title += f", in 10<sup>{digits}</sup>"
    ranks = [rank[value] for value in values]
    return Axis(name, sense, title, levels, list(map(float, places)), ranks, places_of(values))
