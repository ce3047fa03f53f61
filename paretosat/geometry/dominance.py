"""Comparing points and boxes. Every objective is minimised."""

from collections.abc import Callable, Iterable, Sequence
from operator import ge, le
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.lowering.problem import Vector

# So few vectors are compared sooner in Python than through NumPy.
_FEW = 16
# It takes no more.
_MOST_OBJECTIVES_OF_MOOCORE = 255


def within(point: Vector, box: Vector) -> bool:
    """Whether the point lies in the box: it dominates or equals the corner."""
    return all(map(le, point, box))


def tightened(box: Vector, objective: int, limit: int) -> Vector:
    return (*box[:objective], limit, *box[objective + 1 :])


def undominated(
    points: NDArray[Any] | Sequence[Sequence[Any]], *, keep_equal: bool = False
) -> NDArray[np.bool_]:
    """Which rows no other row dominates. Of equal rows only the first, unless `keep_equal`.

    Numbers of any size and exact type are compared exactly.
    """
    table = points if isinstance(points, np.ndarray) else np.array(points, object)
    if len(table) <= 1:
        return np.ones(len(table), bool)
    floats = np.column_stack([as_floats(column) for column in table.T])
    kept = undominated_floats(floats)
    if not keep_equal:
        (places,) = kept.nonzero()
        kept[:] = False
        kept[places[np.unique(floats[places], axis=0, return_index=True)[1]]] = True
    return kept


def undominated_floats(floats: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Which rows of finite floats no other row dominates. Equal rows all stay."""
    from moocore import is_nondominated  # late, as most runs never filter

    if floats.shape[1] == 1 or len(floats) == 1:
        return np.asarray((floats == floats.min(axis=0)).all(axis=1))
    if floats.shape[1] <= _MOST_OBJECTIVES_OF_MOOCORE:
        return np.asarray(is_nondominated(floats, keep_weakly=True))
    return np.array([(floats[(floats <= row).all(axis=1)] == row).all() for row in floats])


def as_floats(column: NDArray[Any]) -> NDArray[np.float64]:
    """Floats in the same order: the values themselves if that loses no digit, else their ranks."""
    kind = column.dtype.kind
    if kind in "iu" and column.min() >= -(2**53) and column.max() <= 2**53:
        return column.astype(float)
    if kind == "f" and column.itemsize <= 8 and np.isfinite(column).all():
        return column.astype(float)
    if kind != "O":
        return np.unique(column, return_inverse=True)[1].astype(float)
    ranks = {value: rank for rank, value in enumerate(sorted(set(column)))}
    return np.array([ranks[value] for value in column], float)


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
