"""Cuts from one side of one row, read as a knapsack.

An item is a column, or its distance from its upper bound if its coefficient is negative.
"""

from collections.abc import Iterator

import numpy as np

from paretosat.backends.simplex.cuts.point import TOLERANCE, Cut, Point
from paretosat.backends.simplex.formulation.matrix import Matrix
from paretosat.backends.simplex.program import Array

MOST_CUTS = 100
LARGEST_COEFFICIENT = 2**20


class Knapsacks:
    def __init__(self, sides: Matrix) -> None:
        self._sides, self._capacity = sides, sides.high - sides.least
        self._weight, self._width = np.abs(sides.value), sides.widths[sides.column]
        booleans = np.flatnonzero(self._width == 1)
        booleans = booleans[np.lexsort((-self._weight[booleans], sides.row[booleans]))]
        rows, firsts = np.unique(sides.row[booleans], return_index=True)
        heaviest = np.full(len(sides.high), -1)
        heaviest[rows] = booleans[firsts]
        switch = heaviest[sides.row]
        room = np.maximum(self._capacity[sides.row] - self._weight[switch], 0)
        drop = self._width - room // self._weight
        others = (switch >= 0) & (switch != np.arange(len(switch)))
        self._limited = np.flatnonzero(others & (drop > 0) & (drop <= LARGEST_COEFFICIENT))
        self._switch, self._drop = switch[self._limited], drop[self._limited]

    def implied_bounds(self, point: Point) -> Iterator[Cut]:
        """The bound on an item when its row's heaviest 0/1 item is in. This splits a big-M row."""
        amounts, limited = self._amounts(point), self._limited
        excess = amounts[limited] + self._drop * amounts[self._switch] - self._width[limited]
        violated = np.flatnonzero(excess > TOLERANCE)
        order = np.argsort(-excess[violated] / self._drop[violated], kind="stable")
        for index in violated[order[:MOST_CUTS]].tolist():
            entries = np.array([limited[index], self._switch[index]])
            yield self._cut(entries, np.array([1, self._drop[index]]), self._width[entries[0]])

    def covers(self, point: Point) -> Iterator[Cut]:
        """Not all of some 0/1 items fit, and a heavy item counts for as many as it outweighs.

        See Balas, "Facets of the knapsack polytope".
        """
        sides, amounts = self._sides, self._amounts(point)
        fractional = (self._width == 1) & (amounts > TOLERANCE) & (amounts < 1 - TOLERANCE)
        rows = np.unique(sides.row[fractional & (self._weight > 1)])
        slack = self._capacity - sides.by_row(self._weight * amounts)
        for row in rows[np.argsort(slack[rows], kind="stable")[:MOST_CUTS]].tolist():
            entries = sides.starts[row] + np.flatnonzero(self._width[sides.entries_of(row)] == 1)
            weights = self._weight[entries]
            order = np.lexsort((-weights, -amounts[entries]))
            count = np.searchsorted(np.cumsum(weights[order]), self._capacity[row], "right") + 1
            if count > len(order):
                continue
            spare, cover = weights[order[:count]].sum() - self._capacity[row], []
            for item in order[:count][::-1].tolist():
                if weights[item] < spare:
                    spare -= weights[item]
                else:
                    cover.append(item)
            counts = np.searchsorted(np.cumsum(np.sort(weights[cover])[::-1]), weights, "right")
            counts[cover] = 1
            yield self._cut(entries, counts, len(cover) - 1)

    def _amounts(self, point: Point) -> Array:
        values = point.x[self._sides.column]
        return np.where(self._sides.value > 0, values, self._width - values)

    def _cut(self, entries: Array, counts: Array, high: int) -> Cut:
        negative = self._sides.value[entries] < 0
        coefficients = np.zeros(len(self._sides.widths), np.int64)
        coefficients[self._sides.column[entries]] = np.where(negative, -counts, counts)
        return Cut(coefficients, int(high) - int((counts * self._width[entries])[negative].sum()))
