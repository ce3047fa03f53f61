"""The undominated sums of one point from each of several fronts."""

from collections.abc import Generator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.budget import Budget
from paretosat.model.problem import Vector
from paretosat.region import Vectors

Array = NDArray[Any]

_SUMS_AT_ONCE = 200_000
_FEW = 2000


def undominated_sums(
    fronts: Sequence[Sequence[Vector]], limit: Vector, budget: Budget
) -> Generator[None, None, list[list[int]]]:
    """For each sum within the limit, its point's index in every front. Yields as it works."""
    extent = sum(max(abs(value) for point in front for value in point) for front in fronts)
    kind = object if (extent + max(map(abs, limit))) >> 62 else np.int64
    arrays = [np.array(front, kind) for front in fronts]
    room = np.array(limit, kind) - sum(front.min(axis=0) for front in arrays)
    total, picks = np.zeros((1, len(limit)), kind), np.zeros((1, 0), np.int32)
    for front in arrays:
        room = room + front.min(axis=0)
        kept, pairs = total[:0], np.zeros(0, np.int64)
        rows = max(1, _SUMS_AT_ONCE // len(front))
        for start in range(0, len(total), rows):
            budget.poll()
            sums = (total[start : start + rows, None] + front).reshape(-1, len(limit))
            (inside,) = (sums <= room).all(axis=1).nonzero()
            kept = np.concatenate([kept, sums[inside]])
            pairs = np.concatenate([pairs, inside + start * len(front)])
            best = _undominated(kept, budget)
            kept, pairs = kept[best], pairs[best]
            yield
        total, picks = kept, np.column_stack([picks[pairs // len(front)], pairs % len(front)])
    chosen: list[list[int]] = picks.tolist()
    return chosen


def _undominated(points: Array, budget: Budget) -> Array:
    """The indices of the points that none dominates, one for each."""
    if not len(points):
        return np.zeros(0, np.int64)
    if points.dtype == object:
        points = np.column_stack([np.unique(each, return_inverse=True)[1] for each in points.T])
    # In this order no point is dominated by a later one.
    order = np.lexsort(points.T[::-1])
    points = points[order] - points.min(axis=0)
    if points.shape[1] <= 2:
        last = points[:, -1]
        fresh = np.concatenate([[True], last[1:] < np.minimum.accumulate(last)[:-1]])
    elif len(points) <= _FEW:
        fresh, kept = np.zeros(len(points), bool), Vectors(points.shape[1])
        for index, point in enumerate(map(tuple, points.tolist())):
            if not kept.below(point):
                kept.add(point)
                fresh[index] = True
    else:
        fresh = budget.outwait(lambda: _sifted(points))
    best: Array = order[fresh]
    return best


def _sifted(points: Array) -> Array:
    from paretosat.backends.native.jit import announcing
    from paretosat.backends.native.points import uncovered

    with announcing():
        return uncovered(np.ascontiguousarray(points))
