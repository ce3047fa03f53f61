"""Which decisions to free, while all others keep their values.

Schaus and Hartert, "Multi-Objective Large Neighborhood Search". Each function gives a mask.
"""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from paretosat.backends.finding import FEW_WIDE, Relaxed
from paretosat.lowering.milp.matrix import ranges
from paretosat.lowering.milp.program import Array
from paretosat.lowering.mixed.problem import Floats, MixedProblem

_WHOLE = 1e-6


class Neighbourhoods:
    def __init__(self, rows: Array, columns: Array, is_chosen: Array) -> None:
        """The entries are sorted by row. Only columns that are `is_chosen` count, or are fixed."""
        self.is_chosen = is_chosen
        self._by_row = _Lists(rows, columns, int(rows.max(initial=-1)) + 1)
        order = np.argsort(columns, kind="stable")
        self._by_column = _Lists(columns[order], rows[order], len(is_chosen))

    def in_doubt(self, relaxed: Relaxed, start: Floats, size: int, random: Generator) -> Array:
        """Where the start differs from the relaxation, and what would cost least to change."""
        differs = self.is_chosen & (np.abs(start - relaxed.values) > _WHOLE)
        doubt = np.abs(relaxed.reduced_costs) * random.uniform(0.5, 1.5, len(start))
        order = np.lexsort((random.random(len(start)), doubt, ~differs, ~self.is_chosen))
        core = np.zeros(len(start), bool)
        core[order[: max(size, 2 * int(differs.sum()))]] = True
        return self._part_of(core & self.is_chosen, differs, size, random)

    def differing(
        self, start: Floats, others: Sequence[Floats], size: int, random: Generator
    ) -> Array:
        """Where the nearest of the others differ from the start, filled up with related ones."""
        core = np.zeros(len(start), bool)
        for other in others:
            core |= self.is_chosen & (np.abs(start - other) > _WHOLE)
            if core.sum() >= size:
                return self._part_of(core, core, size, random)
        return self._grown(core, self.is_chosen, size, random)

    def related(self, size: int, random: Generator) -> Array:
        return self._grown(np.zeros_like(self.is_chosen), self.is_chosen, size, random)

    def _part_of(self, core: Array, seeds: Array, size: int, random: Generator) -> Array:
        if core.sum() <= size:
            return core
        part = np.zeros_like(core)
        part[random.choice(np.flatnonzero(seeds if seeds.any() else core))] = True
        return self._grown(part, core, size, random)

    def _grown(self, taken: Array, allowed: Array, size: int, random: Generator) -> Array:
        """Add whole constraints of the columns that are taken, the short ones first."""
        size = min(size, int(allowed.sum()))
        is_open = np.ones(len(self._by_row.lengths), bool)
        while (count := int((taken & allowed).sum())) < size:
            rows = np.unique(self._by_column.of(np.flatnonzero(taken)))
            rows = rows[is_open[rows]]
            if not len(rows):
                rest = np.flatnonzero(allowed & ~taken)
                taken[random.choice(rest, 1 + min(count, size - count) // 4)] = True
                continue
            lengths = self._by_row.lengths[rows]
            order = (random.exponential(size=len(rows)) * np.sqrt(lengths)).argsort()
            rows = rows[order[: 1 + len(rows) // 3]]
            new = self._by_row.of(rows)
            new = new[~taken[new] & (allowed[new] | ~self.is_chosen[new])]
            if len(rows) == 1:
                new = random.permutation(new)
            # The row that overflows is cut, so the others are kept whole.
            firsts = np.sort(np.unique(new, return_index=True)[1])
            taken[new[firsts[: min(size - count, count + size // 4 + 1)]]] = True
            is_open[rows[: max(1, len(rows) * (len(firsts) <= count))]] = False
        return taken & allowed


class _Lists:
    def __init__(self, owners: Array, members: Array, count: int) -> None:
        self.lengths, self._members = np.bincount(owners, minlength=count), members
        self._starts = np.cumsum(self.lengths) - self.lengths

    def of(self, owners: Array) -> Array:
        return self._members[ranges(self._starts[owners], self.lengths[owners])[1]]


def leading(widths: Floats, is_decision: Array) -> Array:
    """The decisions that a neighbourhood may fix."""
    is_decision = is_decision & (widths > 0)
    is_wide = is_decision & (widths > 1)
    return is_decision & ~is_wide if is_wide.sum() <= FEW_WIDE * is_decision.sum() else is_decision


def switches(problem: MixedProblem) -> Array:
    """The 0/1 columns that hold others at 0 while they are 0, as a closed depot does."""
    found, rows, count = np.zeros(len(problem.lows), bool), problem.rows, len(problem.row_lows)
    for sign, sides in (1, problem.row_highs), (-1, problem.row_lows):
        opens = sign * problem.coefficients < 0
        is_link = (np.bincount(rows, opens, count) == 1) & (sides == 0)
        found[problem.columns[opens & is_link[rows]]] = True
    is_switch: Array = found & problem.integer & (problem.highs - problem.lows == 1)
    return is_switch
