"""How near one set of vectors comes to another. All are minimised, and neither set is empty.

moocore computes in floats, so it is given only values that were shifted and scaled exactly.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import moocore
import numpy as np
from numpy.typing import NDArray

from paretosat.analysis.front import corners
from paretosat.model.problem import Vector

Floats = NDArray[np.float64]

_FLOAT_DIGITS = 15
_FARTHEST = 10**9
_MOST_OBJECTIVES = 31
_SAMPLES = 2**15
# The most points whose hypervolume is computed, not estimated, by the number of objectives.
_MOST_POINTS = {5: 5000, 6: 800, 7: 200, 8: 80, 9: 40}
_MOST_POINTS_BEYOND = 20


class ReferenceSet:
    """The set that others are measured against. `steps` has each objective's last decimal place."""

    def __init__(self, vectors: Sequence[Vector], steps: Sequence[int]) -> None:
        self._vectors = vectors
        self._ideal, self._nadir = corners(vectors)
        self._ranges = [high - low for low, high in zip(self._ideal, self._nadir, strict=True)]
        self._units = [size or step for size, step in zip(self._ranges, steps, strict=True)]
        # A step too small for a float would leave the extreme points no volume at all.
        self._sides = [
            size + max(step, size // _FARTHEST)
            for size, step in zip(self._ranges, steps, strict=True)
        ]

    def hypervolume_ratio(self, vectors: Sequence[Vector]) -> tuple[float | None, bool]:
        """The ratio, if it can be had, and whether it is an estimate."""
        if set(vectors) == set(self._vectors):
            return 1.0, False
        if len(self._sides) > _MOST_OBJECTIVES or not self._volume[0]:
            return None, False
        own, estimated = self._volume
        points = self._shares(vectors, self._sides)
        if not estimated and _is_too_large(points):
            own, estimated = _volume(self._shares(self._vectors, self._sides), True), True
        return (_volume(points, estimated) / own if own else None), estimated

    def epsilon(self, vectors: Sequence[Vector]) -> int:
        """Exact while all differences have 15 digits or fewer, and rounded to as many beyond."""
        low, high = corners([*vectors, *self._vectors])
        digits = Decimal(max(b - a for a, b in zip(low, high, strict=True))).adjusted() + 1
        unit: int = 10 ** max(0, digits - _FLOAT_DIGITS)
        theirs, own = (
            np.array([[(v - a) // unit for v, a in zip(row, low, strict=True)] for row in rows])
            for rows in (vectors, self._vectors)
        )
        return int(additive_epsilon(theirs.astype(float), own.astype(float))) * unit

    def relative_epsilon(self, vectors: Sequence[Vector]) -> float:
        return additive_epsilon(
            *(self._shares(rows, self._units) for rows in (vectors, self._vectors))
        )

    def spread(self, vectors: Sequence[Vector]) -> float | None:
        sides = zip(*corners(vectors), self._ideal, self._nadir, strict=True)
        shares = [
            Fraction(max(0, min(high, nadir) - max(low, ideal)), nadir - ideal)
            for low, high, ideal, nadir in sides
            if nadir > ideal
        ]
        return float(sum(shares) / len(shares)) if shares else None

    @cached_property
    def _volume(self) -> tuple[float, bool]:
        points = self._shares(self._vectors, self._sides)
        estimated = _is_too_large(points)
        return _volume(points, estimated), estimated

    def _shares(self, vectors: Sequence[Vector], units: Sequence[int]) -> Floats:
        axes = []
        for column, low, unit in zip(zip(*vectors, strict=True), self._ideal, units, strict=True):
            far = _FARTHEST * unit
            axes.append([max(-far, min(far, value - low)) / unit for value in column])
        return np.ascontiguousarray(np.array(axes).T)


def _is_too_large(points: Floats) -> bool:
    size, objectives = points.shape
    return bool(objectives > 4 and size > _MOST_POINTS.get(objectives, _MOST_POINTS_BEYOND))


def _volume(points: Floats, estimated: bool) -> float:
    points = points[(points < 1).all(axis=1)]
    if not len(points):
        return 0.0
    if points.shape[1] == 1:
        return float(1 - points.min())
    reference = np.ones(points.shape[1])
    if estimated:
        return float(moocore.hv_approx(points, ref=reference, nsamples=_SAMPLES))
    return float(moocore.hypervolume(points, ref=reference))


def additive_epsilon(theirs: Floats, own: Floats) -> float:
    if theirs.shape[1] == 1:
        return float(theirs.min() - own.min())
    return float(moocore.epsilon_additive(theirs, ref=own))
