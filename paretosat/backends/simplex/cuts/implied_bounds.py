"""The bound on a column when the heaviest 0/1 column of its row is in. This splits a big-M row.

Each side of a row is read as a knapsack. An item is a column, or its distance from its upper
bound if its coefficient is negative.
"""

from collections.abc import Iterator

import numpy as np

from paretosat.backends.simplex.cuts.point import TOLERANCE, Cut, FractionalPoint
from paretosat.lowering.milp.matrix import Matrix

# Only the most violated are written out, since a round keeps few.
MOST_CUTS = 100
# A larger one would make the cut a big-M row itself.
LARGEST_COEFFICIENT = 2**20


class ImpliedBounds:
    def __init__(self, sides: Matrix) -> None:
        weight, width = np.abs(sides.value), sides.widths[sides.column]
        booleans = np.flatnonzero(width == 1)
        booleans = booleans[np.lexsort((-weight[booleans], sides.row[booleans]))]
        rows, firsts = np.unique(sides.row[booleans], return_index=True)
        heaviest = np.full(len(sides.high), -1)
        heaviest[rows] = booleans[firsts]
        switch = heaviest[sides.row]
        room = np.maximum((sides.high - sides.least)[sides.row] - weight[switch], 0)
        drop = width - room // weight
        others = (switch >= 0) & (switch != np.arange(len(switch)))
        limited = np.flatnonzero(others & (drop > 0) & (drop <= LARGEST_COEFFICIENT))
        # Each cut is `item + drop * switch <= width`, turned back from items into columns.
        entries = np.stack([limited, switch[limited]], axis=1)
        counts = np.stack([np.ones_like(limited), drop[limited]], axis=1)
        negative = sides.value[entries] < 0
        self._columns, self._drops = sides.column[entries], drop[limited]
        self._coefficients = np.where(negative, -counts, counts)
        self._highs = width[limited] - (counts * width[entries] * negative).sum(axis=1)

    def cuts(self, point: FractionalPoint) -> Iterator[Cut]:
        excess = (self._coefficients * point.x[self._columns]).sum(axis=1) - self._highs
        violated = np.flatnonzero(excess > TOLERANCE)
        order = np.argsort(-excess[violated] / self._drops[violated], kind="stable")
        for index in violated[order[:MOST_CUTS]].tolist():
            coefficients = np.zeros(len(point.x), np.int64)
            coefficients[self._columns[index]] = self._coefficients[index]
            yield Cut(coefficients, int(self._highs[index]))
