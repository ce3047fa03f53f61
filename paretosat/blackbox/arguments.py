"""The arguments of `approximate`, checked before the black box is first called."""

import math
import reprlib
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from paretosat.errors import InputError

Floats = NDArray[np.float64]

# With no tolerance, this is the only end. With one, it only guards against a run without end.
_EVALUATIONS_WITHOUT_TOLERANCE = 1_000
_EVALUATIONS_WITH_TOLERANCE = 100_000


def floats(given: object) -> Floats | None:
    """A copy as an array, or None if it is anything but real numbers."""
    try:
        array = np.array(given)
        return array.astype(np.float64) if array.dtype.kind in "biufO" else None
    except (TypeError, ValueError, OverflowError):
        return None


def domain(bounds: object) -> Floats:
    rows = floats(bounds)
    if rows is None or rows.ndim != 2 or rows.shape[1] != 2 or not len(rows):
        raise InputError(
            "bounds must hold a (low, high) for each coordinate, such as [(0, 1)], "
            f"not {reprlib.repr(bounds)}"
        )
    for axis, (low, high) in enumerate(rows.tolist()):
        if not (math.isfinite(low) and math.isfinite(high)):
            raise InputError(f"bounds[{axis}] is ({low}, {high}): both ends must be finite")
        if low > high:
            raise InputError(f"bounds[{axis}] is ({low}, {high}): write the low end first")
    return rows


def constants(lipschitz: object, rows: Floats) -> Floats:
    pair = floats(lipschitz)
    if pair is None or pair.shape != (2,) or not np.isfinite(pair).all() or pair.min() < 0:
        raise InputError(
            "lipschitz must be two finite numbers, one for each objective and neither negative, "
            f"not {reprlib.repr(lipschitz)}"
        )
    if not math.isfinite(4 * sum(map(abs, rows.ravel().tolist())) * max(pair.tolist())):
        raise InputError("bounds and lipschitz are too large for floats: rescale the problem")
    return pair


def limits(tolerance: object, max_evaluations: object) -> tuple[float, int]:
    wanted = floats(0 if tolerance is None else tolerance)
    if wanted is None or wanted.ndim or not 0 <= wanted < math.inf:
        raise InputError(
            f"tolerance must be a finite number, 0 or more, not {reprlib.repr(tolerance)}"
        )
    if max_evaluations is None:
        max_evaluations = _EVALUATIONS_WITH_TOLERANCE if wanted else _EVALUATIONS_WITHOUT_TOLERANCE
    if not isinstance(max_evaluations, Integral) or int(max_evaluations) < 2:
        raise InputError(
            "max_evaluations must be an integer, 2 or more, as a bound needs two corners, "
            f"not {reprlib.repr(max_evaluations)}"
        )
    return float(wanted), int(max_evaluations)
