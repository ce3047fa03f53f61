"""Refuses a model whose numbers are too far apart for a solver in floats."""

import numpy as np

from paretosat.model.mixed_problem import MixedProblem
from paretosat.runtime.mixed_archive import badly_scaled

# A solver takes an integer to be whole if it is off by about 1e-9. Beyond this ratio, that is
# worth a whole unit of another variable in the row, so a big-M row no longer holds anything.
_WIDEST_RATIO = 1e9


def refuse_bad_scaling(problem: MixedProblem) -> None:
    sizes = np.abs(problem.coefficients)
    starts = problem.starts[:-1][np.diff(problem.starts) > 0]
    if not len(starts):
        return
    largest = np.maximum.reduceat(sizes, starts)
    smallest = np.minimum.reduceat(np.where(sizes > 0, sizes, np.inf), starts)
    worst = int((largest / smallest).argmax())
    if largest[worst] > _WIDEST_RATIO * smallest[worst]:
        raise badly_scaled(
            f"one constraint has coefficients as far apart as {largest[worst]:g}"
            f" and {smallest[worst]:g}"
        )
