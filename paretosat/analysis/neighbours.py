"""The points one step from a choice."""

from fractions import Fraction
from operator import mul

from paretosat.analysis.front import exact_values
from paretosat.result import Point, Result


def neighbours(result: Result, choice: Point) -> list[tuple[list[str], Point]]:
    """The nearest point that is better in each objective. Each comes with its objectives' names.

    Distance is the largest difference, as a share of that objective's range, and then their sum.
    A segment offers its closed ends. A gain within the result's tolerance is none.
    """
    points = list(result.points)
    for segment in result.segments:
        points += [end for end, out in zip(segment.ends, segment.open, strict=True) if not out]
    signs = [1 if sense == "min" else -1 for sense in result.header.senses]
    own, *costs = (tuple(map(mul, exact_values(point), signs)) for point in (choice, *points))
    ranges = [max(column) - min(column) for column in zip(own, *costs, strict=True)]

    def distance(at: int) -> tuple[object, ...]:
        triples = zip(costs[at], own, ranges, strict=True)
        shares = [Fraction(abs(a - b), size) for a, b, size in triples if size]
        return max(shares, default=0), sum(shares), costs[at]

    distances = list(map(distance, range(len(points))))
    names: dict[int, list[str]] = {}
    for place, name in enumerate(result.header.names):
        limit = own[place] - Fraction(result.tolerance or 0) * ranges[place]
        if better := [at for at, cost in enumerate(costs) if cost[place] < limit]:
            names.setdefault(min(better, key=distances.__getitem__), []).append(name)
    return [(gained, points[at]) for at, gained in names.items()]
