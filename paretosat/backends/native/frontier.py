"""The open boxes of a whole run, in groups, and the solutions that wait for them to close."""

import numpy as np

from paretosat.backends.native.boxes import GONE, Boxes, alive, cut, gather, new_boxes, shortfall
from paretosat.backends.native.jit import kernel
from paretosat.backends.native.layers import Array, Layers
from paretosat.backends.native.points import Points, cover_of, listed, new_points, record, with_room

_WAITING, _PROVEN, _BEATEN = range(3)


class Frontier:
    def __init__(self, layers: Layers, corner: list[int]) -> None:
        self._cost = layers.cost
        corners = np.array([corner])[: min(corner) >= 0]
        self._boxes = new_boxes(corners, 64)
        self._known = new_points(np.array(layers.span))
        self._labels = 1
        self.waiting = np.empty((0, len(layers.start) - 1), np.int32)
        """The choices of solutions that are not yet proven."""
        self._points = corners[:0]
        self._witness = np.empty(0, np.int64)

    def corners(self, group: int) -> Array:
        return self._boxes.corner[:, self._members(group)].T

    def halve(self, group: int) -> int:
        """Move half the group, on one side of the front, to a new group."""
        members = self._members(group)
        corners = self._boxes.corner[:, members].T.astype(float)
        if len(points := listed(self._known)):
            # A box that is open in one objective lies at the front's edge, not far beyond it.
            corners = np.minimum(corners, points.max(axis=0)) / (1 + np.ptp(points, axis=0))
        corners -= corners.mean(axis=1, keepdims=True)
        order = np.argsort(corners[:, corners.var(axis=0).argmax()], kind="stable")
        self._boxes.label[members[order[: len(order) // 2]]] = self._labels
        self._labels += 1
        return self._labels - 1

    def absorb(self, picks: Array, closed: int | None, *, cutting: bool) -> Array:
        """Take in solutions, close the group that they exhaust, and give what is now proven.

        `cutting` may be left out where no other group is open.
        """
        picks = picks[::-1]  # later ones are the better, and spare the cuts of those they dominate
        points = np.stack([column[picks].sum(axis=1) for column in self._cost.T], axis=1)
        self._known = with_room(self._known, len(points))
        fresh, done = np.zeros(len(points), bool), 0
        while True:
            done = _add(self._boxes, self._known, points, fresh, done, cutting)
            if done == len(points):
                break
            self._repack()
        if closed is not None:
            self._boxes.corner[0, self._members(closed)] = GONE

        old = len(self.waiting)
        self.waiting = np.concatenate([self.waiting, picks[fresh]])
        self._points = np.concatenate([self._points, points[fresh]])
        self._witness = np.concatenate([self._witness, np.zeros(fresh.sum(), np.int64)])
        verdict = np.empty(len(self.waiting), np.int64)
        # All that could dominate a solution lies in the box that it was found in.
        unsure = len(verdict) if closed is None else old
        _judge(self._boxes, self._known, self._points, self._witness, unsure, verdict)
        proven: Array = self.waiting[verdict == _PROVEN]
        stays = verdict == _WAITING
        self.waiting, self._points = self.waiting[stays], self._points[stays]
        self._witness = self._witness[stays]
        return proven

    def _members(self, group: int) -> Array:
        slots = alive(self._boxes)
        members: Array = slots[self._boxes.label[slots] == group]
        return members

    def _repack(self) -> None:
        boxes, slots = self._boxes, alive(self._boxes)
        spare = len(slots) + 2 * (len(boxes.label) - boxes.used[0]) + 64
        self._boxes = new_boxes(boxes.corner[:, slots].T, spare, boxes.label[slots])
        self._witness = np.searchsorted(slots, self._witness)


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
def _judge(
    boxes: Boxes, known: Points, points: Array, witness: Array, unsure: int, verdict: Array
) -> None:
    """A point waits while an open box touches it: one that holds it but for 1 in one objective."""
    for index in range(len(points)):
        point = points[index]
        verdict[index] = _WAITING
        if index < unsure and shortfall(boxes.corner, witness[index], point) <= 1:
            continue
        if cover_of(known, point, True) >= 0:
            verdict[index] = _BEATEN
        elif index < unsure and gather(boxes, point):
            witness[index] = boxes.near[0]
        else:
            verdict[index] = _PROVEN
