"""A set of points, in terms of costs, that answers quickly whether one of them covers another.

Each objective's range is cut into levels. For each level there is a bit set of the points at or
below it, so a few vector operations leave only a handful of points to compare exactly.
"""

from typing import NamedTuple

import numpy as np

from paretosat.kernels.jit import Array, kernel, part
from paretosat.kernels.simd import (
    LANES,
    both,
    load,
    lowest_bit,
    occupied,
    store,
    unsigned,
    vectors,
)

_LEVELS = 128
_BLOCK = 32 * LANES


class Points(NamedTuple):
    point: Array
    """By slot and objective."""
    used: Array
    """One number: how many there are."""
    scale: Array
    """By objective: levels for each unit of cost."""
    bits: Array
    """A vector for each block of slots, objective and level; and a last one to work in."""


def new_points(span: Array, capacity: int = 1) -> Points:
    blocks = -(-capacity // _BLOCK)
    bits = vectors(blocks * len(span) * _LEVELS + 1)
    bits[:] = 0
    point = np.empty((blocks * _BLOCK, len(span)), np.int64)
    return Points(point, np.zeros(1, np.int64), (_LEVELS - 1) / (span + 1.0), bits)


def with_capacity(points: Points, more: int) -> Points:
    used = int(points.used[0])
    if used + more <= len(points.point):
        return points
    larger = new_points(points.scale, 2 * used + more)
    larger.point[:used], larger.bits[: len(points.bits) - 1] = listed(points), points.bits[:-1]
    return larger._replace(used=points.used, scale=points.scale)


def listed(points: Points) -> Array:
    return points.point[: points.used[0]]


@kernel
def record_all(points: Points, fresh: Array) -> None:
    for index in range(len(fresh)):
        record(points, fresh[index])


@part
def _level(points: Points, objective: int, cost: int) -> int:
    return int(min(cost * points.scale[objective], _LEVELS - 1))


@part
def record(points: Points, point: Array) -> None:
    slot, size = points.used[0], len(points.scale)
    for objective in range(size):
        points.point[slot, objective] = point[objective]
        first = (slot // _BLOCK * size + objective) * _LEVELS
        for level in range(_level(points, objective, point[objective]), _LEVELS):
            points.bits[unsigned(first + level), unsigned(slot // 32 % LANES)] |= 1 << slot % 32
    points.used[0] += 1


@part
def cover_of(points: Points, point: Array, strictly: bool) -> int:
    """The slot of a point that dominates this one (or equals it, if not `strictly`), or -1."""
    size, spare = len(points.scale), len(points.bits) - 1
    # Recent points lie near the search, so they come first.
    for block in range((points.used[0] - 1) // _BLOCK, -1, -1):
        first = block * size * _LEVELS
        likely = load(points.bits, first + _level(points, 0, point[0]))
        for objective in range(1, size):
            row = first + objective * _LEVELS + _level(points, objective, point[objective])
            likely = both(likely, load(points.bits, row))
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
