"""A few points that stand for a front with segments, by the distance of `coverage`.

The points and ends are the nodes of a path along which both objectives change one way only. So
covering it from one end is best for a given radius, and the least radius is found by halving.
"""

import heapq
from bisect import bisect_right
from fractions import Fraction
from itertools import accumulate, pairwise

from paretosat.analysis.front import ScaledFront, exact_values
from paretosat.analysis.segment_choices import Choices, closed_shares
from paretosat.result import Point, Result, Segment

_HALVINGS = 50  # About the bits of a double, so more would change nothing.


def cover(result: Result, choices: Choices, count: int) -> tuple[list[Point], Fraction]:
    """`count` points, and their coverage error to nine digits."""
    path = _Polyline(result, choices)
    low, high = 0.0, 1.0
    for _ in range(_HALVINGS):
        radius = (low + high) / 2
        fits = len(path.centres(radius, count)) <= count
        low, high = (low, radius) if fits else (radius, high)
    centres = path.centres(high, count)
    # Where isolated points decide the radius, centres are left over for the worst served places.
    worst = [path.worst(*pair) for pair in pairwise([None, *centres, None])]
    heapq.heapify(worst)
    while len(centres) < count and worst[0][0] < 0:
        _, place, _, before, after = heapq.heappop(worst)
        centres.append(place)
        heapq.heappush(worst, path.worst(before, place))
        heapq.heappush(worst, path.worst(place, after))
    return list(map(path.point, sorted(centres))), Fraction(f"{-worst[0][0]:.9g}")


class _Polyline:
    """A place is a node's number, plus the share of the way to the next if a segment joins them."""

    def __init__(self, result: Result, choices: Choices) -> None:
        self._choices = choices
        front = choices.front()
        pieces: list[list[tuple[Point, Segment | None]]] = [[(p, None)] for p in result.points]
        for segment in result.segments:
            first, second = (choices.at(segment, share) for share in closed_shares(segment))
            pieces.append([(first, segment), (second, None)])
        pieces.sort(key=lambda piece: [_progress(front, point) for point, _ in piece])
        self._nodes = [node for piece in pieces for node in piece]
        self._last = len(self._nodes) - 1
        columns = zip(*(_progress(front, point) for point, _ in self._nodes), strict=True)
        # Pieces may overlap by a rounding error.
        self._axes = [list(accumulate(column, max)) for column in columns]

    def point(self, place: float) -> Point:
        point, segment = self._nodes[int(place)]
        if segment is None or not place % 1:
            return point
        low, high = closed_shares(segment)
        return self._choices.at(segment, low + place % 1 * (high - low))

    def centres(self, radius: float, most: int) -> list[float]:
        """The fewest that cover the path, or one more than `most` if those are too few."""
        centres: list[float] = []
        uncovered = 0.0
        while uncovered <= self._last and len(centres) <= most:
            centres.append(self._reach(uncovered, radius))
            uncovered = self._reach(centres[-1], radius)
            uncovered += not self._nodes[int(uncovered)][1]
        return centres

    def worst(
        self, before: float | None, after: float | None
    ) -> tuple[float, float, float, float | None, float | None]:
        """An entry of a heap: the place between two centres that is farthest from both."""
        centres = [centre for centre in (before, after) if centre is not None]
        if before is None or after is None:
            places = [0.0 if before is None else float(self._last)]
        else:
            low, high = before, after
            for _ in range(_HALVINGS):
                middle = (low + high) / 2
                is_early = self._distance(middle, before) < self._distance(middle, after)
                low, high = (middle, high) if is_early else (low, middle)
            node = int(low)
            places = [low] if self._nodes[node][1] else [node, min(node + 1, self._last)]
        error, place = max((min(self._distance(p, c) for c in centres), p) for p in places)
        return -error, place, -1.0 if before is None else before, before, after

    def _at(self, place: float) -> list[float]:
        node, share = int(place), place % 1
        return [a[node] + (share and share * (a[node + 1] - a[node])) for a in self._axes]

    def _distance(self, one: float, other: float) -> float:
        return max(abs(a - b) for a, b in zip(self._at(one), self._at(other), strict=True))

    def _reach(self, place: float, radius: float) -> float:
        """The last place within the radius."""
        reached = []
        for axis, value in zip(self._axes, self._at(place), strict=True):
            node = bisect_right(axis, value + radius) - 1
            share = 0.0
            if self._nodes[node][1]:
                share = (value + radius - axis[node]) / (axis[node + 1] - axis[node])
            reached.append(node + share)
        return min(reached)


def _progress(front: ScaledFront, point: Point) -> tuple[float, float]:
    """How far the point is from the best in the first objective, as shares of the ranges."""
    first, second = (
        float((value * factor - low) / Fraction(size or 1))
        for value, factor, low, size in zip(
            exact_values(point), front.factors, front.ideal, front.ranges, strict=True
        )
    )
    return first, 1 - second
