"""The bounds that a mixed problem's rows imply."""

import numpy as np

from paretosat.lowering.mixed.problem import Floats, MixedProblem

# Tightening until nothing changes may never end.
_MOST_PASSES = 30
# As a share of a row's terms. Each bound gives way by this, so that rounding loses no solution.
_ROUNDING = 1e-14


def implied_bounds(
    problem: MixedProblem, rounding: float = _ROUNDING, passes: int = _MOST_PASSES
) -> tuple[Floats, Floats]:
    """The columns' bounds, tightened by single rows. They may cross if there is no solution."""
    used = problem.coefficients != 0
    rows, columns = problem.rows[used], problem.columns[used]
    lows, highs = problem.lows.copy(), problem.highs.copy()
    for _ in range(passes):
        before = highs - lows
        for sign, sides in (1, problem.row_highs), (-1, -problem.row_lows):
            factors = sign * problem.coefficients[used]
            least = factors * np.where(factors > 0, lows[columns], highs[columns])
            endless = np.isinf(least)
            least[endless] = 0
            margin = rounding * (np.bincount(rows, np.abs(least), len(sides)) + np.abs(sides))
            room = (sides + margin - np.bincount(rows, least, len(sides)))[rows] + least
            room[np.bincount(rows, endless, len(sides))[rows] > endless] = np.inf
            np.minimum.at(highs, columns[factors > 0], (room / factors)[factors > 0])
            np.maximum.at(lows, columns[factors < 0], (room / factors)[factors < 0])
        lows = np.where(problem.integer, np.ceil(lows - 1e-6), lows)
        highs = np.where(problem.integer, np.floor(highs + 1e-6), highs)
        if (lows > highs).any() or not (highs - lows < 0.9 * before).any():
            break
    return lows, highs


def column_sizes(problem: MixedProblem) -> Floats:
    """How far from 0 each column may be, or NaN if its bounds only close in on 0, or cross.

    Such bounds are told by how much they depend on the rounding and on the number of passes.
    """
    lows, highs = implied_bounds(problem)
    sizes = np.maximum(-lows, highs)
    wider = np.abs(implied_bounds(problem, 100 * _ROUNDING, _MOST_PASSES // 2)).max(axis=0)
    return np.where((sizes > 0) & (wider <= 2 * sizes) & (lows <= highs).all(), sizes, np.nan)
