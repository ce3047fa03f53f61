"""The boxes that many plans leave open, without listing the corners of them all.

Points are minimised. A corner stands for all that is better than it in every objective.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.lowering.builder import Poll

Array = NDArray[Any]
"""Of floats or of integers, which may be Python's."""


def open_corners(
    plans: Array, corner: Array, is_empty: Callable[[Array], bool], poll: Poll
) -> Iterator[Array]:
    """Corners that hold all below this one which no plan matches, unless it is known to be empty.

    A plan divides a cell into what it matches, and a cell for each objective: what is better than
    the plan in that one, and in no earlier one. Cells do not overlap, so none is searched twice.
    """
    if not len(plans):
        yield from () if is_empty(corner) else [corner]
        return
    # Ranks compare as the values do, and fit a machine word whatever their size.
    levels = [np.unique(np.append(*each)) for each in zip(plans.T, corner, strict=True)]
    ranks = np.array([*map(np.searchsorted, levels, plans.T)], np.int32)
    top = np.array([*map(np.searchsorted, levels, corner)], np.int32)
    cells = [(np.full_like(top, -1), top, ranks)]
    while cells:
        poll()
        low, high, inside = cells.pop()
        values = np.array([each[at] for each, at in zip(levels, high, strict=True)], plans.dtype)
        if is_empty(values):
            continue
        inside = inside[:, (inside < high[:, None]).all(axis=0)]
        if not inside.size:
            yield values
            continue
        matched = (high[:, None] - np.maximum(inside, low[:, None])).prod(axis=0, dtype=float)
        pivot = inside[:, matched.argmax()]
        for objective in np.flatnonzero(low < pivot):
            better = high.copy()
            better[objective] = pivot[objective]
            cells.append((low.copy(), better, inside))
            low[objective] = pivot[objective]
