"""A few plans from all over a large set, for a place that has no room for them all."""

from collections.abc import Sequence
from itertools import repeat
from math import dist

from paretosat.result import Point


def spread(plans: Sequence[Point], count: int) -> list[int]:
    """The places of `count` of them, rising: the first, then always the farthest from the rest."""
    if count >= len(plans):
        return list(range(len(plans)))
    columns = []
    for column in zip(*(plan.objectives for plan in plans), strict=True):
        low, high = min(column), max(column)
        columns.append([float((value - low) / (high - low or 1)) for value in column])
    shares = list(zip(*columns, strict=True))
    places, nearest = [0], [float("inf")] * len(plans)
    while len(places) < count:
        nearest = list(map(min, nearest, map(dist, shares, repeat(shares[places[-1]]))))
        nearest[places[-1]] = -1
        places.append(nearest.index(max(nearest)))
    return sorted(places)
