"""The open boxes of a whole run, in groups, and the points that wait for them to close."""

from functools import cache

import numpy as np

from paretosat.kernels.boxes import GONE, Boxes, alive, cut, gather, new_boxes, shortfall
from paretosat.kernels.jit import Array, kernel
from paretosat.kernels.points import (
    Points,
    cover_of,
    listed,
    new_points,
    record,
    record_all,
    with_capacity,
)

_WAITING, _PROVEN, _DOMINATED = range(3)


class SearchRegion:
    """Boxes and points are given as costs. The region begins as one box, in group 0."""

    def __init__(self, corner: list[int]) -> None:
        corners = np.array([corner])[: min(corner) >= 0]
        self._boxes = new_boxes(corners, 64)
        self._known = new_points(corners.max(axis=0, initial=0))
        self._labels = 1
        self._waiting = corners[:0]
        self._witness = np.empty(0, np.int64)

    @property
    def known(self) -> Array:
        """Every point that was added and was new then, in order."""
        return listed(self._known)

    @property
    def waiting(self) -> int:
        """How many points are neither proven nor known to be beaten."""
        return len(self._waiting)

    def corners(self, group: int) -> Array:
        return self._boxes.corner[:, self._members(group)].T

    def halve(self, group: int) -> int:
        """Move half the group, on one side of the front, to a new group."""
        members = self._members(group)
        corners = self._boxes.corner[:, members].T.astype(float)
        if len(points := listed(self._known)):
            # A box that is open in one objective lies at the front's edge, not far beyond it.
            sample = points[:: 1 + len(points) // 1000]
            corners = np.minimum(corners, sample.max(axis=0)) / (1 + np.ptp(sample, axis=0))
        corners -= corners.mean(axis=1, keepdims=True)
        order = np.argsort(corners[:, corners.var(axis=0).argmax()], kind="stable")
        self._boxes.label[members[order[: len(order) // 2]]] = self._labels
        self._labels += 1
        return self._labels - 1

    def add(self, points: Array, *, cutting: bool = True) -> Array:
        """Add the points, and say which were new. `cutting` may be off only if no box is open."""
        points = np.ascontiguousarray(points)
        self._known = with_capacity(self._known, len(points))
        fresh, done = np.zeros(len(points), bool), 0
        while (done := _add(self._boxes, self._known, points, fresh, done, cutting)) < len(points):
            self._repack()
        self._waiting = np.concatenate([self._waiting, points[fresh]])
        self._witness = np.concatenate([self._witness, np.zeros(fresh.sum(), np.int64)])
        return fresh

    def close(self, group: int) -> Array:
        """Close the group's boxes, and give their corners."""
        corners = self.corners(group)
        self._boxes.corner[0, self._members(group)] = GONE
        return corners

    def close_inside(self, empty: Array) -> Array:
        """Close each box that lies in one of these, and give their corners."""
        top = empty.max(axis=0, initial=0)
        negated = new_points(top, len(empty))
        record_all(negated, top - empty)
        slots = alive(self._boxes)
        corners = np.ascontiguousarray(top - self._boxes.corner[:, slots].T)
        inside = np.asarray((corners >= 0).all(axis=1))
        _keep_covered(negated, corners, inside)
        self._boxes.corner[0, slots[inside]] = GONE
        return np.asarray(top - corners[inside])

    def settle(self, sure: int = 0) -> tuple[Array, Array]:
        """The waiting points that are now proven, and those that are dominated.

        The last `sure` points come from a box that was searched to the end, which holds all that
        could dominate them.
        """
        points, verdict = self._waiting, np.empty(len(self._waiting), np.int64)
        _judge(self._boxes, self._known, points, self._witness, len(points) - sure, verdict)
        stays = verdict == _WAITING
        self._waiting, self._witness = points[stays], self._witness[stays]
        return points[verdict == _PROVEN], points[verdict == _DOMINATED]

    def _members(self, group: int) -> Array:
        slots = np.flatnonzero(self._boxes.label[: self._boxes.used[0]] == group)
        members: Array = slots[self._boxes.corner[0, slots] >= 0]
        return members

    def _repack(self) -> None:
        boxes, slots = self._boxes, alive(self._boxes)
        spare = len(slots) // 2 + 2 * (len(boxes.label) - boxes.used[0]) + 64
        self._boxes = new_boxes(boxes.corner[:, slots].T, spare, boxes.label[slots])
        self._witness = np.searchsorted(slots, self._witness)


@cache
def warm() -> None:
    """Compile these kernels, or load them from the cache."""
    region = SearchRegion([2, 2])
    region.add(np.array([[1, 1]]))
    region.close_inside(np.array([[0, 2]]))
    region.settle()


@kernel
def _add(boxes: Boxes, known: Points, points: Array, fresh: Array, done: int, cutting: bool) -> int:
    """Add the points that no known one covers, until the slots run out. Gives how far it got."""
    for index in range(done, len(points)):
        if cover_of(known, points[index], False) >= 0:
            continue
        if cutting and not cut(boxes, points[index], gather(boxes, points[index])):
            return index
        record(known, points[index])
        fresh[index] = True
    return len(points)


@kernel
def _keep_covered(known: Points, points: Array, chosen: Array) -> None:
    for index in range(len(points)):
        chosen[index] = chosen[index] and cover_of(known, points[index], False) >= 0


@kernel
def _judge(
    boxes: Boxes, known: Points, points: Array, witness: Array, unsure: int, verdict: Array
) -> None:
    """A point waits while an open box holds it, or misses it by 1 in a single objective."""
    for index in range(len(points)):
        point = points[index]
        verdict[index] = _WAITING
        if index < unsure and shortfall(boxes.corner, witness[index], point) <= 1:
            continue
        if cover_of(known, point, True) >= 0:
            verdict[index] = _DOMINATED
        elif index < unsure and gather(boxes, point):
            witness[index] = boxes.near[0]
        else:
            verdict[index] = _PROVEN
