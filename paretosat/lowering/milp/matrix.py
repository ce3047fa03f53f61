"""Sparse integer rows in NumPy arrays, for presolve and cuts.

The numbers are 64-bit where no row's sum can come near overflow, and Python's otherwise.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np

from paretosat.lazy import lazy
from paretosat.lowering.builder import Poll
from paretosat.lowering.milp.program import Array, RangedRow
from paretosat.lowering.problem import Terms

SAFE = 2**59
"""A few sums of this size can be added in 64 bits."""

OpenRow = tuple[Terms, int | None, int | None]
"""Terms, in which a variable may repeat, and two sides. None is no limit."""


@dataclass(frozen=True)
class Matrix:
    """`low <= rows <= high` over columns from 0 to `widths`.

    `row`, `column` and `value` list the nonzero entries, sorted by row and then by column.
    """

    widths: Array
    row: Array
    column: Array
    value: Array
    low: Array
    high: Array

    @property
    def is_wide(self) -> bool:
        return bool(self.value.dtype == object)

    @lazy
    def lengths(self) -> Array:
        return np.bincount(self.row, minlength=len(self.low))

    @lazy
    def starts(self) -> Array:
        starts: Array = np.cumsum(self.lengths) - self.lengths
        return starts

    @lazy
    def least(self) -> Array:
        return self.by_row(np.minimum(self.value, 0) * self.widths[self.column])

    @lazy
    def greatest(self) -> Array:
        return self.by_row(np.maximum(self.value, 0) * self.widths[self.column])

    @lazy
    def two_sided(self) -> Array:
        both: Array = (self.low > self.least) & (self.high < self.greatest)
        return both

    @lazy
    def side_rows(self) -> Array:
        """The row that each of `sides` comes from."""
        upper, lower = self.high < self.greatest, self.low > self.least
        return np.concatenate([np.flatnonzero(upper), np.flatnonzero(lower)])

    @lazy
    def sides(self) -> "Matrix":
        """Each side that can bind, as a row of its own with only an upper side."""
        uppers = np.count_nonzero(self.high < self.greatest)
        sides = self.taken(self.side_rows).negated(np.arange(len(self.side_rows)) >= uppers)
        return replace(sides, low=sides.least)

    def by_row(self, entries: Array) -> Array:
        """The sum, for each row, of a number for each entry."""
        sums, filled = np.zeros(len(self.low), entries.dtype), self.lengths > 0
        sums[filled] = np.add.reduceat(entries, self.starts[filled])
        return sums

    def by_column(self, entries: Array) -> Array:
        sums = np.zeros(len(self.widths), entries.dtype)
        np.add.at(sums, self.column, entries)
        return sums

    def all_in_row(self, entries: Array) -> Array:
        """Whether something holds for every entry of each row."""
        holds = np.ones(len(self.low), bool)
        holds[self.row[~entries]] = False
        return holds

    def any_in_column(self, entries: Array) -> Array:
        holds = np.zeros(len(self.widths), bool)
        holds[self.column[entries]] = True
        return holds

    def entries_of(self, row: int) -> slice:
        return slice(self.starts[row], self.starts[row] + self.lengths[row])

    def taken(self, rows: Array) -> "Matrix":
        """The rows with these indices, in this order."""
        row, entries = ranges(self.starts[rows], self.lengths[rows])
        column, value = self.column[entries], self.value[entries]
        return Matrix(self.widths, row, column, value, self.low[rows], self.high[rows])

    def where(self, kept: Array) -> "Matrix":
        return self if kept.all() else self.taken(np.flatnonzero(kept))

    def negated(self, chosen: Array) -> "Matrix":
        if not chosen.any():
            return self
        return replace(
            self,
            value=np.where(chosen[self.row], -self.value, self.value),
            low=np.where(chosen, -self.high, self.low),
            high=np.where(chosen, -self.low, self.high),
        )

    def with_entries(self, row: Array, column: Array, value: Array) -> "Matrix":
        """The same sides around other entries, which may be zero, repeated or out of order."""
        place = row * len(self.widths) + column
        if (np.diff(place) <= 0).any():
            order = np.argsort(place, kind="stable")
            firsts = np.flatnonzero(np.diff(place[order], prepend=-1))
            value = np.add.reduceat(value[order], firsts)
            row, column = row[order[firsts]], column[order[firsts]]
        kept = value != 0
        return replace(self, row=row[kept], column=column[kept], value=value[kept])

    def widened(self) -> "Matrix":
        """The same rows in Python's integers."""
        value, low, high = (each.astype(object) for each in (self.value, self.low, self.high))
        return Matrix(self.widths.astype(object), self.row, self.column, value, low, high)

    def ranged_rows(self, renumbered: Array, poll: Poll) -> tuple[RangedRow, ...]:
        terms = zip(renumbered[self.column].tolist(), self.value.tolist(), strict=True)
        sides, rows = zip(self.low.tolist(), self.high.tolist(), strict=True), []
        for length, (low, high) in zip(self.lengths.tolist(), sides, strict=True):
            poll()
            rows.append(RangedRow(tuple(islice(terms, length)), low, high))
        return tuple(rows)


