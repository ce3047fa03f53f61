"""Shares against time as an SVG, with a small panel for each instance."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from math import ceil

Curve = Sequence[tuple[float, float]]
"""Pairs of a second and a share."""

_COLOURS = ("#0072b2", "#d55e00", "#009e73")
_COLUMNS, _WIDTH, _HEIGHT = 4, 160, 100
_LEFT, _ABOVE, _BELOW = 46, 26, 22
# A curve of no more values than this has a dot at each, since the line between them is a guess.
_MOST_DOTS = 8


def svg(title: str, panels: Mapping[str, Mapping[str, Curve]], seconds: float) -> str:
    """Each panel has curves by the name of their solver."""
    solvers = dict.fromkeys(solver for curves in panels.values() for solver in curves)
    colours = dict(zip(solvers, _COLOURS, strict=False))
    across, down = _LEFT + _WIDTH, _ABOVE + _HEIGHT + _BELOW
    width, height = _COLUMNS * across + 20, 30 + ceil(len(panels) / _COLUMNS) * down
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
        f'<text x="10" y="20" font-size="13">{escape(title)}</text>',
    ]
    for place, (solver, colour) in enumerate(colours.items()):
        left = width - 110 * (len(colours) - place)
        parts.append(f'<text x="{left}" y="20" font-size="13" fill="{colour}">● {solver}</text>')
    for place, (name, curves) in enumerate(panels.items()):
        row, column = divmod(place, _COLUMNS)
        parts.append(
            f'<g transform="translate({column * across + _LEFT} {30 + row * down + _ABOVE})">'
        )
        # A run may pass the best known front. A little past it still fits under the heading.
        top = max(1, ceil(max([share for curve in curves.values() for _, share in curve]) - 0.1))
        parts += _axes(name, seconds, top)
        for solver, curve in reversed([*curves.items()]):
            parts += _line([(at, share / top) for at, share in curve], seconds, colours[solver])
        parts.append("</g>")
    return "\n".join([*parts, "</svg>\n"])


def _axes(name: str, seconds: float, top: int) -> Iterator[str]:
    yield f'<text y="-12" font-weight="bold">{escape(name)}</text>'
    for share in 0, 0.5, 1:
        x, y, label = share * _WIDTH, (1 - share) * _HEIGHT, f"{share * seconds:g} s"
        yield f'<path d="M0 {y:g}h{_WIDTH}" stroke="#ddd"/>'
        yield f'<text x="-4" y="{y + 4:g}" text-anchor="end">{share * top:.0%}</text>'
        yield f'<text x="{x:g}" y="{_HEIGHT + 15}" text-anchor="middle">{label}</text>'


def _line(curve: Curve, seconds: float, colour: str) -> Iterator[str]:
    places = [
        (round(at / seconds * _WIDTH), round((1 - share) * _HEIGHT, 1)) for at, share in curve
    ]
    points = " ".join(f"{x},{y:g}" for x, y in places)
    yield f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="1.5"/>'
    for x, y in places if len(places) <= _MOST_DOTS else ():
        yield f'<circle cx="{x}" cy="{y:g}" r="2.5" fill="{colour}"/>'
