"""Which literals cannot both be true.

Of `n` columns, literal `j` is the 0/1 column `j`, and literal `n + j` is its complement.
A set of literals is the bits of a Python integer.
"""

from collections.abc import Sequence

import numpy as np

from paretosat.lowering.milp.matrix import Matrix
from paretosat.lowering.milp.program import Array

MOST_BITS = 2**29
"""Sets that would take more memory than this in all are not built."""

# A longer clique is slow to turn into bits, so its bits are kept.
_SHORT = 16


class ConflictGraph:
    """Holds, from each side of each row, the heaviest literals, of which no two fit together."""

    def __init__(self, matrix: Matrix) -> None:
        sides, size = matrix.sides, 2 * len(matrix.widths)
        members = _heaviest(sides)
        self._literal, self._side = literals(sides)[members], sides.row[members]
        self._side_starts = np.searchsorted(self._side, np.arange(len(sides.high) + 1)).tolist()
        order = np.argsort(self._literal, kind="stable")
        counts = np.bincount(self._literal, minlength=size)
        self._sides_by_literal = self._side[order]
        self._counts, self._literal_starts = counts.tolist(), (np.cumsum(counts) - counts).tolist()
        self.size = size
        self._room = MOST_BITS // max(size, 1)
        self._neighbours: dict[int, int] = {}
        self._long_cliques: dict[int, int] = {}

    def neighbours(self, literal: int) -> int:
        """The literals that this one rules out. Once memory is used up, none are named."""
        found = self._neighbours.get(literal)
        if found is None:
            if len(self._neighbours) + len(self._long_cliques) > self._room:
                return 0
            start, found = self._literal_starts[literal], 0
            for side in self._sides_by_literal[start : start + self._counts[literal]].tolist():
                found |= self.clique(side)
            found = self._neighbours[literal] = found & ~(1 << literal)
        return found

    def common_neighbours(self, side: int, ignored: int = 0) -> int:
        """The literals that conflict with every member of a side's clique."""
        common, members = ~(self.clique(side) | ignored), self.members(side)
        if len(members) > _SHORT:
            # Members of few cliques have few neighbours, so they end the search soonest.
            members.sort(key=self._counts.__getitem__)
        for literal in members:
            common &= self.neighbours(literal)
            if not common:
                break
        return common

    def members(self, side: int) -> list[int]:
        start, end = self._side_starts[side : side + 2]
        members: list[int] = self._literal[start:end].tolist()
        return members

    def clique(self, side: int) -> int:
        found = self._long_cliques.get(side)
        if found is None:
            members = self.members(side)
            found = _as_bits(members)
            if len(members) > _SHORT:
                self._long_cliques[side] = found
        return found


def literals(sides: Matrix) -> Array:
    """For each entry, the literal that uses up its row's capacity."""
    found: Array = sides.column + len(sides.widths) * (sides.value < 0)
    return found


def _as_bits(members: Sequence[int]) -> int:
    if len(members) <= _SHORT:
        return sum([1 << member for member in members])
    flags = np.zeros(max(members) + 1, bool)
    flags[members] = True
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _heaviest(sides: Matrix) -> Array:
    """The entries over half their row's capacity, and the next heaviest if it fits with none."""
    capacity, weight = sides.high - sides.least, np.abs(sides.value)
    boolean = sides.widths[sides.column] == 1
    heavy = boolean & (2 * weight > capacity[sides.row])
    lightest = capacity.copy()
    np.minimum.at(lightest, sides.row[heavy], weight[heavy])
    has_heavy = ~sides.all_in_row(~heavy)
    fits = weight <= (capacity - lightest)[sides.row]
    others = np.flatnonzero(boolean & ~heavy & ~fits & has_heavy[sides.row])
    heavy[others[np.unique(sides.row[others], return_index=True)[1]]] = True
    several = sides.by_row(heavy.astype(np.int64)) > 1
    return np.flatnonzero(heavy & several[sides.row])
