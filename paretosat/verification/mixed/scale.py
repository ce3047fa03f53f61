"""What a tolerance is a share of, and how much rounding is allowed on top of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import NDArray

from paretosat.lowering.mixed.problem import Floats
from paretosat.model.evaluate_reals import TWELVE_DIGITS
from paretosat.model.model import Model
from paretosat.verification.query import Bounds

# What solvers commonly take for zero, here as a share of the range.
_SOLVER_NOISE = 1e-6
# Values that differ by a smaller share of their size differ only by rounding.
SAME_VALUE = 1e-9
UNSEEN = 0.01
"""A difference below this share of an objective's finest term can hide no decision."""


@dataclass(frozen=True, eq=False)
class ToleranceScale:
    ranges: Floats
    noise: Floats
    """Allowed on top of a share. It never passes the tolerance."""
    flat: NDArray[np.bool_]
    """The objectives whose range is zero, so that their size stands for it."""

    def margin(self, share: float) -> Floats:
        return share * self.ranges + self.noise


def scale_of(points: Sequence[Floats], finest_terms: Floats, tolerance: float) -> ToleranceScale:
    sizes, spans = np.abs(points).max(axis=0), np.ptp(points, axis=0)
    same = SAME_VALUE * np.maximum(sizes, min(1, spans.max()))
    same = np.minimum(same, UNSEEN * finest_terms)
    # If one point is the best in every objective, it is the front, and any span is noise.
    is_one_point = (points <= np.min(points, axis=0) + same).all(axis=1).any()
    flat = (spans <= same) | is_one_point
    ranges = np.where(flat, np.maximum(1, sizes), spans)
    noise = min(_SOLVER_NOISE, tolerance) / 2 * ranges + rounding(sizes)
    return ToleranceScale(ranges, np.minimum(noise, tolerance * ranges), flat)


def rounding(values: Floats) -> Floats:
    return TWELVE_DIGITS * np.abs(values)


def limit_of(model: Model, bounds: Bounds) -> Floats:
    """The bounds as a box on the minimised objectives."""
    limit = np.full(len(model.objectives), inf)
    for at, bound in bounds.items():
        limit[at] = float(bound if model.objectives[at].sense == "min" else -bound)
    return limit
