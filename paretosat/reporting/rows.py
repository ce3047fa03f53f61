"""The solutions that a page or a figure lists: points, candidates, then the ends of segments."""

from collections.abc import Collection
from math import floor, log10
from typing import Any

from paretosat.analysis.front import points_and_ends, with_candidates
from paretosat.analysis.supported import supported
from paretosat.result import Point, Result

# Reals are found to about 1e-6 of their range, so further digits would be noise.
_DIGITS_OF_RANGE = 5
_MOST_PLACES = 12


def rows_of(result: Result) -> list[Point]:
    return points_and_ends(with_candidates(result))


def supported_rows(result: Result) -> list[bool] | None:
    """Which points a weighted sum finds. None for reals, where rounding would decide the ties.

    A candidate may outscore a point, but is never called supported itself.
    """
    points = [point.objectives for point in result.points]
    rivals = [candidate.objectives for candidate in result.candidates]
    if result.segments or any(float in map(type, values) for values in points + rivals):
        return None
    return supported(points, result.header.senses, rivals) if points else None


def places_of(numbers: Collection[Any]) -> int | None:
    """The decimal places that show a column of reals briefly. None if the column is exact."""
    if not any(isinstance(number, float) for number in numbers):
        return None
    low, high = float(min(numbers)), float(max(numbers))
    size = max(-low, high)
    scale = max(high - low, size * 10**-_DIGITS_OF_RANGE) if high > low else size or 1
    return max(0, min(_MOST_PLACES, _DIGITS_OF_RANGE - 1 - floor(log10(scale))))
