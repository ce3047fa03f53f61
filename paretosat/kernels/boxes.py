"""A set of boxes, in terms of costs, that kernels can search and cut."""

from typing import NamedTuple

import numpy as np

from paretosat.kernels.jit import Array, inlined
from paretosat.kernels.simd import BLOCK, lowest_bit, reaching, unsigned

GONE = -(1 << 62)
"""Marks the slots that hold nothing."""


class Boxes(NamedTuple):
    corner: Array
    """By objective and slot."""
    label: Array
    """By slot. The children of a box keep its label."""
    used: Array
    """One number: how many slots have been handed out."""
    near: Array
    """The slots that `gather` found; whether each `holds` the point; and their corners."""
    holds: Array
    nearby: Array


def new_boxes(corners: Array, spare: int, labels: Array | int = 0) -> Boxes:
    count, size = corners.shape
    capacity = ((count + spare) // BLOCK + 1) * BLOCK
    corner, label = np.full((size, capacity), GONE), np.zeros(capacity, np.int64)
    corner[:, :count], label[:count] = corners.T, labels
    near, holds = np.empty(capacity, np.int64), np.empty(capacity, bool)
    return Boxes(corner, label, np.array([count]), near, holds, np.empty_like(corner))


def alive(boxes: Boxes) -> Array:
    """The slots that hold a box."""
    return np.flatnonzero(boxes.corner[0, : boxes.used[0]] >= 0)


@inlined
def shortfall(corner: Array, slot: int, point: Array) -> int:
    """0 if the box holds the point, 1 if it misses by 1 in one objective, and else more."""
    short = 0
    for objective in range(len(corner)):
        short += min(2, max(0, point[objective] - corner[objective, unsigned(slot)]))
    return short


@inlined
def gather(boxes: Boxes, point: Array) -> int:
    """List the boxes that hold the point or just miss it. Gives how many."""
    count = 0
    for start in range(0, boxes.used[0], BLOCK):
        bits = -1
        for objective in range(len(boxes.corner)):
            bits &= reaching(boxes.corner, objective, start, point[objective] - 1)
            if objective and not bits:
                break
        while bits:
            slot = start + lowest_bit(bits)
            short = shortfall(boxes.corner, slot, point)
            boxes.near[unsigned(count)], boxes.holds[unsigned(count)] = slot, short == 0
            count += short <= 1
            bits &= bits - 1
    return count


@inlined
def cut(boxes: Boxes, point: Array, count: int) -> bool:
    """After `gather`: replace each box that holds the point by its children: what the point leaves.

    False, with nothing changed, if the slots run out. For 63 objectives at most.
    """
    corner, label, used, near, holds, nearby = boxes
    size, end = len(corner), used[0]
    for objective in range(size):
        for index in range(count):
            nearby[objective, index] = corner[objective, unsigned(near[index])]
    for index in range(count):
        covered = _covered_children(nearby, count, index) if holds[index] else -1
        for objective in range(size):
            if covered >> objective & 1 or point[objective] == 0:
                continue
            if end == len(label):
                for slot in range(used[0], end):
                    corner[0, slot] = GONE
                return False
            for other in range(size):
                corner[other, unsigned(end)] = nearby[other, index]
            corner[objective, end], label[end] = point[objective] - 1, label[near[index]]
            end += 1
    for index in range(count):
        if holds[index]:
            corner[0, near[index]] = GONE
    used[0] = end
    return True


@inlined
def _covered_children(nearby: Array, count: int, index: int) -> int:
    """A bit for each objective that is the only one in which some other box is smaller."""
    covered = 0
    for start in range(0, count, BLOCK):
        once, twice = 0, -1 << min(BLOCK, count - start)
        for objective in range(len(nearby)):
            smaller = ~reaching(nearby, objective, start, nearby[objective, unsigned(index)])
            once, twice = once | smaller, twice | (once & smaller)
        for objective in range(len(nearby) if once & ~twice else 0):
            smaller = ~reaching(nearby, objective, start, nearby[objective, unsigned(index)])
            covered |= int(smaller & ~twice != 0) << objective
    return covered
