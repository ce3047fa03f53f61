"""A mixed problem as the root of a search, with two bounds on every column and every row."""

import numpy as np

from paretosat.backends.simplex.limits import MOST_ENTRIES, check_size
from paretosat.errors import UnsupportedError
from paretosat.lowering.mixed.implied import column_sizes, implied_bounds
from paretosat.lowering.mixed.problem import Floats, MixedProblem
from paretosat.lowering.mixed.units import typical_costs

# A float of this size is rounded by about the tolerance.
_LARGEST_SUM = 2.0**23
# A smaller one is lost in the tolerances.
_SMALLEST_COEFFICIENT = 1e-7


class MixedProgram:
    """Constraint 0 is the weighted sum, which each question rewrites. The objectives follow.

    Raises `UnsupportedError` if the search cannot take the problem.
    """

    objectives, tolerance = 1, 1e-9

    def __init__(self, problem: MixedProblem) -> None:
        size, columns = problem.objectives.shape
        self.constraints = count = 1 + size + len(problem.row_lows)
        check_size(count, columns, MOST_ENTRIES, "highs")
        self.entries = count * columns
        lows, highs = _finite_bounds(problem)
        self.goal_units = typical_costs(problem.objectives)
        self.goals = np.ascontiguousarray(problem.objectives / self.goal_units[:, None])
        goal, used = np.nonzero(self.goals)
        rows = np.r_[np.zeros(columns, np.int64), 1 + goal, 1 + size + problem.rows]
        column = np.r_[np.arange(columns), used, problem.columns].astype(np.int64)
        self.coefficient = np.r_[np.zeros(columns), self.goals[goal, used], problem.coefficients]
        self.start, self.column = np.searchsorted(rows, np.arange(count + 1)), count + column
        ends = self.coefficient * np.array([lows[column], highs[column]])
        self.magnitude = np.bincount(rows, np.abs(ends).max(axis=0), count) + 1.0
        free = np.full(1 + size, np.inf)
        least = np.bincount(rows, ends.min(axis=0), count) - 1
        greatest = np.bincount(rows, ends.max(axis=0), count) + 1
        self.low = np.r_[np.maximum(np.r_[-free, problem.row_lows], least), lows]
        self.high = np.r_[np.minimum(np.r_[free, problem.row_highs], greatest), highs]
        self.low[0] = -1e30
        self.grid = np.r_[np.zeros(count), problem.integer]
        self.is_contradictory = bool((self.low > self.high).any())
        self.shift = self.loosening = self.tilt = np.zeros(1)
        self.scale = self.resolution = np.ones(1)
        self.ceiling = np.full(1, np.inf)
        smallest = np.abs(self.coefficient[self.coefficient != 0]).min(initial=1)
        largest = max(self.magnitude.max(), np.abs([lows, highs]).max())
        if smallest < _SMALLEST_COEFFICIENT or largest > _LARGEST_SUM:
            raise UnsupportedError(
                "the model is scaled too badly for simplex: its coefficients and bounds lie too "
                "far apart; use highs"
            )


def _finite_bounds(problem: MixedProblem) -> tuple[Floats, Floats]:
    lows, highs = implied_bounds(problem)
    if not np.isfinite([lows, highs]).all():
        raise UnsupportedError(
            "simplex needs two bounds on every variable, and the constraints leave one without; "
            "give it bounds, or use highs"
        )
    # A bound that only repeats a row would make bases degenerate, so it is kept well clear.
    clearance = np.where(problem.integer, 0, np.nan_to_num(column_sizes(problem), nan=1) / 8)
    return np.maximum(problem.lows, lows - clearance), np.minimum(problem.highs, highs + clearance)
