"""The optimal bases of a large linear program, so that each solve starts from the nearest one."""

from collections import deque
from typing import Any, NamedTuple

import numpy as np

from paretosat.lowering.mixed.problem import Floats

# Each is as long as the program, and all are compared at every solve.
_MOST_KEPT = 100


class _Kept(NamedTuple):
    limits: list[float]
    direction: Floats
    basis: Any


class Bases:
    def __init__(self, highs: Any, objectives: Floats) -> None:
        self._highs, self._sizes = highs, np.abs(objectives).sum(axis=1)
        self._kept: deque[_Kept] = deque(maxlen=_MOST_KEPT)

    def forget(self) -> None:
        self._kept.clear()

    def keep(self, limits: list[float], weights: Floats) -> None:
        self._kept.append(_Kept(limits, self._direction(weights), self._highs.getBasis()))

    def restore_nearest(self, limits: list[float], weights: Floats) -> None:
        """Of those for the same box, the one whose weights differ least."""
        direction = self._direction(weights)
        alike = [kept for kept in self._kept if kept.limits == limits]
        nearest = min(
            alike, key=lambda kept: np.abs(kept.direction - direction).sum(), default=None
        )
        if nearest and nearest is not self._kept[-1]:
            self._highs.setBasis(nearest.basis)

    def _direction(self, weights: Floats) -> Floats:
        shares: Floats = weights * self._sizes
        return shares / float(shares.sum() or 1)
