"""Mixed-integer rounding of a sum of rows, which gives Gomory's cuts from a basis inverse.

Any integer multipliers give a valid cut, so the floats that they are rounded from need no trust.
See Marchand and Wolsey, "Aggregation and mixed integer rounding to solve MIPs".
"""

from collections.abc import Iterator

import numpy as np

from paretosat.backends.simplex.cuts.point import TOLERANCE, Cut, FractionalPoint
from paretosat.lowering.milp.matrix import SAFE, Matrix
from paretosat.lowering.milp.program import Array

DENOMINATOR = 720720
"""Every number up to 16 divides it, so simple fractions are rounded with no error."""
# A cut is scaled down to the first of these that leaves it nearly as deep.
COEFFICIENT_LIMITS = 2**5, 2**9, 2**13


class Rounding:
    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        sizes = np.abs(matrix.value) * np.maximum(matrix.widths[matrix.column], 1)
        self._largest_divisor = SAFE // (1 + sum(matrix.by_row(sizes).tolist()))

    def cuts(self, point: FractionalPoint, multipliers: Array) -> Iterator[Cut]:
        divisor = DENOMINATOR * (1 + int(np.abs(self._matrix.value).max(initial=0)) // 16)
        divisor = min(divisor, self._largest_divisor, 2**50)
        for row in multipliers:
            if np.isfinite(row).all():
                # Whole multiples of a row do not change the cut.
                rounded = np.rint((row - np.rint(row)) * divisor).astype(np.int64)
                yield from self._cut(point, rounded, divisor)

    def _cut(self, point: FractionalPoint, multipliers: Array, divisor: int) -> Iterator[Cut]:
        """The cut, if any, from the rows times `multipliers / divisor`, which lie within ±1."""
        if not 1 < divisor <= self._largest_divisor:
            return
        size = len(self._matrix.widths)
        # The columns' terms less the rows' sums make 0, an equation in integers alone.
        equation = np.concatenate([self._combined(multipliers), -multipliers])
        whole, fraction = divmod(-int(equation @ point.bound), divisor)
        if not divisor <= 100 * fraction <= 99 * divisor:
            return
        wholes, fractions = np.divmod(equation * point.sign, divisor)
        rounded = wholes * (divisor - fraction) + np.maximum(fractions - fraction, 0)
        rounded *= point.sign * ~point.is_fixed
        high = whole * (divisor - fraction) + int(rounded @ point.bound)
        cut = Cut(rounded[:size] + self._combined(rounded[size:]), high)
        if (efficacy := point.efficacy(cut)) > TOLERANCE:
            for limit in COEFFICIENT_LIMITS:
                small = self._scaled_down(point, cut, limit)
                if point.efficacy(small) > 0.9 * efficacy:
                    yield small
                    return

    def _combined(self, multipliers: Array) -> Array:
        return self._matrix.by_column(self._matrix.value * multipliers[self._matrix.row])

    def _scaled_down(self, point: FractionalPoint, cut: Cut, limit: int) -> Cut:
        """A weaker cut with no coefficient past the limit, each rounded the way that loses less."""
        widths, common = self._matrix.widths, int(np.gcd.reduce(cut.coefficients))
        scale = common * -(-int(np.abs(cut.coefficients).max()) // (limit * common))
        down, rest = np.divmod(cut.coefficients, scale)
        up = (scale - rest) * (widths - point.x) < rest * point.x
        raised = zip((scale - rest)[up].tolist(), widths[up].tolist(), strict=True)
        return Cut(down + up, (cut.high + sum([rise * width for rise, width in raised])) // scale)
