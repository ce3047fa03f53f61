"""Each big-M made as small as the other constraints allow."""

from dataclasses import replace

import numpy as np

from paretosat.lowering.mixed.implied import implied_bounds
from paretosat.lowering.mixed.problem import MixedProblem

# A solver takes an integer to be whole if it is off by about 1e-9. Beyond this ratio, that is
# worth a whole unit of another variable in the row, so a big-M row no longer holds anything.
WIDEST_RATIO = 1e9
# A big-M is replaced only if it is this many times what is needed.
_LOOSE = 16


def with_small_big_ms(problem: MixedProblem) -> MixedProblem:
    """The same solutions, with each big-M no larger than the other variables in its row need."""
    is_switch = problem.integer & (problem.lows == 0) & (problem.highs == 1)
    if not is_switch.any():
        return problem
    lows, highs = implied_bounds(problem)
    if (lows > highs).any():
        return problem
    # Bounds that were only implied become the problem's own. With some room, none is ever met.
    room = np.where(problem.integer, 0, np.maximum(np.abs(lows), np.abs(highs)) / _LOOSE)
    lows, highs = np.maximum(problem.lows, lows - room), np.minimum(problem.highs, highs + room)
    factors, row_lows, row_highs = problem.coefficients, problem.row_lows, problem.row_highs
    factors, row_lows, row_highs = factors.copy(), row_lows.copy(), row_highs.copy()
    rows, is_used = problem.rows, np.zeros(len(lows), bool)
    has_reals = np.bincount(rows, ~problem.integer[problem.columns], len(row_lows)) > 0
    is_open = has_reals & (np.isinf(row_lows) != np.isinf(row_highs))
    for row in np.unique(rows[is_open[rows] & is_switch[problem.columns]]):
        entries = slice(problem.starts[row], problem.starts[row + 1])
        sign, sides = (1, row_highs) if np.isinf(row_lows[row]) else (-1, row_lows)
        columns, terms = problem.columns[entries], sign * factors[entries]
        switch = int(np.where(is_switch[columns], np.abs(terms), -1).argmax())
        big_m, terms[switch] = terms[switch], 0
        extremes = np.where(terms > 0, highs[columns], np.where(terms < 0, lows[columns], 0))
        most, tight_side = terms @ extremes, sign * sides[row] - max(big_m, 0)
        needed = most - tight_side
        # A side that holds a huge M has lost the digits of the bound that was added to it.
        if 0 < _LOOSE * needed < abs(big_m) and big_m < WIDEST_RATIO * needed:
            factors[entries][switch] = sign * np.copysign(needed, big_m)
            sides[row] = sign * (most if big_m > 0 else tight_side)
            is_used[columns] = True
    return replace(
        problem,
        lows=np.where(is_used, lows, problem.lows),
        highs=np.where(is_used, highs, problem.highs),
        coefficients=factors,
        row_lows=row_lows,
        row_highs=row_highs,
    )
