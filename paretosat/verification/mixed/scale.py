"""What a tolerance is a share of, and how much rounding is allowed on top of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from paretosat.model.mixed_problem import Floats
from paretosat.model.model import Model
from paretosat.verification.query import Bounds

# What solvers commonly take for zero, here as a share of the range.
_SOLVER_NOISE = 1e-6
# Results keep 12 significant digits.
_ROUNDING = 1e-11
_SAME_VALUE = 1e-9


@dataclass(frozen=True, eq=False)
class Scale:
    ranges: Floats
    noise: Floats

    def margin(self, share: float) -> Floats:
        return share * self.ranges + self.noise


def scale_of(points: Sequence[Floats]) -> Scale:
    sizes, spans = np.abs(points).max(axis=0), np.ptp(points, axis=0)
    same = _SAME_VALUE * np.maximum(sizes, min(1, spans.max()))
    # If one point is the best in every objective, it is the front, and any span is noise.
    is_one_point = (points <= np.min(points, axis=0) + same).all(axis=1).any()
    flat = (spans <= same) | is_one_point
    ranges = np.where(flat, np.maximum(1, sizes), spans)
    return Scale(ranges, _SOLVER_NOISE * ranges + rounding(sizes))


def rounding(values: Floats) -> Floats:
    return _ROUNDING * np.abs(values)


def limit_of(model: Model, bounds: Bounds) -> Floats:
    """The bounds as a box on the minimised objectives."""
    limit = np.full(len(model.objectives), inf)
    for at, bound in bounds.items():
        limit[at] = float(bound if model.objectives[at].sense == "min" else -bound)
    return limit
