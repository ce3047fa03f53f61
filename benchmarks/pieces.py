"""Distances between fronts of segments, with two minimised objectives."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.measurement import Front

Floats = NDArray[Any]
_SAMPLES = np.linspace(0, 1, 5)


def ends_of(front: Front) -> Floats:
    """By piece, end and objective. A piece has four numbers, or two if it is a point."""
    return np.array([(*piece[:2], *piece[-2:]) for piece in front], float).reshape(-1, 2, 2)


def ranges(ends: Floats) -> Floats:
    return np.asarray(np.ptp(ends.reshape(-1, 2), axis=0))


def shortfalls(points: Floats, ends: Floats, scale: Floats) -> Floats:
    """For each point, within how much the pieces match it in both objectives, over the scale."""
    start, along = ends[:, 0] / scale, (ends[:, 1] - ends[:, 0]) / scale
    closing = along[:, 0] - along[:, 1]

    def shortfall(point: Floats) -> float:
        behind = start - point
        # The larger of a rising and a falling excess is least where they meet.
        share = np.clip((behind[:, 1] - behind[:, 0]) / np.where(closing, closing, 1), 0, 1)
        return float((behind + share[:, None] * along).max(axis=1).min(initial=np.inf))

    return np.maximum(0, [shortfall(point) for point in points / scale])


def distance(ends: Floats, others: Floats, scale: Floats) -> float:
    """The largest shortfall of the other pieces, at five points along each of these."""
    points = ends[:, :1] + _SAMPLES[:, None] * (ends[:, 1:] - ends[:, :1])
    return float(shortfalls(points.reshape(-1, 2), others, scale).max(initial=0))
