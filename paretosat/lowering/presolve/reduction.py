"""A program while presolve shrinks it, and the way back to the variables it began with."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from paretosat.lowering.builder import combined
from paretosat.lowering.milp.matrix import Matrix
from paretosat.lowering.milp.program import Array
from paretosat.lowering.problem import Linear


class Infeasible(Exception):
    """The rows have no solution."""


class Reduction:
    """Columns keep their numbers. One that is fixed or replaced has no width and no entries."""

    def __init__(self, matrix: Matrix, offsets: Array, costs: Array) -> None:
        self.matrix = matrix
        self.offsets = offsets
        """A variable is its column plus its offset. These are Python's integers."""
        self.costs = costs
        """A row of Python's integers for each objective."""
        self.replaced: list[tuple[int, Linear]] = []
        """Variables as sums of those that were left at the time."""

    @property
    def size(self) -> tuple[int, int, int]:
        matrix = self.matrix
        return len(matrix.low), int(np.count_nonzero(matrix.widths)), len(matrix.value)

    def narrow(self, lows: Array, highs: Array) -> None:
        """Give the columns these bounds, and count each from its new lower bound."""
        if (lows > highs).any():
            raise Infeasible
        matrix, widths, moved = self.matrix, highs - lows, np.flatnonzero(lows)
        self.offsets[moved] += lows[moved].astype(object)
        shift = matrix.by_row(matrix.value * lows[matrix.column])
        kept = (widths > 0)[matrix.column]
        self.matrix = replace(
            matrix,
            widths=widths,
            row=matrix.row[kept],
            column=matrix.column[kept],
            value=matrix.value[kept],
            low=matrix.low - shift,
            high=matrix.high - shift,
        )

    def fix(self, at_zero: Array, at_width: Array | None = None) -> None:
        widths = self.matrix.widths
        lows = np.zeros_like(widths) if at_width is None else widths * at_width
        if widths[at_zero].any() or lows.any():
            self.narrow(lows, widths * ~at_zero)

    def variables(self) -> list[Linear]:
        """Each variable as a sum of the columns that are left, numbered afresh."""
        left = self.matrix.widths > 0
        places = np.where(left, np.cumsum(left) - 1, -1).tolist()
        variables = [
            Linear(((place, 1),) if place >= 0 else (), offset)
            for place, offset in zip(places, self.offsets.tolist(), strict=True)
        ]
        for variable, linear in reversed(self.replaced):
            variables[variable] = composed(linear, variables)
        return variables


def composed(linear: Linear, variables: Sequence[Linear]) -> Linear:
    """A sum of variables as a sum of columns."""
    return combined([(weight, variables[v]) for v, weight in linear.terms], linear.constant)
