"""The fractional solution that cuts are to cut off, and a cut before it becomes a row."""

from typing import NamedTuple

import numpy as np

from paretosat.lowering.milp.matrix import Matrix
from paretosat.lowering.milp.program import Array

# A smaller distance or violation is the rounding of the fractional solution.
TOLERANCE = 1e-6


class Cut(NamedTuple):
    """`coefficients @ columns <= high`, with an integer for every column."""

    coefficients: Array
    high: int


class FractionalPoint:
    """The columns and then the rows' sums, each measured from its nearer bound.

    The floats here only choose among valid cuts.
    """

    def __init__(self, matrix: Matrix, x: Array) -> None:
        self.x = np.clip(np.nan_to_num(np.asarray(x, float)), 0, matrix.widths)
        values = np.concatenate([self.x, matrix.by_row(matrix.value * self.x[matrix.column])])
        lows = np.concatenate([np.zeros_like(matrix.widths), matrix.low])
        highs = np.concatenate([matrix.widths, matrix.high])
        at_high = highs - values < values - lows
        self.bound = np.where(at_high, highs, lows)
        self.sign = np.where(at_high, -1, 1)
        """The direction that leads from the nearer bound to the other."""
        self.distance = np.abs(values - self.bound)
        self.is_fixed = lows == highs

    def efficacy(self, cut: Cut) -> float:
        """How far the point lies beyond the cut."""
        coefficients = cut.coefficients.astype(float)
        norm = float(np.sqrt(coefficients @ coefficients))
        return (float(coefficients @ self.x) - cut.high) / norm if norm else 0.0
