"""A set of points, in terms of costs, that answers quickly whether one of them covers another.

Each objective's range is cut into levels. For each level there is a bit set of the points at or
below it, so a few vector operations leave only a handful of points to compare exactly.
"""

from typing import NamedTuple

import numpy as np

from paretosat.kernels.jit import Array, inlined, kernel
from paretosat.kernels.simd import (
    LANES,
    both,
    either,
    filled,
    load,
    lowest_bit,
    occupied,
    store,
    unsigned,
    vectors,
)

# More levels would leave fewer points to compare exactly, but take more memory to scan.
_LEVELS = 128
# The bits of one vector, so that a block of points is tested at once.
_BLOCK = 32 * LANES


class Points(NamedTuple):
    point: Array
    """By slot and objective."""
    used: Array
    """One number: how many there are."""
    low: Array
    """By objective: the cost at which the levels begin."""
    scale: Array
    """By objective: levels for each unit of cost."""
    bits: Array
    """A vector for each block of slots, objective and level; and a last one to work in."""
    least_sum: Array
    """By block: the least sum of a point's levels. Nothing with a smaller sum is covered there."""
    rows: Array
    """By objective: room for a query's rows of `bits`, counted from the start of a block."""


def new_points(span: Array, capacity: int = 1) -> Points:
    size, blocks = len(span), -(-capacity // _BLOCK)
    bits = vectors(blocks * size * _LEVELS + 1)
    bits[:] = 0
    return Points(
        np.empty((blocks * _BLOCK, size), np.int64),
        np.zeros(1, np.int64),
        np.zeros(size, np.int64),
        (_LEVELS - 1) / (span + 1.0),
        bits,
        np.full(blocks, size * _LEVELS),
        np.zeros(size, np.int64),
    )


def fitted(known: Array, capacity: int) -> Points:
    """These points, of which there is one at least, in the levels and order that suit them."""
    low = known.min(axis=0)
    points = new_points(known.max(axis=0) - low, capacity)._replace(low=low)
    # The points with the least sums cover the most, and the last slots are searched first.
    record_all(
        points, known[np.argsort(-((known - low) * points.scale).sum(axis=1), kind="stable")]
    )
    return points


def with_capacity(points: Points, more: int) -> Points:
    used = int(points.used[0])
    if used + more <= len(points.point):
        return points
    larger = new_points(points.scale, 2 * used + more)
    larger.point[:used], larger.bits[: len(points.bits) - 1] = listed(points), points.bits[:-1]
    larger.least_sum[: len(points.least_sum)] = points.least_sum
    return larger._replace(used=points.used, low=points.low, scale=points.scale)


def listed(points: Points) -> Array:
    return points.point[: points.used[0]]


@kernel
def record_all(points: Points, fresh: Array) -> None:
    """Marks each point at its own levels, and then carries the marks upwards all at once."""
    first = points.used[0] // _BLOCK * len(points.scale)
    for index in range(len(fresh)):
        _mark(points, fresh[index], 1)
    for ladder in range(first, -(-points.used[0] // _BLOCK) * len(points.scale)):
        for row in range(ladder * _LEVELS + 1, (ladder + 1) * _LEVELS):
            store(points.bits, row, either(load(points.bits, row), load(points.bits, row - 1)))


@inlined
def record(points: Points, point: Array) -> None:
    _mark(points, point, _LEVELS)


@inlined
def _level(points: Points, objective: int, cost: int) -> int:
    at = unsigned(objective)
    return int(min(max(cost - points.low[at], 0) * points.scale[at], _LEVELS - 1))


@inlined
def _mark(points: Points, point: Array, levels: int) -> None:
    """Give the point a slot, and set its bit in so many levels from its own."""
    slot, size, total = points.used[0], len(points.scale), 0
    for objective in range(size):
        points.point[slot, objective] = point[objective]
        first = (slot // _BLOCK * size + objective) * _LEVELS
        own = _level(points, objective, point[objective])
        total += own
        for level in range(own, min(own + levels, _LEVELS)):
            points.bits[unsigned(first + level), unsigned(slot // 32 % LANES)] |= 1 << slot % 32
    points.least_sum[slot // _BLOCK] = min(points.least_sum[slot // _BLOCK], total)
    points.used[0] += 1


@inlined
def cover_of(points: Points, point: Array, strictly: bool) -> int:
    """The slot of a point that dominates this one (or equals it, if not `strictly`), or -1."""
    size, spare, total = len(points.scale), len(points.bits) - 1, 0
    for objective in range(size):
        level = _level(points, objective, point[unsigned(objective)])
        points.rows[unsigned(objective)] = objective * _LEVELS + level
        total += level
    # Recent points lie near the search, so they come first.
    for block in range((points.used[0] - 1) // _BLOCK, -1, -1):
        if points.least_sum[unsigned(block)] > total:
            continue
        likely = filled(-1)
        for row in points.rows:
            likely = both(likely, load(points.bits, block * size * _LEVELS + row))
        store(points.bits, spare, likely)
        words = occupied(likely)
        while words:
            word = lowest_bit(words)
            bits = points.bits[unsigned(spare), unsigned(word)] & 0xFFFFFFFF
            while bits:
                slot: int = block * _BLOCK + 32 * word + lowest_bit(bits)
                covers, differs = True, not strictly
                for objective in range(size):
                    covers &= points.point[unsigned(slot), objective] <= point[objective]
                    differs |= points.point[unsigned(slot), objective] != point[objective]
                if covers & differs:
                    return slot
                bits &= bits - 1
            words &= words - 1
    return -1
