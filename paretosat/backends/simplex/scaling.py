"""A program in floats, with no solution lost.

Each constraint is divided by its common factor. Constraints and wide columns are then scaled by
powers of two, which is exact. A constraint whose sums can pass 2^52 is wide: its coefficients are
rounded, and its sides move outwards by more than that and any later sum can err.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import floor, gcd, ldexp
from typing import NamedTuple

import numpy as np

from paretosat.lowering.builder import Poll
from paretosat.lowering.milp.program import Array, Program, Sums
from paretosat.lowering.problem import Linear, Terms, Vector

# Floats add whole numbers below this without error.
_EXACT = 2**52
# A wider column is scaled down to this, so that one tolerance suits all columns.
_COLUMN_BITS = 10
# The most weight that an objective gets to break ties, so that the bound stays nearly the same.
_TILT = 1e-4
# In the meter's units.
_WORK_BY_ENTRY = 6e-7


class _ScaledRow(NamedTuple):
    columns: list[int]
    coefficients: list[float]
    factor: int
    exponent: int
    """The floats are the integers over `factor * 2**exponent`."""
    least: int
    span: int
    """The sum runs from `least` to `least + span`, both over `factor`."""
    padding: float
    """0 unless it is wide."""

    def scaled(self, value: int) -> float:
        return value / (1 << self.exponent)

    @property
    def grid(self) -> float:
        return 0.0 if self.padding else self.scaled(1)


class ScaledProgram:
    """The root's arrays, in the numbering of `compiled/layout.py`."""

    def __init__(self, program: Program, poll: Poll) -> None:
        self.program, self.poll = program, poll
        self.objectives = size = len(program.objectives)
        self._shifts = [max(0, width.bit_length() - _COLUMN_BITS) for width in program.widths]
        constraints = []
        for terms in [goal.terms for goal in program.objectives] + [r.terms for r in program.rows]:
            poll()
            constraints.append(self._constraint(terms))
        self._goals = goals = constraints[:size]
        self.constraints = count = len(constraints)
        units = np.ldexp(1.0, -np.array(self._shifts, np.int64))
        sides = [(-1e30, 0.0)] * size
        sides += [
            _sides(c, *row[1:]) for c, row in zip(constraints[size:], program.rows, strict=True)
        ]
        self.low = np.concatenate([[low for low, _ in sides], np.zeros(len(units))])
        self.high = np.concatenate([[high for _, high in sides], units * program.widths])
        self.grid = np.concatenate([[each.grid for each in constraints], units])
        self.magnitude = np.array([c.scaled(c.span + 1) + c.padding for c in constraints])
        self.start = np.cumsum([0] + [len(each.columns) for each in constraints])
        self.column = count + np.array([j for c in constraints for j in c.columns], np.int64)
        self.coefficient = np.array([a for c in constraints for a in c.coefficients], float)
        self.shift = np.array([goal.scaled(-goal.least) for goal in goals])
        self.ceiling = np.array([goal.scaled(goal.span) for goal in goals])
        self.scale = np.array([np.abs(goal.coefficients or 1.0).mean() for goal in goals])
        """By objective: what one unit of `t` is worth."""
        self.loosening = self.scale * (self.ceiling / self.scale).max()
        self.resolution = np.array([goal.scaled(1) for goal in goals]) / self.scale
        """By objective: its least step, in units of `t`."""
        finest = min(self.resolution.min(), self.grid[size:].min(initial=1))
        self.tolerance = float(np.clip(finest / 100, 1e-11, 1e-7))
        self.is_delicate = finest < 1e-7
        """Whether a single step can be lost in the simplex method's tolerances."""
        self.units = np.array([1 / (each.factor << each.exponent) for each in constraints])
        """By constraint: 1 in the program's own numbers."""
        self.work = _WORK_BY_ENTRY * (len(self.column) + 10 * count)
        """That of making this, in the meter's units."""
        self.is_contradictory = bool((self.low > self.high).any())
        self.has_wide_objective = any(goal.padding for goal in goals)
        wide = [row for c, row in zip(constraints[size:], program.rows, strict=True) if c.padding]
        self.wide_rows = wide
        self._wide_sums = Sums(tuple(Linear(row.terms) for row in wide), program.widths)

    @property
    def tilt(self) -> Array:
        """Weights that break ties in `t`, each too small to pay for a step of another objective."""
        others = [np.delete(self.resolution, k).min(initial=1) for k in range(self.objectives)]
        worth = np.minimum(_TILT, np.array(others) / (10 * self.objectives))
        return np.asarray(worth / np.maximum(self.ceiling, self.scale))

    @property
    def factors(self) -> Vector:
        return tuple(goal.factor for goal in self._goals)

    def corner(self, box: Sequence[int]) -> list[float]:
        """A box as scaled costs, rounded down to what each objective can reach."""
        return [
            goal.scaled(max(-1, min((limit - lowest) // goal.factor, goal.span))) + goal.padding
            for goal, limit, lowest in zip(self._goals, box, self.program.lowest, strict=True)
        ]

    def box(self, corner: Sequence[float]) -> Vector:
        """The box that a corner stands for. Where an objective is wide, it is a little larger."""
        sides = zip(self._goals, corner, self.program.lowest, strict=True)
        return tuple(at + floor(Fraction(u) * (1 << g.exponent)) * g.factor for g, u, at in sides)

    def steps(self) -> Vector:
        """Whole numbers in the proportion of the objectives' scales."""
        sides = zip(self._goals, self.scale.tolist(), strict=True)
        return tuple(int(ldexp(scale, 40) + 1) * g.factor << g.exponent for g, scale in sides)

    def meets_wide_rows(self, columns: Array) -> bool:
        """The compiled test of a solution is exact for all other rows."""
        if not self.wide_rows:
            return True
        sums = zip(self.wide_rows, self._wide_sums.at(columns[None])[0].tolist(), strict=True)
        return all(row.low <= total <= row.high for row, total in sums)

    def _constraint(self, terms: Terms) -> _ScaledRow:
        widths, shifts = self.program.widths, self._shifts
        terms = tuple(term for term in terms if widths[term[0]])
        factor = gcd(*[coefficient for _, coefficient in terms]) or 1
        least, greatest = (end // factor for end in self.program.span(terms))
        whole = [coefficient // factor << shifts[column] for column, coefficient in terms]
        exponent = max(map(abs, whole), default=1).bit_length() - 1
        span, divisor = greatest - least, 1 << exponent
        # A term is rounded once here, twice on its way into a side, and twice in a sum: 2^-53 each.
        padding = (4 * len(terms) + 16) * (span / (divisor << 52)) if span >= _EXACT else 0.0
        coefficients = [each / divisor for each in whole]
        return _ScaledRow(
            [j for j, _ in terms], coefficients, factor, exponent, least, span, padding
        )


def _sides(constraint: _ScaledRow, low: int, high: int) -> tuple[float, float]:
    least, greatest = constraint.least, constraint.least + constraint.span
    low = min(max(-(-low // constraint.factor), least), greatest + 1)
    high = max(min(high // constraint.factor, greatest), least - 1)
    return constraint.scaled(low) - constraint.padding, constraint.scaled(high) + constraint.padding
