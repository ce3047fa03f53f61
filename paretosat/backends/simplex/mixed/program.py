"""A mixed problem as the root of a search, with two bounds on every column and every row."""

from dataclasses import replace

import numpy as np

from paretosat.backends.mixed_scaling import (
    column_sizes,
    column_units,
    entry_rows,
    implied_bounds,
    rescaled,
    typical_sizes,
)
from paretosat.backends.simplex.limits import MOST_ENTRIES, check_size
from paretosat.errors import UnsupportedError
from paretosat.model.mixed_problem import Floats, MixedProblem

# A float of this size is rounded by about the tolerance.
_LARGEST_SUM = 2.0**23
_SMALLEST_COEFFICIENT = 1e-7
# Each branch copies the tableau, and past this size that takes as long as a sparse solve.
_SMALL_TABLEAU = 1_000_000


class MixedProgram:
    """Constraint 0 is the weighted sum, which each question rewrites. The objectives follow.

    Raises `UnsupportedError` if the search cannot take the problem.
    """

    objectives, tolerance = 1, 1e-9

    def __init__(self, problem: MixedProblem) -> None:
        size, columns = problem.objectives.shape
        self.constraints = count = 1 + size + len(problem.row_lows)
        check_size(count, columns, MOST_ENTRIES, "highs")
        self.is_small = count * columns <= _SMALL_TABLEAU
        sizes = column_sizes(problem)
        lows, highs = _finite_bounds(problem, sizes)
        self.units = column_units(problem, sizes)
        scaled = rescaled(replace(problem, lows=lows, highs=highs), self.units)
        self.goal_units = typical_sizes(scaled.objectives)
        self.goals = np.ascontiguousarray(scaled.objectives / self.goal_units[:, None])
        goal, used = np.nonzero(self.goals)
        rows = np.r_[np.zeros(columns, np.int64), 1 + goal, 1 + size + entry_rows(scaled)]
        column = np.r_[np.arange(columns), used, scaled.columns].astype(np.int64)
        self.coefficient = np.r_[np.zeros(columns), self.goals[goal, used], scaled.coefficients]
        self.start, self.column = np.searchsorted(rows, np.arange(count + 1)), count + column
        ends = self.coefficient * np.array([scaled.lows[column], scaled.highs[column]])
        self.magnitude = np.bincount(rows, np.abs(ends).max(axis=0), count) + 1.0
        free = np.full(1 + size, np.inf)
        least = np.bincount(rows, ends.min(axis=0), count) - 1
        greatest = np.bincount(rows, ends.max(axis=0), count) + 1
        self.low = np.r_[np.maximum(np.r_[-free, scaled.row_lows], least), scaled.lows]
        self.high = np.r_[np.minimum(np.r_[free, scaled.row_highs], greatest), scaled.highs]
        self.low[0] = -1e30
        self.grid = np.r_[np.zeros(count), problem.integer]
        self.is_contradictory = bool((self.low > self.high).any())
        self.shift = self.loosening = self.tilt = np.zeros(1)
        self.scale = self.resolution = np.ones(1)
        self.ceiling = np.full(1, np.inf)
        smallest = np.abs(self.coefficient[self.coefficient != 0]).min(initial=1)
        largest = max(self.magnitude.max(), np.abs([scaled.lows, scaled.highs]).max())
        if smallest < _SMALLEST_COEFFICIENT or largest > _LARGEST_SUM:
            raise UnsupportedError(
                "the model is scaled too badly for simplex: its coefficients and bounds lie too "
                "far apart; use highs"
            )


def _finite_bounds(problem: MixedProblem, sizes: Floats) -> tuple[Floats, Floats]:
    lows, highs = implied_bounds(problem)
    if not np.isfinite([lows, highs]).all():
        raise UnsupportedError(
            "simplex needs two bounds on every variable, and the constraints leave one without; "
            "give it bounds, or use highs"
        )
    # A bound that only repeats a row would make bases degenerate, so it is kept well clear.
    clearance = np.where(problem.integer, 0, sizes / 8)
    return np.maximum(problem.lows, lows - clearance), np.minimum(problem.highs, highs + clearance)
