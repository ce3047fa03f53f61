"""What no known point dominates, as a set of boxes.

The corners are the local upper bounds of Klamroth, Lacour and Vanderpooten, "On the representation
of the search region in multi-objective optimization", less one, so that a box includes its corner.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from operator import ge, le
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.model.problem import Vector

_FEW = 16


def within(point: Vector, box: Vector) -> bool:
    """Whether the point lies in the box: it dominates or equals the corner."""
    return all(map(le, point, box))


def tightened(box: Vector, objective: int, limit: int) -> Vector:
    return (*box[:objective], limit, *box[objective + 1 :])


class Vectors:
    """A set of vectors that can be compared with one more: one by one, or if many, all at once."""

    __slots__ = ("_columns", "_size", "_slots", "_vectors")

    def __init__(self, size: int, vectors: Iterable[Vector] = ()) -> None:
        self._size = size
        self._columns: NDArray[Any] | None = None
        self._vectors: list[Vector] = []
        self._slots: dict[Vector, int] = {}
        for vector in vectors:
            self.add(vector)

    def __contains__(self, vector: Vector) -> bool:
        return vector in self._slots

    def add(self, vector: Vector) -> None:
        if vector in self._slots:
            return
        slot = self._slots[vector] = len(self._vectors)
        self._vectors.append(vector)
        if self._columns is None:
            return
        if slot == self._columns.shape[1]:
            self._columns = np.concatenate([self._columns, self._columns], axis=1)
        if self._columns.dtype != object and _is_huge(vector):
            self._columns = self._columns.astype(object)
        self._columns[:, slot] = vector

    def discard(self, vector: Vector) -> None:
        if (slot := self._slots.pop(vector, None)) is None:
            return
        last = self._vectors.pop()
        if last != vector:
            self._vectors[slot], self._slots[last] = last, slot
            if self._columns is not None:
                self._columns[:, slot] = self._columns[:, len(self._vectors)]

    def above(self, vector: Vector) -> list[Vector]:
        """Those that are at least this large in every objective."""
        return self._select(ge, vector)

    def below(self, vector: Vector) -> list[Vector]:
        """Those that are at most this large in every objective."""
        return self._select(le, vector)

    def _select(self, compare: Callable[[Any, int], Any], vector: Vector) -> list[Vector]:
        if len(self._vectors) <= _FEW:
            return [own for own in self._vectors if all(map(compare, own, vector))]
        if self._columns is None:
            kind = object if any(map(_is_huge, self._vectors)) else np.int64
            self._columns = np.array(self._vectors, kind).reshape(-1, self._size).T.copy()
        chosen = np.ones(len(self._vectors), bool)
        for column, value in zip(self._columns, vector, strict=True):
            chosen &= compare(column[: len(chosen)], value)
        return [self._vectors[slot] for slot in chosen.nonzero()[0].tolist()]


def _is_huge(vector: Vector) -> bool:
    return max(map(abs, vector)) >> 63 > 0


class Region:
    """Boxes whose union holds every point of the front that has not been added."""

    def __init__(self, lowest: Vector, box: Vector) -> None:
        self._lowest = lowest
        self._open = Vectors(len(box))
        self._waiting: list[Vector] = []
        # Corners by (objective, limit). Closed boxes stay, to spare the search of any inside them.
        self._sharing: defaultdict[tuple[int, int], Vectors] = defaultdict(
            lambda: Vectors(len(box))
        )
        self._insert(box)

    def __contains__(self, box: Vector) -> bool:
        """Whether this very box is open."""
        return box in self._open

    def take(self) -> Vector | None:
        """An open box that has not been handed out. Newest first keeps the open ones few."""
        while self._waiting:
            if (box := self._waiting.pop()) in self._open:
                return box
        return None

    def close(self, box: Vector) -> None:
        """Record that the box holds no solution."""
        self._open.discard(box)

    def add(self, point: Vector) -> bool:
        """Cut out what the point dominates or equals. False if that was done before."""
        holders = self._open.above(point)
        for box in holders:
            self._open.discard(box)
            for side in enumerate(box):
                self._sharing[side].discard(box)
        for objective, value in enumerate(point):
            if value == self._lowest[objective]:
                continue
            # Only a box with the same limit can cover a part; the larger parts go in first.
            parts = {tightened(box, objective, value - 1) for box in holders}
            peers = self._sharing[objective, value - 1]
            for part in sorted(parts, reverse=True):
                if not peers.above(part):
                    self._insert(part)
        return bool(holders)

    def _insert(self, box: Vector) -> None:
        self._open.add(box)
        self._waiting.append(box)
        for side in enumerate(box):
            self._sharing[side].add(box)
