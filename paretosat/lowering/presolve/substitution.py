"""Replacing a column by the sum that an equation makes it equal to."""

from dataclasses import replace

import numpy as np

from paretosat.lowering.builder import Poll
from paretosat.lowering.milp.matrix import SAFE, Matrix
from paretosat.lowering.milp.program import Array
from paretosat.lowering.presolve.reduction import Reduction
from paretosat.lowering.problem import Linear

MOST_FILL = 2
"""A substitution may write this many entries for each one in its row and its column."""


def substitute(reduction: Reduction, poll: Poll) -> None:
    """Each equation used stays as a row that holds the bounds of the column it replaced."""
    matrix = reduction.matrix
    pivots = _pivots(matrix, poll)
    if not len(pivots):
        return
    for pivot in pivots.tolist():
        poll()
        _record(reduction, pivot)
    if not matrix.is_wide:
        magnitudes = matrix.greatest - matrix.least
        if int(magnitudes.max()) * (1 + 2 * int(magnitudes[matrix.row[pivots]].max())) >= SAFE:
            matrix = matrix.widened()
    reduction.matrix = _eliminated(matrix, pivots)


def _pivots(matrix: Matrix, poll: Poll) -> Array:
    """Entries of 1 or -1 in equations, no one's column being in another's row.

    A 0/1 column is good to branch on, so it goes only in favour of one other column. A wider one
    also goes if it is the equation's slack, or if its bounds follow from the equation.
    """
    entries = np.flatnonzero((matrix.low == matrix.high)[matrix.row] & (np.abs(matrix.value) == 1))
    row, column = matrix.row[entries], matrix.column[entries]
    length, width = matrix.lengths[row], matrix.widths[column]
    count = np.bincount(matrix.column)[column]
    reach = np.maximum(matrix.greatest - matrix.high, matrix.high - matrix.least)[row]
    pays = (length == 2) | ((width > 1) & ((count == 1) | (reach <= width)))
    pays &= (count - 1) * (length - 1) <= MOST_FILL * (count + length)
    pivots: list[int] = []
    replaced: set[int] = set()
    needed: set[int] = set()
    for entry in entries[pays][np.argsort(count[pays], kind="stable")].tolist():
        poll()
        if (candidate := int(matrix.column[entry])) in needed:
            continue
        columns = matrix.column[matrix.entries_of(matrix.row[entry])].tolist()
        if replaced.isdisjoint(columns):
            pivots.append(entry)
            replaced.add(candidate)
            needed.update(columns)
    return np.array(pivots, np.int64)


def _record(reduction: Reduction, pivot: int) -> None:
    matrix, costs = reduction.matrix, reduction.costs
    row, column, sign = matrix.row[pivot], int(matrix.column[pivot]), int(matrix.value[pivot])
    columns = matrix.column[matrix.entries_of(row)]
    weights = -sign * matrix.value[matrix.entries_of(row)].astype(object)
    constant = sign * int(matrix.high[row]) - (weights * reduction.offsets[columns]).sum()
    terms = zip(columns.tolist(), weights.tolist(), strict=True)
    linear = Linear(tuple(term for term in terms if term[0] != column), constant)
    reduction.replaced.append((column, linear))
    costs[:, columns] += costs[:, [column]] * weights


def _eliminated(matrix: Matrix, pivots: Array) -> Matrix:
    rows, columns, signs = matrix.row[pivots], matrix.column[pivots], matrix.value[pivots]
    pivot_of = np.full(len(matrix.widths), -1)
    pivot_of[columns] = np.arange(len(pivots))
    elsewhere = pivot_of[matrix.column] >= 0
    elsewhere[pivots] = False
    targets, which = matrix.row[elsewhere], pivot_of[matrix.column[elsewhere]]
    factors, added = -matrix.value[elsewhere] * signs[which], matrix.taken(rows[which])
    low, high, value = matrix.low.copy(), matrix.high.copy(), matrix.value.copy()
    for side in low, high:
        np.add.at(side, targets, factors * added.high)
    low[rows] -= matrix.widths[columns] * (signs > 0)
    high[rows] += matrix.widths[columns] * (signs < 0)
    value[pivots] = 0
    result = replace(matrix, widths=matrix.widths * (pivot_of < 0)).with_entries(
        np.concatenate([matrix.row, targets[added.row]]),
        np.concatenate([matrix.column, added.column]),
        np.concatenate([value, factors[added.row] * added.value]),
    )
    # A side that could not bind still cannot, though the new sum's span may not show it.
    has_low, has_high = matrix.low > matrix.least, matrix.high < matrix.greatest
    has_low[rows] = has_high[rows] = True
    return replace(
        result,
        low=np.where(has_low, low, result.least),
        high=np.where(has_high, high, result.greatest),
    )
