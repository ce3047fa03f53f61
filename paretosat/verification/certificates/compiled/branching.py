"""Where to split a node. Any choice is safe."""

from math import floor

from paretosat.kernels.jit import Array, inlined
from paretosat.verification.certificates.compiled.layout import History, Relaxation
from paretosat.verification.certificates.compiled.relaxation import TOLERANCE

# A smaller fraction is rounding. The least gain keeps a 0 on one side from hiding the other.
_LEAST_FRACTION, _LEAST_GAIN = 1e-6, 1e-6


@inlined
def learn(history: History, level: int, excess: float) -> None:
    """Record what share of the way to an empty box the node's branch went."""
    branch, before = history.branch[level], history.excess[level]
    if branch >= 0 and before < -TOLERANCE:
        history.gain[branch] += max(0.0, 1.0 - min(excess, 0.0) / before)
        history.trials[branch] += history.distance[level]
    history.branch[level] = -1


@inlined
def most_promising(
    lp: Relaxation, history: History, level: int, low: Array, high: Array
) -> tuple[int, float]:
    """A variable with a fractional value, and that value. It is -1 if there is none."""
    best, best_value, best_score = -1, 0.0, 0.0
    for row in range(lp.basic.shape[1]):
        variable, value = lp.basic[level, row], lp.value[level, row]
        if variable < len(low) and low[variable] < value < high[variable]:
            fraction = value - floor(value)
            if _LEAST_FRACTION < fraction < 1 - _LEAST_FRACTION:
                down = fraction * history.gain[2 * variable] / history.trials[2 * variable]
                up = history.gain[2 * variable + 1] / history.trials[2 * variable + 1]
                score = max(down, _LEAST_GAIN) * max((1 - fraction) * up, _LEAST_GAIN)
                if score > best_score:
                    best, best_value, best_score = variable, value, score
    return best, best_value


@inlined
def round_into(point: Array, lp: Relaxation, level: int, low: Array, high: Array) -> None:
    """The integers within the bounds that are nearest to the relaxation's solution."""
    for variable in range(len(low)):
        point[variable] = low[variable]
    for at in range(lp.first[level], lp.end[level]):
        variable = lp.nonbasic[at]
        if variable < len(low) and lp.side[at] < 0:
            point[variable] = high[variable]
    for row in range(lp.basic.shape[1]):
        variable, value = lp.basic[level, row], lp.value[level, row]
        if variable < len(low) and value > low[variable]:
            point[variable] = floor(value + 0.5) if value < high[variable] else high[variable]
