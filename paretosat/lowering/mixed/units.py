"""A unit for each real and each row, in which a solver's absolute tolerances make sense.

A bound may be loose or missing, so a real's size is first told from what the rows force on it.
In doubt the unit is small: a solver fails on values that are too large, but errs on tiny ones.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.lowering.mixed.implied import column_sizes
from paretosat.lowering.mixed.problem import Floats, MixedProblem

# Sizes here are logarithms to the base 2, and NaN where nothing is known.
# Solvers work to about 1e-8 and floats to 1e-16, so values from 1 to 4,000 need no other unit.
_LARGEST_VALUE_BITS = 12
# A row may force only a token amount, as `x - y >= 1e-6` does, so rows make a unit no smaller.
_SMALLEST_UNIT_BITS = -10
# So far below the usual side, a side is the rounding error of a 0.
_ROUNDING_BITS = -43
# Each step from row to row adds error to an estimate.
_MOST_STEPS = 6
# A coefficient so far below the largest of its sum says nothing of the sum's size.
# A penalty may be a billion times the other costs, which must still be seen.
_ROW_WINDOW_BITS, _COST_WINDOW_BITS = 20, 30


def column_units(problem: MixedProblem, origins: Floats) -> Floats:
    """Powers of two, so that changing to them loses no digit. The origins are the implied ones."""
    declared = np.maximum(-problem.lows, problem.highs)
    sizes = np.fmin(column_sizes(problem), np.where(declared > 0, declared, np.inf))
    # Rows that hold a column at one value leave it a sliver, which says nothing of its unit.
    sizes = np.log2(np.maximum(sizes, np.minimum(1, np.abs(origins) * 2.0**_SMALLEST_UNIT_BITS)))
    typical = np.minimum(np.maximum(_typical_values(problem, sizes), _SMALLEST_UNIT_BITS), sizes)
    units = np.exp2(np.floor(typical - np.clip(typical, 0, _LARGEST_VALUE_BITS)))
    return np.where(problem.integer, 1.0, units)


def row_units(problem: MixedProblem) -> Floats:
    """A row is measured by its reals if it has any, so that a big-M does not drown them."""
    rows, count = problem.rows, len(problem.row_lows)
    real = ~problem.integer[problem.columns]
    counted = real | (np.bincount(rows, real, count) == 0)[rows]
    return _geometric_means(rows[counted], problem.coefficients[counted], count, _ROW_WINDOW_BITS)


def typical_costs(objectives: Floats) -> Floats:
    """For each objective, a power of two near the usual size of its coefficients."""
    goals, columns = np.nonzero(objectives)
    return _geometric_means(goals, objectives[goals, columns], len(objectives), _COST_WINDOW_BITS)


def _geometric_means(sums: NDArray[Any], coefficients: Floats, count: int, window: int) -> Floats:
    sums, sizes = sums[coefficients != 0], np.log2(np.abs(coefficients[coefficients != 0]))
    sizes = np.maximum(sizes, by_group(sums, sizes, count, np.fmax)[sums] - window)
    means = np.bincount(sums, sizes, count) / np.maximum(1, np.bincount(sums, minlength=count))
    return np.asarray(np.exp2(np.round(means)))


def _typical_values(problem: MixedProblem, sizes: Floats) -> Floats:
    """From the rows that force something to their reals, and on through the other rows."""
    used = ~problem.integer[problem.columns] & (problem.coefficients != 0)
    rows, columns = problem.rows[used], problem.columns[used]
    factors, count = np.log2(np.abs(problem.coefficients[used])), len(sizes)
    totals = _forced_amounts(problem)
    is_bound = np.bincount(rows, minlength=len(totals)) <= 1
    forced = np.where(is_bound[rows], totals[rows] - factors, np.nan)
    floors = by_group(columns, forced, count, np.fmax)
    # The rows that tie an added real to its value repeat bounds, which may be loose.
    totals[is_bound | (np.bincount(rows, columns >= problem.decisions, len(totals)) > 0)] = np.nan
    totals[totals < _quantile(totals, 0.5) + _ROUNDING_BITS] = np.nan
    typical = np.full(count, np.nan)
    for _ in range(_MOST_STEPS):
        reached = np.isnan(typical[columns]) & ~np.isnan(totals[rows])
        if not reached.any():
            break
        shares = _lower_medians(columns[reached], (totals[rows] - factors)[reached], count)
        typical = np.fmin(typical, np.minimum(shares, sizes))
        terms = by_group(rows, factors + typical[columns], len(totals), np.fmax)
        totals = np.where(np.isnan(totals), terms, totals)
    if np.isnan(usual := _quantile(typical, 0.5)):
        usual = np.nan_to_num(_quantile(np.r_[sizes, floors][np.tile(~problem.integer, 2)], 0.25))
    guess = np.fmax(np.where(sizes < np.inf, max(usual, 0), usual), _beside_integers(problem))
    rest = np.fmin(guess, floors + _LARGEST_VALUE_BITS)
    return np.where(np.isnan(typical), rest, typical)


def _beside_integers(problem: MixedProblem) -> Floats:
    """For each real, the least value at which it counts as much as an integer of a sum of its."""
    goals, used = np.nonzero(problem.objectives)
    sums = np.r_[problem.rows, len(problem.row_lows) + goals]
    columns, factors = (
        np.r_[problem.columns, used],
        np.r_[problem.coefficients, problem.objectives[goals, used]],
    )
    factors = np.log2(np.where(factors == 0, np.nan, np.abs(factors)))
    whole = np.where(problem.integer[columns], factors, np.nan)
    smallest = by_group(sums, whole, len(problem.row_lows) + len(problem.objectives), np.fmin)
    return by_group(columns, smallest[sums] - factors, len(problem.lows), np.fmin)


def _forced_amounts(problem: MixedProblem) -> Floats:
    """For each row, how far from 0 the sum of its reals must be, if the integers are against it."""
    whole, count = problem.integer[problem.columns], len(problem.row_lows)
    rows, columns = problem.rows[whole], problem.columns[whole]
    ends = problem.coefficients[whole] * np.array([problem.lows[columns], problem.highs[columns]])
    least, most = (np.bincount(rows, end, count) for end in (ends.min(axis=0), ends.max(axis=0)))
    amounts = np.maximum(problem.row_lows - least, most - problem.row_highs)
    return np.asarray(np.log2(np.where(amounts > 0, amounts, np.nan)))


def by_group(groups: NDArray[Any], values: Floats, count: int, extreme: np.ufunc) -> Floats:
    """`extreme` is `np.fmax` or `np.fmin`. NaN for a group that has no value."""
    found = np.full(count, np.nan)
    extreme.at(found, groups, values)
    return found


def _lower_medians(groups: NDArray[Any], values: Floats, count: int) -> Floats:
    counts, medians = np.bincount(groups, minlength=count), np.full(count, np.nan)
    middles = (np.cumsum(counts) - counts // 2 - 1)[counts > 0]
    medians[counts > 0] = values[np.lexsort((values, groups))[middles]]
    return medians


def _quantile(values: Floats, share: float) -> float:
    known = np.sort(values[np.isfinite(values)])
    return float(known[int(share * (len(known) - 1))]) if len(known) else np.nan