def matrix_of(bounds: Sequence[tuple[int, int]], rows: Sequence[OpenRow]) -> Matrix:
    """The rows in their order, over columns that count from each variable's lower bound."""
    row = np.repeat(np.arange(len(rows)), np.array([len(each[0]) for each in rows], np.int64))
    flat = list(chain.from_iterable(chain.from_iterable([each[0] for each in rows])))
    column, value = np.array(flat[::2], np.int64), integers(flat[1::2])
    ends = integers(list(chain.from_iterable(bounds))).reshape(-1, 2)
    if not _fits(row, column, value, ends):
        value, ends = value.astype(object), ends.astype(object)
    zeros = np.zeros(len(rows), value.dtype)
    matrix = Matrix(ends[:, 1] - ends[:, 0], row, column, value, zeros, zeros)
    matrix = matrix.with_entries(row, column, value)
    shifts = matrix.by_row(matrix.value * ends[matrix.column, 0])
    lows, highs = [], []
    spans = matrix.least.tolist(), matrix.greatest.tolist()
    for (_, low, high), shift, least, greatest in zip(rows, shifts.tolist(), *spans, strict=True):
        lows.append(least if low is None else min(max(low - shift, least), greatest + 1))
        highs.append(greatest if high is None else max(min(high - shift, greatest), least - 1))
    return replace(matrix, low=np.array(lows, value.dtype), high=np.array(highs, value.dtype))


def integers(numbers: Sequence[int] | Array) -> Array:
    """In 64 bits if each one fits, and else as Python's integers."""
    try:
        return np.array(numbers, np.int64)
    except OverflowError:
        return np.array(numbers, object)


def ranges(starts: Array, lengths: Array) -> tuple[Array, Array]:
    """Ranges laid end to end: for each member, the index of its range, and the member."""
    owner = np.repeat(np.arange(len(starts)), lengths)
    return owner, np.arange(len(owner)) + (starts - np.cumsum(lengths) + lengths)[owner]


def hashes(values: Array, places: Array) -> Array:
    """A number for each value at its place. Equal sums of them suggest equal vectors."""
    mixed = (places + 1) * 0x5851F42D4C957F2D
    small = (values % (2**61 - 1)).astype(np.int64) if values.dtype == object else values
    hashed: Array = (mixed ^ mixed >> 29) * 0x2545F4914F6CDD1D * small
    return hashed


def _fits(row: Array, column: Array, value: Array, ends: Array) -> bool:
    if value.dtype == object or ends.dtype == object:
        return False
    farthest = np.abs(ends.astype(float)).max(axis=1, initial=1)
    magnitudes = np.bincount(row, np.abs(value.astype(float)) * farthest[column])
    return bool(max(magnitudes.max(initial=0), farthest.max(initial=0)) < SAFE)
