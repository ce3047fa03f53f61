"""How near one set of vectors comes to another. All are minimised, and neither set is empty.

moocore computes in floats, so it is given only values that were shifted and scaled exactly.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import moocore
import numpy as np
from numpy.typing import NDArray

from paretosat.geometry.dominance import undominated
from paretosat.lowering.problem import Vector

Floats = NDArray[np.float64]
Table = NDArray[Any]
"""Vectors as rows of integers, from `as_table`."""

_FLOAT_DIGITS = 15  # An integer this long is exact in a double.
_EXACT_IN_FLOATS = 2**51  # and so is the difference of two such numbers, plus 1
_FARTHEST = 10**9  # In ranges. A farther value is clipped, so that it fits a float.
_MOST_OBJECTIVES = 31  # moocore takes no more.
_SAMPLES = 2**15  # An estimate must be quick, and is shown to only a few digits.
# The most points whose hypervolume is computed, not estimated, by the number of objectives.
_MOST_POINTS = {5: 5000, 6: 800, 7: 200, 8: 80, 9: 40}
_MOST_POINTS_BEYOND = 20
# moocore takes quadratic time for these, so it is given no more points than this at once.
_MOST_POINTS_OF_FOUR = 2000
_EPSILON_SAMPLE = 200


def as_table(vectors: Collection[Vector]) -> Table:
    """Sorted, and in machine integers where floats hold them too. The set is not empty."""
    with suppress(OverflowError):
        small = np.array(list(vectors), np.int64)
        if small.min() > -_EXACT_IN_FLOATS and small.max() < _EXACT_IN_FLOATS:
            return small[np.lexsort(small.T[::-1])]
    return np.array(sorted(vectors), object)


def _corners(table: Table) -> tuple[list[int], list[int]]:
    return table.min(axis=0).tolist(), table.max(axis=0).tolist()


class ReferenceSet:
    """The set that others are measured against. `steps` has each objective's last decimal place."""

    def __init__(self, vectors: Table, steps: Sequence[int]) -> None:
        self.vectors = vectors
        self._ideal, self._nadir = _corners(vectors)
        self._ranges = [high - low for low, high in zip(self._ideal, self._nadir, strict=True)]
        self._units = [size or step for size, step in zip(self._ranges, steps, strict=True)]
        # A step too small for a float would leave the extreme points no volume at all.
        self._sides = [
            size + max(step, size // _FARTHEST)
            for size, step in zip(self._ranges, steps, strict=True)
        ]

    def hypervolume_ratio(self, vectors: Table) -> tuple[float | None, bool]:
        """The ratio, if it can be had, and whether it is an estimate."""
        if np.array_equal(vectors, self.vectors):
            return 1.0, False
        if len(self._sides) > _MOST_OBJECTIVES or not self._volume[0]:
            return None, False
        own, estimated = self._volume
        points = self._shares(vectors, self._sides)
        if not estimated and _is_too_large(points):
            own, estimated = _volume(self._shares(self.vectors, self._sides), True), True
        return (_volume(points, estimated) / own if own else None), estimated

    def epsilon(self, vectors: Table) -> int:
        """Exact while all differences have 15 digits or fewer, and rounded to as many beyond."""
        both = np.concatenate([vectors, self.vectors])
        both = both - both.min(axis=0)
        unit: int = 10 ** max(0, Decimal(int(both.max())).adjusted() + 1 - _FLOAT_DIGITS)
        theirs, own = np.split((both // unit).astype(float), [len(vectors)])
        return int(additive_epsilon(theirs, own)) * unit

    def relative_epsilon(self, vectors: Table) -> float:
        return additive_epsilon(
            *(self._shares(rows, self._units) for rows in (vectors, self.vectors))
        )

    def spread(self, vectors: Table) -> float | None:
        sides = zip(*_corners(vectors), self._ideal, self._nadir, strict=True)
        shares = [
            Fraction(max(0, min(high, nadir) - max(low, ideal)), nadir - ideal)
            for low, high, ideal, nadir in sides
            if nadir > ideal
        ]
        return float(sum(shares) / len(shares)) if shares else None

    @cached_property
    def _volume(self) -> tuple[float, bool]:
        points = self._shares(self.vectors, self._sides)
        estimated = _is_too_large(points)
        return _volume(points, estimated), estimated

    def _shares(self, vectors: Table, units: Sequence[int]) -> Floats:
        origin, sides = as_table([tuple(self._ideal)]), as_table([tuple(units)])
        offsets = vectors - origin
        if object in (offsets.dtype, sides.dtype):  # Their quotient may be too large for a float.
            far = _FARTHEST * sides.astype(object)
            offsets = np.minimum(np.maximum(offsets.astype(object), -far), far)
        shares: Floats = np.ascontiguousarray(offsets / sides, float)
        return shares.clip(-_FARTHEST, _FARTHEST)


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
    return _exact_volume(points, reference)


def _exact_volume(points: Floats, reference: Floats) -> float:
    """A large set with four objectives is cut in two by a plane, and the volumes are added."""
    if points.shape[1] == 4 and len(points) > _MOST_POINTS_OF_FOUR:
        for axis in np.argsort(-points.std(axis=0)):
            cut = np.median(points[:, axis])
            is_below = points[:, axis] < cut
            below, corner = points[is_below], reference.copy()
            if not len(below):
                continue
            # Pressed onto the plane, these differ in three objectives, which is quicker to filter.
            pressed = below[moocore.is_nondominated(np.delete(below, axis, axis=1))]
            pressed[:, axis], corner[axis] = cut, cut
            above = np.concatenate([pressed, points[~is_below]])
            if 4 * len(above) <= 3 * len(points):
                return _exact_volume(below, corner) + _exact_volume(above, reference)
    return float(moocore.hypervolume(points, ref=reference))


def beyond_all(theirs: NDArray[Any], own: NDArray[Any]) -> NDArray[np.bool_]:
    """Which rows of `theirs` no row of `own` dominates or equals."""
    if not undominated(np.concatenate([own, theirs]))[len(own) :].any():
        return np.zeros(len(theirs), bool)
    # A further objective that falls in their sorted order keeps theirs from dominating each other.
    rows = list(map(tuple, theirs.tolist()))
    ranks = {row: rank for rank, row in enumerate(sorted(set(rows), reverse=True), 1)}
    further = [ranks[row] for row in rows] + [0] * len(own)
    table = np.column_stack([np.concatenate([theirs, own]), further])
    return undominated(table, keep_equal=True)[: len(theirs)]


def additive_epsilon(theirs: Floats, own: Floats) -> float:
    """A sample of `own` gives a lower bound, and only the points that it leaves uncovered go on."""
    if theirs.shape[1] == 1:
        return float(theirs.min() - own.min())
    own, epsilon = np.random.default_rng(0).permutation(own), -np.inf
    while len(own):
        sample, own = own[:_EPSILON_SAMPLE], own[_EPSILON_SAMPLE:]
        epsilon = max(epsilon, float(moocore.epsilon_additive(theirs, ref=sample)))
        if len(own) > _EPSILON_SAMPLE:
            own = own[undominated(np.concatenate([theirs - epsilon, own]))[len(theirs) :]]
    return epsilon
