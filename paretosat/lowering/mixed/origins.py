"""Columns that lie far from 0, as time stamps do, counted from a bound instead.

A declared bound is taken off in exact numbers, while the rows are written. One that only the rows
imply is taken off afterwards.
"""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal, localcontext
from math import inf

import numpy as np

from paretosat.lowering.mixed.implied import implied_bounds
from paretosat.lowering.mixed.problem import Floats, MixedProblem
from paretosat.model.numbers import Number

# A column is far if its leading digit never changes, or if rounding nears a solver's tolerance.
_FAR_FOR_ITS_WIDTH, _FAR = 2**4, 2**20


def origin_of(low: Number | None, high: Number | None, step: int) -> Number:
    """Of a column with these exact bounds. `step` is 1 for an integer, and 0 for a real."""
    nearest = low if low is not None and low > 0 else high if high is not None and high < 0 else 0
    width = inf if low is None or high is None else float(max(high - low, step))
    return nearest if abs(float(nearest)) > min(_FAR_FOR_ITS_WIDTH * width, _FAR) else 0


def implied_origins(problem: MixedProblem) -> Floats:
    """The bound that is nearer to 0, of each column that is far from 0. Else 0."""
    lows, highs = implied_bounds(problem)
    if (lows > highs).any():
        return np.zeros(len(lows))
    nearest, widths = np.clip(0, lows, highs), np.maximum(highs - lows, problem.integer)
    is_far = np.abs(nearest) > np.minimum(_FAR_FOR_ITS_WIDTH * widths, _FAR)
    nearest[~is_far] = 0
    # An implied bound has a margin for rounding, which the user's own number does not.
    implied = is_far & ~problem.integer
    nearest[implied] = [float(f"{bound:.13g}") for bound in nearest[implied]]
    return np.asarray(nearest)


def shifted(problem: MixedProblem, origins: Floats) -> MixedProblem:
    """Each column less its origin. Large terms cancel, so they are added up as decimals."""
    if not len(moved := np.flatnonzero(origins)):
        return problem
    lows, highs = problem.lows.copy(), problem.highs.copy()
    for ends in lows, highs:
        ends[moved] = [_plus(ends[at], [-1.0], [origins[at]]) for at in moved]
    row_lows, row_highs = problem.row_lows.copy(), problem.row_highs.copy()
    for row in np.unique(problem.rows[origins[problem.columns] != 0]):
        entries = slice(problem.starts[row], problem.starts[row + 1])
        factors, values = -problem.coefficients[entries], origins[problem.columns[entries]]
        for sides in row_lows, row_highs:
            sides[row] = _plus(float(sides[row]), factors[values != 0], values[values != 0])
    pairs = zip(problem.constants, problem.objectives, strict=True)
    constants = np.array([_plus(own, costs[moved], origins[moved]) for own, costs in pairs])
    return replace(
        problem, lows=lows, highs=highs, row_lows=row_lows, row_highs=row_highs, constants=constants
    )


def _plus(start: float, factors: Iterable[float], values: Iterable[float]) -> float:
    """A float's shortest decimal is what the user wrote, unless that had over 15 digits."""
    with localcontext(prec=60):
        products = (Decimal(str(a)) * Decimal(str(b)) for a, b in zip(factors, values, strict=True))
        return float(sum(products, Decimal(str(start))))
