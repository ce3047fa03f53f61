"""What a solver is given for a model with continuous variables: a mixed-integer linear program.

It is in floats, so all that is proven of it rests on a tolerance. An exact run never sees one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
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
    places: Sequence[str] = ()
    """For a message: by row, the constraint or objective that it comes from, or ""."""
    origins: Mapping[int, float] = field(default_factory=dict)
    """What must be added to some columns, whose values would otherwise lie far from 0."""

    @cached_property
    def rows(self) -> NDArray[Any]:
        """The row of each entry."""
        return np.repeat(np.arange(len(self.row_lows)), np.diff(self.starts))

    # These two avoid `@`: on long vectors it wakes BLAS's threads, which then spin on other cores.
    def costs(self, weights: Floats) -> Floats:
        """Each column's coefficient in the weighted sum of the objectives."""
        return np.asarray(np.einsum("o,oc->c", weights, self.objectives))

    def sums(self, values: Floats) -> Floats:
        """The objectives without their constants."""
        return np.asarray((self.objectives * values).sum(axis=1))

    def terms(self, values: Floats) -> Floats:
        """For each objective, the size of the terms that its rounding errors come from."""
        return np.asarray(np.abs(self.objectives * values).sum(axis=1))

    def breach(self, values: Floats) -> float:
        """The most by which these values miss a row, beyond the rounding of its terms."""
        terms, count = self.coefficients * values[self.columns], len(self.row_lows)
        sums, sizes = (np.bincount(self.rows, each, count) for each in (terms, np.abs(terms)))
        misses = np.maximum(self.row_lows - sums, sums - self.row_highs)
        return float((misses - 1e-14 * sizes).max(initial=0))

    def solution(self, values: Floats) -> MixedSolution:
        """The solution that a solver's values stand for: within bounds, with whole integers."""
        values = np.clip(np.where(self.integer, np.round(values), values), self.lows, self.highs)
        return MixedSolution(self.sums(values) + self.constants, values)
