"""A few plans from all over a large set, for a place that has no room for them all."""

from collections.abc import Sequence
from typing import Any

from paretosat.result import Header, Point


def spread(header: Header, plans: Sequence[Point], count: int) -> list[int]:
    """The places of `count` of them, rising. The best in each objective are chosen first."""
    if count >= len(plans):
        return list(range(len(plans)))
    import numpy as np  # late, as most results need no NumPy

    from paretosat.geometry.spread import spread as spread_of_costs

    costs = []
    for at, sense in enumerate(header.senses):
        column: list[Any] = [plan.objectives[at] for plan in plans]
        low, high = min(column), max(column)
        best = low if sense == "min" else high
        # As shares, since the values themselves may be too long for floats.
        costs.append([float(abs(value - best) / (high - low or 1)) for value in column])
    return sorted(spread_of_costs(np.array(costs).T, count).tolist())
