"""A few points that stand for many."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Choosing takes time for each pair of a point and a chosen one, so far too many are first cut.
_MOST_PAIRS = 30_000_000


def spread(points: NDArray[np.float64], count: int) -> NDArray[Any]:
    """The places of so many: the best in each objective, then each time the worst covered."""
    ends = np.unique(points.argmin(axis=0))
    most = max(count + count // 4, _MOST_PAIRS // count)
    places = np.arange(len(points))
    if len(points) > most:
        places = np.union1d(ends, np.random.default_rng(0).choice(places, most, replace=False))
    least, ranges = points.min(axis=0), np.ptp(points, axis=0)
    columns = ((points[places] - least) / np.where(ranges, ranges, 1)).T.astype(np.float32, "C")
    behind, chosen = np.full(len(places), np.float32(np.inf)), []
    firsts = np.searchsorted(places, ends)
    for step in range(min(count, len(places))):
        chosen.append(at := firsts[step] if step < len(firsts) else behind.argmax())
        np.minimum(behind, (columns[:, at, None] - columns).max(axis=0), out=behind)
        behind[at] = -np.inf
    return places[chosen]


def evenly(count: int) -> NDArray[Any]:
    """The places up to `count`: both ends, and then each in one of the widest spaces."""
    order = np.arange(count) * 0.6180339887498949 % 1
    order[-1:] = 0
    return order.argsort(kind="stable")
