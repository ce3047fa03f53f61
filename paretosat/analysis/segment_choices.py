"""The few places on a front's segments that a way to pick has to consider."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from paretosat.analysis.front import ScaledFront, exact_values
from paretosat.model.numbers import Number
from paretosat.result import Point, Result, Segment

# An open end is not on the front, so a pick stays this share of the segment inside it.
_INSET = 1e-6


class Choices:
    """The result's points, the ends of its segments, and any places added between them.

    A place inside a segment has no solution until it is `solved`, since solutions may be large.
    """

    def __init__(self, result: Result) -> None:
        self._result = result
        self._inside: dict[int, tuple[Segment, float]] = {}
        self._points = list(result.points)
        for segment in result.segments:
            self._points += [self.at(segment, share) for share in closed_shares(segment)]

    def front(self) -> ScaledFront:
        return ScaledFront(replace(self._result, points=tuple(self._points)))

    def at(self, segment: Segment, share: float) -> Point:
        if share in (0, 1):
            return segment.ends[int(share)]
        point = Point(_objectives_at(segment, share), {})
        self._inside[id(point)] = segment, share
        self._points.append(point)  # which also keeps its id from being used again
        return point

    def add_balanced(self, front: ScaledFront, aims: Sequence[Number]) -> bool:
        """Add the places that fall equally short of both aims, and say if there are any.

        Along a segment, the worst shortfall is least at such a place or at an end.
        """
        known = len(self._points)

        def imbalance(end: Point) -> Fraction:
            first, second = (
                (Fraction(value) * factor - aim) * stretch
                for value, factor, aim, stretch in zip(
                    exact_values(end), front.factors, aims, front.stretches, strict=True
                )
            )
            return first - second

        for segment in self._result.segments:
            before, after = map(imbalance, segment.ends)
            if before * after < 0:
                low, high = closed_shares(segment)
                if low < (share := float(before / (before - after))) < high:
                    self.at(segment, share)
        return len(self._points) > known

    def solved(self, points: Iterable[Point]) -> tuple[Point, ...]:
        return tuple(map(self._solved, points))

    def _solved(self, point: Point) -> Point:
        if id(point) not in self._inside:
            return point
        segment, share = self._inside[id(point)]
        solution = {name: _rounded(value) for name, value in segment.at(share).solution.items()}
        return Point(point.objectives, type(segment.ends[0].solution)(solution), segment.seconds)


def closed_shares(segment: Segment) -> tuple[float, float]:
    """The first and last share that may be picked: just inside an end that is open."""
    ends = {end.objectives for end in segment.ends}
    inset = _INSET
    while any(segment.open) and inset < 0.1:
        if ends.isdisjoint(_objectives_at(segment, share) for share in (inset, 1 - inset)):
            break
        inset *= 5
    return inset * segment.open[0], 1 - inset * segment.open[1]


def _objectives_at(segment: Segment, share: float) -> tuple[Any, ...]:
    pairs = zip(*(end.objectives for end in segment.ends), strict=True)
    return tuple(_rounded((1 - share) * float(a) + share * float(b)) for a, b in pairs)


def _rounded(value: Any) -> Any:
    """To the 12 digits that a run gives."""
    if isinstance(value, list):
        return list(map(_rounded, value))
    return float(f"{value:.12g}") if isinstance(value, float) else value
