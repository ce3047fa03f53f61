"""Which points are on a front, in plain Python."""

from operator import le, mul


def within(point, box):
    return all(map(le, point, box))


def undominated(points, signs=None):
    """The sorted front. A sign is 1 to minimise, which is the default, or -1 to maximise."""
    costs = {tuple(map(mul, signs, point)) if signs else point: point for point in points}
    kept = []
    for cost in sorted(costs):  # whatever dominates a cost sorts before it
        if not any(within(other, cost) for other in kept):
            kept.append(cost)
    return sorted(costs[cost] for cost in kept)
