"""Cuts: rows that every solution of a program meets, and a fractional solution does not.

Floats choose which cuts to try. Each cut is derived in integers, from the program's rows alone.
"""

import numpy as np

from paretosat.backends.simplex.cuts.point import Cut, FractionalPoint
from paretosat.backends.simplex.cuts.rounding import Rounding
from paretosat.lowering.milp.matrix import matrix_of
from paretosat.lowering.milp.program import Array, Program, RangedRow

# Each cut is another row of a dense tableau, so a round keeps few, and only those that cut deep.
MOST_CUTS = 50
LEAST_EFFICACY = 1e-3
MOST_COSINE = 0.9
"""A cut that is more nearly parallel than this to a better one adds little."""


class Separator:
    """Finds no cuts for a program whose rows do not fit in 64 bits."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._matrix = matrix_of([(0, width) for width in program.widths], program.rows)

    def separate(self, x: Array, multipliers: Array) -> list[RangedRow]:
        """Cuts that `x` violates, best first. Only the upper side of each can bind.

        `x` has a value for each column. Each row of `multipliers` has one for each row of the
        program, and should be the basis inverse's row for a fractional column. Its sign is free.
        """
        matrix = self._matrix
        if matrix.is_wide or not len(matrix.value) or (matrix.low > matrix.high).any():
            return []
        point = FractionalPoint(matrix, x)
        cuts = Rounding(matrix).cuts(point, multipliers)
        scored = [(point.efficacy(cut), cut) for cut in cuts]
        scored = [each for each in scored if each[0] > LEAST_EFFICACY]
        directions = np.empty((min(len(scored), MOST_CUTS), len(point.x)))
        rows: list[RangedRow] = []
        for _, cut in sorted(scored, key=lambda each: -each[0]):
            direction = cut.coefficients / np.linalg.norm(cut.coefficients)
            if (directions[: len(rows)] @ direction <= MOST_COSINE).all():
                directions[len(rows)] = direction
                rows.append(self._row(cut))
                if len(rows) == MOST_CUTS:
                    break
        return rows

    def _row(self, cut: Cut) -> RangedRow:
        columns, common = np.flatnonzero(cut.coefficients), int(np.gcd.reduce(cut.coefficients))
        values = cut.coefficients[columns] // common
        terms = tuple(zip(columns.tolist(), values.tolist(), strict=True))
        least, high = self._program.span(terms)[0], cut.high // common
        # Only a program with no solution has a cut below its least sum, and any row is valid there.
        return RangedRow(terms, least, max(least, high))
