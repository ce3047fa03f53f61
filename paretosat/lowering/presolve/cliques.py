"""Reductions of rows that allow at most one of some literals, or forbid all of them together.

Clique merging follows Achterberg and others, "Presolve reductions in mixed integer programming".
"""

from collections import defaultdict
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from paretosat.lowering.bits import each_bit
from paretosat.lowering.builder import Poll
from paretosat.lowering.milp.matrix import Matrix
from paretosat.lowering.milp.program import Array
from paretosat.lowering.presolve.conflicts import MOST_BITS, ConflictGraph, literals
from paretosat.lowering.presolve.reduction import Reduction

CANDIDATES = 24
"""How many literals are compared for each place in a clique."""
# Limits the search without a clock, so that runs repeat.
MOST_COMPARISONS = 500_000


def merge_cliques(reduction: Reduction, poll: Poll) -> None:
    """Extend each at-most-one row as far as conflicts allow, and drop the rows that it holds."""
    matrix = reduction.matrix
    sides, size = matrix.sides, len(matrix.widths)
    cliques = np.flatnonzero(_counts_literals(sides) & (sides.high - sides.least == 1))
    if len(cliques) < 2:
        return
    graph = ConflictGraph(matrix)
    cover, exactly_one = _CliqueCover(graph), matrix.two_sided[matrix.side_rows]
    false, kept = np.zeros(2 * size, bool), np.ones(len(matrix.low), bool)
    extended: list[list[int]] = []
    ruled_out = 0
    has_inequalities = not exactly_one[cliques].all()
    for side in cliques[np.lexsort((-sides.lengths[cliques], ~exactly_one[cliques]))].tolist():
        poll()
        if cover.is_full:
            break
        members = graph.members(side)
        if exactly_one[side]:
            ruled_out |= graph.common_neighbours(side, ruled_out)
            if has_inequalities:
                cover.add(members, graph.clique(side))
        elif cover.holds(members):
            kept[matrix.side_rows[side]] = False
        elif len(grown := cover.extend(side)) > len(members):
            kept[matrix.side_rows[side]] = False
            extended.append(grown)
    false[list(each_bit(ruled_out))] = True
    reduction.matrix = _with_cliques(matrix.where(kept), extended)
    reduction.fix(false[:size], false[size:])


def without_subsumed_clauses(matrix: Matrix, poll: Poll) -> Matrix:
    """A row that forbids some literals all together makes one that forbids more of them idle."""
    sides = matrix.sides
    is_clause = _counts_literals(sides) & (sides.greatest - sides.high == 1)
    clauses, rows = sides.where(is_clause), matrix.side_rows[is_clause]
    if matrix.two_sided[rows].all() or len(rows) * len(sides.widths) > MOST_BITS:
        return matrix
    if np.ptp(clauses.lengths) == 0:
        return matrix
    members, holders = literals(clauses), _Holders()
    lists = [members[clauses.entries_of(index)].tolist() for index in range(len(rows))]
    for each in lists:
        poll()
        holders.add(each)
    subsumed = 0
    for index, each in enumerate(lists):
        poll()
        if not subsumed >> index & 1:
            subsumed |= holders.of_all(each) ^ (1 << index)
    kept = np.ones(len(matrix.low), bool)
    kept[rows[list(each_bit(subsumed))]] = False
    return matrix.where(kept | matrix.two_sided)


class _Holders:
    """Sets of literals, numbered as they come. Finds those that hold some given literals."""

    def __init__(self) -> None:
        self.count = 0
        self._sets: defaultdict[int, int] = defaultdict(int)

    @property
    def bits(self) -> int:
        return self.count * len(self._sets)

    def add(self, members: list[int]) -> None:
        bit = 1 << self.count
        self.count += 1
        for member in members:
            self._sets[member] |= bit

    def of_all(self, members: list[int]) -> int:
        found = -1
        for member in members:
            found &= self._sets[member]
            if not found:
                break
        return found


class _CliqueCover:
    """The cliques kept so far. A new one prefers the conflicts that they leave uncovered."""

    def __init__(self, graph: ConflictGraph) -> None:
        self._graph, self._holders = graph, _Holders()
        self._covered: defaultdict[int, int] = defaultdict(int)
        self._comparisons = 0

    @property
    def is_full(self) -> bool:
        return self._holders.bits + len(self._covered) * self._graph.size > MOST_BITS

    def holds(self, members: list[int]) -> bool:
        return self._holders.of_all(members) != 0

    def add(self, members: list[int], bits: int) -> None:
        self._holders.add(members)
        for member in members:
            self._covered[member] |= bits

    def extend(self, side: int) -> list[int]:
        graph, covered = self._graph, self._covered
        members, bits = graph.members(side), graph.clique(side)
        common = graph.common_neighbours(side)
        fresh = ~(covered[members[0]] | covered[members[1]])
        while common and self._comparisons < MOST_COMPARISONS:
            scores = [
                ((bits & ~covered[c]).bit_count(), (graph.neighbours(c) & common).bit_count(), c)
                for c in islice(each_bit(common & fresh or common), CANDIDATES)
            ]
            self._comparisons += len(scores)
            best = max(scores)[-1]
            members.append(best)
            bits |= 1 << best
            common &= graph.neighbours(best)
            fresh &= ~covered[best]
        self.add(members, bits)
        return members


def _counts_literals(sides: Matrix) -> Array:
    unit = (np.abs(sides.value) == 1) & (sides.widths[sides.column] == 1)
    counts: Array = sides.all_in_row(unit) & (sides.lengths > 1)
    return counts


def _with_cliques(matrix: Matrix, cliques: list[list[int]]) -> Matrix:
    if not cliques:
        return matrix
    row = np.repeat(np.arange(len(cliques)), [len(each) for each in cliques])
    negative, column = np.divmod(np.array(list(chain.from_iterable(cliques))), len(matrix.widths))
    kind = matrix.value.dtype
    least = -np.bincount(row[negative == 1], minlength=len(cliques)).astype(kind)
    low, high = np.concatenate([matrix.low, least]), np.concatenate([matrix.high, least + 1])
    return replace(matrix, low=low, high=high).with_entries(
        np.concatenate([matrix.row, row + len(matrix.low)]),
        np.concatenate([matrix.column, column]),
        np.concatenate([matrix.value, (1 - 2 * negative).astype(kind)]),
    )
