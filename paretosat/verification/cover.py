"""The covering argument, on minimised integer points. A box is an upper bound, ends included.

Points are the whole front if each has a solution, none dominates another, and no solution lies
outside what they dominate. This shares no code with the drivers' `Region`, on purpose.
"""

from collections.abc import Collection, Sequence
from operator import itemgetter, le

from paretosat.lowering.builder import Poll
from paretosat.lowering.problem import Vector


def within(point: Vector, box: Vector) -> bool:
    return all(map(le, point, box))


def capped(box: Vector, objective: int, value: int) -> Vector:
    return (*box[:objective], value, *box[objective + 1 :])


def dominating(point: Vector) -> list[Vector]:
    """Boxes that hold just what dominates the point."""
    return [capped(point, objective, value - 1) for objective, value in enumerate(point)]


def beneath(lowest: Vector, limit: Vector) -> list[Vector]:
    """Boxes that hold just what lies within the limit, and is below `lowest` in some objective."""
    return [capped(limit, objective, value - 1) for objective, value in enumerate(lowest)]


def ahead(point: Vector, order: Sequence[int], limit: Vector) -> list[Vector]:
    """Boxes that hold just what comes before the point, comparing objectives in this order."""
    boxes = []
    for objective in order:
        boxes.append(capped(limit, objective, point[objective] - 1))
        limit = capped(limit, objective, point[objective])
    return boxes


def uncovered(points: Collection[Vector], limit: Vector, poll: Poll) -> list[Vector]:
    """Boxes that hold just what lies within the limit, and no point dominates or equals.

    What a point leaves of a box that holds it is better than the point in some objective, so that
    box gives way to one for each objective. A box is dropped only if another contains it.
    """
    final: list[Vector] = []
    boxes = [limit]
    for point in sorted(points):
        poll()
        split: list[Vector] = []
        whole: list[Vector] = []
        for box in boxes:
            (split if within(point, box) else whole).append(box)
        # The points come in order, so no later one lies in a box that is cut in the first place.
        final += [capped(box, 0, point[0] - 1) for box in split]
        boxes = list(whole)
        for objective, value in list(enumerate(point))[1:]:
            kept = [box for box in whole if box[objective] == value - 1]
            for child in sorted({capped(box, objective, value - 1) for box in split}, reverse=True):
                poll()
                if not any(within(child, other) for other in kept):
                    kept.append(child)
                    boxes.append(child)
    return final + boxes


def dominated_pair(points: Collection[Vector], poll: Poll) -> tuple[Vector, Vector] | None:
    """Of distinct points: one that dominates another, and that other."""
    import numpy as np

    ordered = sorted(points)
    columns = []
    for column in zip(*ordered, strict=True):
        # Ranks compare as the values do, and fit a machine word whatever their size.
        ranks = {value: rank for rank, value in enumerate(sorted(set(column)))}
        columns.append(np.array([ranks[value] for value in column], np.int32))
    for place, point in enumerate(ordered):
        poll()
        better = np.ones(place, bool)
        for ranked in columns[1:]:
            better &= ranked[:place] <= ranked[place]
        if better.any():
            return ordered[int(better.argmax())], point
    return None


def side_by_side(boxes: list[Vector], poll: Poll) -> list[Vector]:
    """The boxes in an order that keeps neighbours together: halved again and again by one side."""
    if len(boxes) <= 2:
        return boxes
    poll()
    quarter, middle = len(boxes) // 4, len(boxes) // 2
    # A few sides lie at the limit, far from all others, so the spread leaves out the ends.
    spreads = [side[-1 - quarter] - side[quarter] for side in map(sorted, zip(*boxes, strict=True))]
    ordered = sorted(boxes, key=itemgetter(spreads.index(max(spreads))))
    return side_by_side(ordered[:middle], poll) + side_by_side(ordered[middle:], poll)
