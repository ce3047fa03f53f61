"""An integer program, exactly: what the formulation writes, and the search and the cuts read."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from paretosat.lazy import lazy
from paretosat.lowering.problem import Linear, Solution, Terms, Vector, total

Array = NDArray[Any]


class RangedRow(NamedTuple):
    """`low <= terms <= high`. A side that cannot bind is the end of the sum's span."""

    terms: Terms
    low: int
    high: int


@dataclass(frozen=True)
class Program:
    """Column `j` is an integer from 0 to `widths[j]`. All numbers are Python's, of any size.

    A program with no solution may say so by a row with no terms whose sides leave out 0.
    """

    widths: tuple[int, ...]
    rows: tuple[RangedRow, ...]
    objectives: tuple[Linear, ...]
    """The problem's objectives, to the unit, as sums of columns."""
    decisions: tuple[Linear, ...]
    """The value of each of the user's variables, as a sum of columns."""

    def span(self, terms: Terms) -> tuple[int, int]:
        """The least and greatest value of a sum, by the columns' widths alone."""
        ends = [coefficient * self.widths[column] for column, coefficient in terms]
        return sum([end for end in ends if end < 0]), sum([end for end in ends if end > 0])

    @lazy
    def lowest(self) -> Vector:
        """No solution is below this in any objective. A point less this is its costs."""
        return tuple(goal.constant + self.span(goal.terms)[0] for goal in self.objectives)

    @lazy
    def highest(self) -> Vector:
        return tuple(goal.constant + self.span(goal.terms)[1] for goal in self.objectives)

    def within(self, lows: list[int], highs: list[int]) -> "Program":
        """The program between these bounds, with the columns counted from `lows`."""

        def moved(each: Linear) -> Linear:
            return Linear(each.terms, each.constant + total(each.terms, lows))

        rows = [(row, total(row.terms, lows)) for row in self.rows]
        return Program(
            tuple(high - low for low, high in zip(lows, highs, strict=True)),
            tuple(RangedRow(row.terms, row.low - at, row.high - at) for row, at in rows),
            tuple(map(moved, self.objectives)),
            tuple(map(moved, self.decisions)),
        )

    def solutions(self, values: Array) -> list[Solution]:
        """The solution for each row of values, which has one for each column."""
        objectives, decisions = (sums.at(values).tolist() for sums in self._outputs)
        return list(map(Solution, map(tuple, objectives), map(tuple, decisions)))

    @lazy
    def _outputs(self) -> "tuple[Sums, Sums]":
        return Sums(self.objectives, self.widths), Sums(self.decisions, self.widths)


class Sums:
    """Sums of columns, evaluated exactly and in bulk."""

    def __init__(self, sums: tuple[Linear, ...], widths: tuple[int, ...]) -> None:
        largest = max(
            (abs(s.constant) + sum([abs(c) * (widths[j] or 1) for j, c in s.terms]) for s in sums),
            default=0,
        )
        kind = object if max(largest, *widths, 0) >> 62 else np.int64
        terms = [term for each in sums for term in each.terms]
        sizes = np.array([len(each.terms) for each in sums], np.int64)
        self._columns = np.array([column for column, _ in terms], np.int64)
        self._coefficients = np.array([coefficient for _, coefficient in terms], kind)
        self._constants = np.array([each.constant for each in sums], kind)
        self._filled = np.flatnonzero(sizes)
        self._starts = (np.cumsum(sizes) - sizes)[self._filled]

    def at(self, values: Array) -> Array:
        """A row of sums for each row of values."""
        totals = np.tile(self._constants, (len(values), 1))
        if len(self._filled) and len(values):
            sums = values.take(self._columns, axis=1).astype(totals.dtype, copy=False)
            sums *= self._coefficients
            if len(self._columns) > len(self._filled):
                sums = np.add.reduceat(sums, self._starts, axis=1)
            totals[:, self._filled if len(self._filled) < totals.shape[1] else slice(None)] += sums
        return totals
