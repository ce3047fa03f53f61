"""How far a solution may lie beyond some plans, by the floors that are proven.

Exact numbers become shares of the ranges before any is rounded. What floats then lose is far
below the last place of the gap, which is rounded up.
"""

from collections.abc import Sequence
from math import ceil, inf
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from paretosat.geometry.depths import FAR, Floor, deepest
from paretosat.lowering.milp.program import Array
from paretosat.lowering.mixed.problem import Floats
from paretosat.search.plans.knowledge import Knowledge, Values

_PLACES, _ROUNDING = 10**6, 1e-9
# Times `FAR`, any share within this factor of 1 is still far, and any other is as good as no bound.
_WIDEST = 10**12
# Leaving plans out only loosens the gap, and so many leave little between them.
_MOST_PLANS = 20_000


class Measured(NamedTuple):
    gap: float | None
    ranges: Values
    corners: Floats
    """The deepest, in order."""


def exact_array(points: Sequence[Values], size: int) -> Array:
    """A row for each, with no digit lost, and room to subtract any two."""
    table: Array = np.array(points).reshape(len(points), size)
    is_whole = bool(points) and isinstance(points[0][0], int)
    fits = table.dtype.kind == "i" and np.abs(table).max() < 2**62
    return np.array(points, object) if is_whole and not fits else table


def measured(plans: Array, knowledge: Knowledge, steps: int, seconds: float = inf) -> Measured:
    """More steps, or more time, can only narrow it."""
    least = tuple(plans.min(axis=0).tolist())
    ranges = knowledge.ranges(least, tuple(plans.max(axis=0).tolist()))
    some = plans[:: 1 + len(plans) // _MOST_PLANS]
    some = np.vstack([some, plans[plans.argmin(axis=0)]]) if len(some) < len(plans) else some
    origin, sizes = np.array(least, plans.dtype), np.array(ranges, plans.dtype)
    floors = rows_of([*knowledge.floors, *knowledge.other_floors()], least, ranges, knowledge.limit)
    if not len(floors):
        return Measured(None, ranges, np.empty((0, len(least))))
    corners, depth = deepest(((some - origin) / sizes).astype(float), floors, steps, seconds)
    gap = rounded_up(depth) if depth < _WIDEST else None
    if max(map(abs, (*least, *ranges))) > FAR:
        return Measured(gap, ranges, corners[:0])
    return Measured(
        gap, ranges, np.where(corners < FAR, origin + corners * sizes, inf).astype(float)
    )


def rounded_up(share: float) -> float:
    return ceil((max(0, share) + _ROUNDING) * (1 + _ROUNDING) * _PLACES) / _PLACES


def rows_of(floors: Sequence[Floor], least: Values, ranges: Values, limit: Values) -> Floats:
    """The floors in shares, as `depths` takes them."""
    rows = []
    for box, weights, level in floors:
        # Of integers, what is below the next one is in the box.
        row = [
            FAR if side >= most else _share(side + isinstance(side, int) - low, size)
            for side, most, low, size in zip(box, limit, least, ranges, strict=True)
        ]
        if total := sum(map(mul, weights, ranges)):
            shares = [weight * size / total for weight, size in zip(weights, ranges, strict=True)]
            row += [*shares, _share(level - sum(map(mul, weights, least)), total)]
            if any(
                weight and share < 1 / _WIDEST
                for weight, share in zip(weights, shares, strict=True)
            ):
                continue
        else:
            row += [*weights, FAR]
        rows.append(row)
    return np.array(rows, float)


def _share(amount: Any, size: Any) -> float:
    if abs(amount) <= _WIDEST * size:
        return float(amount / size)
    return _WIDEST if amount > 0 else -FAR
