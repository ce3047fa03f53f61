"""Dual reductions: each discards a solution only if one that stays is as good in every objective.

So every point of the front stays, inside any box, though not every solution at it.
"""

import numpy as np

from paretosat.lowering.milp.matrix import SAFE, Matrix, hashes, integers, ranges
from paretosat.lowering.milp.program import Array
from paretosat.lowering.presolve.reduction import Reduction

# Comparing all pairs of columns would take quadratic time.
MOST_PAIRS = 2**18
MOST_ENTRIES = 2**22
"""No dense array has more entries than this."""


def fix_one_way_columns(reduction: Reduction) -> None:
    """Fix each column that no row and no objective keeps from one of its bounds."""
    matrix, costs = reduction.matrix, reduction.costs
    upper, lower = (
        (matrix.high < matrix.greatest)[matrix.row],
        (matrix.low > matrix.least)[matrix.row],
    )
    rising = matrix.value > 0
    may_fall = ~matrix.any_in_column(np.where(rising, lower, upper))
    may_rise = ~matrix.any_in_column(np.where(rising, upper, lower))
    may_fall[may_fall] = (costs[:, may_fall] >= 0).all(axis=0)
    may_rise[may_rise] = (costs[:, may_rise] <= 0).all(axis=0)
    reduction.fix(may_fall, may_rise & ~may_fall)


def fix_replaceable_columns(reduction: Reduction) -> None:
    """Fix at 0 each 0/1 column whose rows the cheapest other columns cover for no more."""
    sides, costs = reduction.matrix.sides, integers(reduction.costs)
    may_rise = ~sides.any_in_column(sides.value > 0)
    satisfies = sides.value <= (sides.high - sides.greatest)[sides.row]
    entries = np.flatnonzero(satisfies & may_rise[sides.column])
    if not len(entries) or costs.dtype == object:
        return
    prices = np.maximum(costs, 0)
    if int(prices.max(initial=0)) * len(sides.high) >= SAFE:
        return
    score = (prices / np.maximum(prices.mean(axis=1, keepdims=True), 1)).sum(axis=0)
    entries = entries[np.lexsort((score[sides.column[entries]], sides.row[entries]))]
    rows, firsts = np.unique(sides.row[entries], return_index=True)
    cheapest = np.full(len(sides.high), -1)
    cheapest[rows] = sides.column[entries[firsts]]
    helps, substitute = sides.value < 0, cheapest[sides.row]
    idle = (sides.widths == 1) & ~sides.any_in_column(helps & (substitute < 0))
    idle[cheapest[rows]] = False
    for cost, price in zip(costs, prices, strict=True):
        idle &= sides.by_column(price[substitute] * helps) <= cost
    reduction.fix(idle)


def fix_dominated_columns(reduction: Reduction) -> None:
    """Fix at 0 each 0/1 column that better columns leave no room for, or no need for.

    A column dominates a later one, in one fixed order, if it is no worse in any objective or row.
    Swapping the two never harms a solution, so the later one need be 1 only if the earlier is.
    """
    matrix = reduction.matrix
    sides, size = matrix.sides, len(matrix.widths)
    if matrix.is_wide or not 0 < size * len(sides.high) <= MOST_ENTRIES:
        return
    better, worse = _likely_pairs(matrix, integers(reduction.costs))
    most = MOST_ENTRIES // 4 // len(sides.high)
    better, worse = better[:most], worse[:most]
    if not len(better):
        return
    dense = np.zeros((size, len(sides.high)), np.int64)
    dense[sides.column, sides.row] = sides.value
    dominates = (dense[better] <= dense[worse]).all(axis=1)
    better, worse = better[dominates], worse[dominates]
    firsts = np.flatnonzero(np.diff(worse, prepend=-1))
    used = np.add.reduceat(np.maximum(dense[better], 0), firsts) + np.maximum(
        dense[worse[firsts]], 0
    )
    idle = np.zeros(size, bool)
    idle[worse[firsts]] = (used > sides.high - sides.least).any(axis=1)
    needless = ((dense[worse] >= 0) | (dense[better] <= sides.high - sides.greatest)).all(axis=1)
    worse = np.flatnonzero(np.bincount(worse[needless]))
    idle[worse[(reduction.costs[:, worse] >= 0).all(axis=0)]] = True
    reduction.fix(idle)


def _likely_pairs(matrix: Matrix, costs: Array) -> tuple[Array, Array]:
    """Pairs of 0/1 columns, grouped by the second, of which the first costs no more in anything.

    Only columns that seem to agree on the two-sided rows are paired, and only with the best few.
    """
    sides, columns = matrix.sides, np.flatnonzero(matrix.widths == 1)
    ranks = [_ranks(cost[columns]) for cost in costs]
    usage = sides.by_column(sides.value / (sides.greatest - sides.least)[sides.row])
    score = np.sum([r / (r.max(initial=0) + 1) for r in (*ranks, _ranks(usage[columns]))], axis=0)
    fixed_hashes = hashes(matrix.value, matrix.row) * matrix.two_sided[matrix.row]
    group = matrix.by_column(fixed_hashes)[columns]
    order = np.lexsort((score, group))
    columns, group = columns[order], group[order]
    starts = np.searchsorted(group, group)
    rivals = np.minimum(np.arange(len(columns)) - starts, 1 + MOST_PAIRS // (len(columns) + 1))
    worse, better = ranges(starts, rivals)
    for rank in ranks:
        kept = rank[order][better] <= rank[order][worse]
        better, worse = better[kept], worse[kept]
    better, worse = columns[better], columns[worse]
    uses, helps = _signature(sides, sides.value > 0), _signature(sides, sides.value < 0)
    kept = (uses[better] & ~uses[worse]) | (helps[worse] & ~helps[better]) == 0
    return better[kept], worse[kept]


def _ranks(numbers: Array) -> Array:
    return np.unique(numbers, return_inverse=True)[1]


def _signature(sides: Matrix, entries: Array) -> Array:
    """For each column, the rows of these entries folded into 64 bits."""
    flags = np.zeros((len(sides.widths), 64), bool)
    flags[sides.column[entries], sides.row[entries] % 64] = True
    return np.packbits(flags, axis=1).view(np.uint64).ravel()
