"""A solver's floats without the digits that are only its rounding."""

from math import ceil, log10

import numpy as np

from paretosat.lowering.mixed.conditioning import Conditioned
from paretosat.lowering.mixed.problem import Floats

# A solve in floats leaves about twelve digits of its terms right.
_NOISE = 1e-11


def brief_values(conditioned: Conditioned, values: Floats) -> Floats:
    """The user's variables. Each real has twelve digits after those of its origin."""
    problem = conditioned.problem
    values = np.where(np.abs(values) < _NOISE, 0, np.clip(values, problem.lows, problem.highs))
    decisions = conditioned.decisions(values)
    is_real = ~problem.integer[: len(decisions)]
    origins = conditioned.decisions(0 * values)[is_real]
    # Rounding is slow, and most reals lie at one of a few bounds.
    distinct, places = np.unique(decisions[is_real] - origins, return_inverse=True)
    decisions[is_real] = origins + np.array([float(f"{at:.12g}") for at in distinct])[places]
    return decisions


def brief_objectives(
    conditioned: Conditioned, point: Floats, values: Floats, room: Floats
) -> Floats:
    """The point with its offsets. No objective moves by more than its room."""
    terms = conditioned.problem.terms(values) + conditioned.typical_costs
    noise = np.minimum(_NOISE * terms + conditioned.resolution, room).tolist()
    pairs = zip((point + conditioned.offsets).tolist(), noise, strict=True)
    return np.array([round(value, ceil(-log10(each))) for value, each in pairs])
