"""Presolve: a smaller and tighter program with the same front, derived in integers."""

from collections.abc import Sequence

import numpy as np

from paretosat.lowering.builder import Poll
from paretosat.lowering.milp.matrix import OpenRow, matrix_of
from paretosat.lowering.milp.program import Program, RangedRow
from paretosat.lowering.presolve.cliques import (
    merge_cliques,
    without_subsumed_clauses,
)
from paretosat.lowering.presolve.dominance import (
    fix_dominated_columns,
    fix_one_way_columns,
    fix_replaceable_columns,
)
from paretosat.lowering.presolve.reduction import Infeasible, Reduction
from paretosat.lowering.presolve.substitution import substitute
from paretosat.lowering.presolve.tightening import (
    implied_bounds,
    tightened,
    without_duplicates,
)
from paretosat.lowering.problem import Linear, Terms

MOST_ROUNDS = 200
MOST_VISITS = 10**7
"""Bounds can creep by one unit a round, so the rounds and the entries they visit are limited."""


def presolve(
    bounds: Sequence[tuple[int, int]],
    rows: Sequence[OpenRow],
    objectives: Sequence[Terms],
    poll: Poll,
    *,
    every_solution: bool,
) -> Program:
    """The program's `decisions` give the value of every variable."""
    costs = np.zeros((len(objectives), len(bounds)), object)
    for cost, terms in zip(costs, objectives, strict=True):
        cost[[variable for variable, _ in terms]] = np.array([c for _, c in terms], object)
    offsets = np.array([low for low, _ in bounds], object)
    reduction = Reduction(matrix_of(bounds, rows), offsets, costs)
    try:
        _Presolver(reduction, poll, every_solution).run()
    except Infeasible:
        zero = Linear(())
        return Program((), (RangedRow((), 1, 1),), (zero,) * len(costs), (zero,) * len(bounds))
    matrix, variables = reduction.matrix, reduction.variables()
    poll()
    left = matrix.widths > 0
    goals = [
        Linear(
            tuple([term for term in enumerate(cost[left].tolist()) if term[1]]),
            sum([weight * variables[variable].constant for variable, weight in terms]),
        )
        for cost, terms in zip(costs, objectives, strict=True)
    ]
    widths, kept_rows = matrix.widths[left].tolist(), matrix.ranged_rows(np.cumsum(left) - 1, poll)
    return Program(tuple(widths), kept_rows, tuple(goals), tuple(variables))


class _Presolver:
    def __init__(self, reduction: Reduction, poll: Poll, every_solution: bool) -> None:
        self._reduction, self._poll, self._every_solution = reduction, poll, every_solution
        self._rounds = min(MOST_ROUNDS, 4 + MOST_VISITS // (len(reduction.matrix.value) + 1))

    def run(self) -> None:
        reduction, poll = self._reduction, self._poll
        reduction.narrow(np.zeros_like(reduction.matrix.widths), reduction.matrix.widths)
        self._simplify()
        simplified = reduction.matrix
        merge_cliques(reduction, poll)
        reduction.matrix = without_subsumed_clauses(tightened(reduction.matrix), poll)
        if not self._every_solution:
            for fix in fix_replaceable_columns, fix_dominated_columns:
                poll()
                fix(reduction)
                reduction.matrix = tightened(reduction.matrix)
        if reduction.matrix is not simplified:
            self._simplify()

    def _simplify(self) -> None:
        """Repeat the cheap reductions until they find nothing."""
        reduction, size = self._reduction, None
        self._propagate()
        while size != reduction.size and self._rounds > 0:
            self._rounds -= 1
            size, before = reduction.size, reduction.matrix
            reduction.matrix = without_duplicates(reduction.matrix)
            self._poll()
            substitute(reduction, self._poll)
            if not self._every_solution:
                fix_one_way_columns(reduction)
            if reduction.matrix is not before:
                self._propagate()

    def _propagate(self) -> None:
        reduction = self._reduction
        # Half of the rounds are kept for the other reductions.
        for _ in range(1 + max(self._rounds, 0) // 2):
            self._poll()
            reduction.matrix = tightened(reduction.matrix)
            bounds = implied_bounds(reduction.matrix)
            if bounds is None:
                return
            self._rounds -= 1
            reduction.narrow(*bounds)
        reduction.matrix = tightened(reduction.matrix)
