"""What a solver is given for a model with continuous variables: a mixed-integer linear program.

It is in floats, so all that is proven of it rests on a tolerance. An exact run never sees one.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class MixedSolution:
    point: Floats
    values: Floats
    """One for each column. Those of integer columns are whole."""


@dataclass(frozen=True, eq=False)
class MixedProblem:
    """The first `decisions` columns are the user's variables, in the order declared.

    A real's column holds its value, and a discrete variable's the same integer as in a `Problem`.
    A bound or a side that is missing is infinite. Integer columns have both bounds.
    """

    decisions: int
    lows: Floats
    highs: Floats
    integer: NDArray[np.bool_]
    starts: NDArray[Any]
    """Row `i` has the `columns` and `coefficients` from `starts[i]` up to `starts[i + 1]`."""
    columns: NDArray[Any]
    coefficients: Floats
    row_lows: Floats
    row_highs: Floats
    objectives: Floats
    """By objective and column. All are minimised: a maximised one is negated, and not scaled."""
    constants: Floats

    # These two avoid `@`: on long vectors it wakes BLAS's threads, which then spin on other cores.
    def costs(self, weights: Floats) -> Floats:
        """Each column's coefficient in the weighted sum of the objectives."""
        return np.asarray(np.einsum("o,oc->c", weights, self.objectives))

    def sums(self, values: Floats) -> Floats:
        """The objectives without their constants."""
        return np.asarray((self.objectives * values).sum(axis=1))

    def solution(self, values: Floats) -> MixedSolution:
        """The solution that a solver's values stand for: within bounds, with whole integers."""
        values = np.clip(np.where(self.integer, np.round(values), values), self.lows, self.highs)
        return MixedSolution(self.sums(values) + self.constants, values)
