"""An objective as an axis: exact values as text, and floats that keep them apart on a plot."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from paretosat.formats.reals import full_text
from paretosat.formats.text import printable
from paretosat.reporting.rows import places_of, rows_of
from paretosat.result import Result

# Beyond these, floats or tick labels would blur the values, so the axis is shifted or scaled.
_MOST_SPANS_FROM_ZERO = 10**6
_MOST_DIGITS = 15  # Larger or smaller values are scaled, as the page draws with doubles.
_LONGEST_LABEL = 64  # A longer name would leave the plot no room.


@dataclass(frozen=True)
class Axis:
    """`levels` are the distinct values, rising, and `positions` their places on a plot.

    `ranks` has each row's level. `label` is the name as a plot has room for it. If the positions
    are shifted or scaled, `unit` says how, in Plotly's markup. Reals are shown to `places` decimal
    places. A value is `origin` plus `scale` times its position.
    """

    name: str
    sense: str
    label: str
    unit: str
    levels: list[str]
    positions: list[float]
    ranks: list[int]
    places: int | None
    origin: Fraction
    scale: Fraction


def axes_of(result: Result) -> list[Axis]:
    header, rows = result.header, rows_of(result)
    names = list(map(printable, header.names))
    return [
        _axis(name, label, header.senses[at], (point.objectives[at] for point in rows))
        for at, (name, label) in enumerate(zip(names, _labels(names), strict=True))
    ]


def _labels(names: list[str]) -> list[str]:
    """A very long name loses its middle. Any that are then alike gain their objective's number."""
    half = _LONGEST_LABEL // 2
    cut = [f"{name[:half]}…{name[-half:]}" if name[_LONGEST_LABEL:] else name for name in names]
    return [f"{text} ({at})" if cut.count(text) > 1 else text for at, text in enumerate(cut, 1)]


def _axis(name: str, label: str, sense: str, column: Iterable[int | Decimal]) -> Axis:
    values = list(column)
    rank = {value: at for at, value in enumerate(sorted(set(values)))}
    levels = list(map(full_text, rank))
    places: list[Any] = [value if isinstance(value, int) else Fraction(value) for value in rank]
    units, origin, scale = [], Fraction(0), Fraction(1)
    if places and abs(places[0]) > _MOST_SPANS_FROM_ZERO * (places[-1] - places[0] or 1):
        origin = Fraction(places[0])
        places = [place - places[0] for place in places]
        units.append("above its least")
    if largest := max(map(abs, places), default=0):
        digits = Decimal(largest.numerator).adjusted() - Decimal(largest.denominator).adjusted()
        if abs(digits) > _MOST_DIGITS:
            scale = Fraction(10) ** digits
            places = [place / scale for place in places]
            units.append(f"in 10<sup>{digits}</sup>")
    return Axis(
        name=name,
        sense=sense,
        label=label,
        unit=", ".join(units),
        levels=levels,
        positions=list(map(float, places)),
        ranks=[rank[value] for value in values],
        places=places_of(values),
        origin=origin,
        scale=scale,
    )
