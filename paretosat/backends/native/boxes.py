"""Sets of boxes and of points that kernels can search and cut. All are in terms of costs."""

from typing import NamedTuple

import numpy as np

from paretosat.backends.native.jit import part
from paretosat.backends.native.layers import Array
from paretosat.backends.native.simd import BLOCK, count_bits, lowest_bit, reaching, unsigned

GONE = -(1 << 62)
"""Fills the slots that hold nothing."""


class Boxes(NamedTuple):
    corner: Array
    """By objective and slot."""
    label: Array
    """By slot. The parts of a box keep its label."""
    used: Array
    """One number: how many slots have been handed out."""
    near: Array
    side: Array


class Points(NamedTuple):
    negated: Array
    """By objective and slot. Negated, so that they are searched as corners are."""
    used: Array


def slots(count: int) -> int:
    return (count // BLOCK + 1) * BLOCK


def new_boxes(corners: Array, spare: int, labels: Array | int = 0) -> Boxes:
    count, size = corners.shape
    room = slots(count + spare)
    corner, label = np.full((size, room), GONE), np.zeros(room, np.int64)
    corner[:, :count], label[:count] = corners.T, labels
    return Boxes(corner, label, np.array([count]), *np.empty((2, room), np.int64))


def alive(boxes: Boxes) -> Array:
    """The slots that hold a box."""
    return np.flatnonzero(boxes.corner[0, : boxes.used[0]] >= 0)


def new_points(points: Array, spare: int) -> Points:
    negated = np.full((points.shape[1], slots(len(points) + spare)), GONE)
    negated[:, : len(points)] = -points.T
    return Points(negated, np.array([len(points)]))


def listed(points: Points) -> Array:
    return -points.negated[:, : points.used[0]].T


@part
def record(points: Points, point: Array) -> None:
    for objective in range(len(points.negated)):
        points.negated[objective, points.used[0]] = -point[objective]
    points.used[0] += 1


@part
def _at_least(columns: Array, start: int, point: Array, sign: int, less: int) -> int:
    """The bits of the slots, in the block from `start`, that reach `sign * point - less`."""
    bits = -1
    for objective in range(len(columns)):
        bits &= reaching(columns, objective, start, sign * point[objective] - less)
        if objective and not bits:
            break
    return bits


@part
def cover_of(points: Points, point: Array) -> int:
    """The slot of a point that dominates or equals this one, or -1. Recent ones are tried first."""
    for start in range((points.used[0] - 1) // BLOCK * BLOCK, -1, -BLOCK):
        bits = _at_least(points.negated, start, point, -1, 0)
        if bits:
            return start + int(lowest_bit(bits))
    return -1


@part
def covers_of(points: Points, point: Array) -> int:
    """How many points dominate or equal this one."""
    count = 0
    for start in range(0, points.used[0], BLOCK):
        count += count_bits(_at_least(points.negated, start, point, -1, 0))
    return count


@part
def side_of(corner: Array, slot: int, point: Array) -> int:
    """-1 if the box holds the point, the objective if it misses by 1 in that alone, and else -2."""
    side = -1
    for objective in range(len(corner)):
        short = point[objective] - corner[objective, unsigned(slot)]
        if short > 1 or (short == 1 and side >= 0):
            return -2
        if short == 1:
            side = objective
    return side


@part
def gather(boxes: Boxes, point: Array) -> int:
    """List in `near` the boxes that hold the point or just miss it, with `side`. Gives how many."""
    count = 0
    for start in range(0, boxes.used[0], BLOCK):
        bits = _at_least(boxes.corner, start, point, 1, 1)
        while bits:
            boxes.near[count] = start + lowest_bit(bits)
            boxes.side[count] = side_of(boxes.corner, boxes.near[count], point)
            count += boxes.side[count] != -2
            bits &= bits - 1
    return count


@part
def cut(boxes: Boxes, point: Array, count: int) -> bool:
    """After `gather`: replace each box that holds the point by its parts that the point leaves.

    False, with nothing changed, if the slots run out.
    """
    corner, label, used, near, side = boxes
    end = used[0]
    for index in range(count):
        for objective in range(len(corner) if side[index] == -1 else 0):
            if point[objective] == 0 or _needless(boxes, count, index, objective):
                continue
            if end == len(label):
                for slot in range(used[0], end):
                    corner[0, slot] = GONE
                return False
            for other in range(len(corner)):
                corner[other, end] = corner[other, near[index]]
            corner[objective, end], label[end] = point[objective] - 1, label[near[index]]
            end += 1
    for index in range(count):
        if side[index] == -1:
            corner[0, near[index]] = GONE
    used[0] = end
    return True


@part
def _needless(boxes: Boxes, count: int, index: int, objective: int) -> bool:
    """Whether another box, or its part in this objective, covers this box's part."""
    corner, _, _, near, side = boxes
    mine = unsigned(near[index])
    for rival in range(count):
        if rival == index or (side[rival] != -1 and side[rival] != objective):
            continue
        theirs, covers, larger = unsigned(near[rival]), True, side[rival] == objective
        for other in range(len(corner)):
            covers &= (other == objective) | (corner[other, theirs] >= corner[other, mine])
            larger |= (other != objective) & (corner[other, theirs] > corner[other, mine])
        if covers and (larger or rival < index):
            return True
    return False
