"""The undominated sums of one point from each of several fronts."""

from collections.abc import Generator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.geometry.dominance import undominated
from paretosat.lowering.problem import Vector
from paretosat.search.scheduler import Step
from paretosat.workers.budget import Budget

Array = NDArray[Any]

# More would take much memory, and hold up a stop.
_SUMS_AT_ONCE = 200_000
# In units of work, each about a second.
_WORK_OF_A_SUM = 2e-7


def undominated_sums(
    fronts: Sequence[Sequence[Vector]], limit: Vector, budget: Budget
) -> Generator[Step, None, list[list[int]]]:
    """For each sum within the limit, its point's index in every front."""
    extent = sum(max(abs(value) for point in front for value in point) for front in fronts)
    kind = object if (extent + max(map(abs, limit))) >> 62 else np.int64
    arrays = [np.array(front, kind) for front in fronts]
    slack = np.array(limit, kind) - sum(front.min(axis=0) for front in arrays)
    total, picks = np.zeros((1, len(limit)), kind), np.zeros((1, 0), np.int32)
    for front in arrays:
        slack = slack + front.min(axis=0)
        kept, pairs = total[:0], np.zeros(0, np.int64)
        rows = max(1, _SUMS_AT_ONCE // len(front))
        for start in range(0, len(total), rows):
            budget.poll()
            sums = (total[start : start + rows, None] + front).reshape(-1, len(limit))
            (inside,) = (sums <= slack).all(axis=1).nonzero()
            kept = np.concatenate([kept, sums[inside]])
            pairs = np.concatenate([pairs, inside + start * len(front)])
            best = undominated(kept)
            yield Step(_WORK_OF_A_SUM * len(kept), 0)
            kept, pairs = kept[best], pairs[best]
        total, picks = kept, np.column_stack([picks[pairs // len(front)], pairs % len(front)])
    chosen: list[list[int]] = picks.tolist()
    return chosen
