"""A dual simplex method that minimises the excess. It only suggests, so it may be wrong."""

from paretosat.kernels.jit import Array, inlined, kernel
from paretosat.verification.certificates.compiled.layout import (
    LEVEL,
    ROOT_PIVOTS,
    WORK,
    ProofTree,
    Relaxation,
)

# Smaller numbers are taken for rounding errors. This only suggests, so that is safe.
TOLERANCE = 1e-7
_LEAST_PIVOT, _COST_TOLERANCE, _ZERO = 1e-7, 1e-10, 1e-12
# For the meter.
_STEPS_OF_A_COLUMN = 12


@inlined
def _bounds(lp: Relaxation, low: Array, high: Array, variable: int) -> tuple[float, float]:
    if variable < len(low):
        return 1.0 * low[variable], 1.0 * high[variable]
    return lp.floor[variable - len(low)], lp.ceiling[variable - len(low)]


@kernel
def follow_bounds(lp: Relaxation, level: int, low: Array, high: Array) -> None:
    """Move each nonbasic variable to its bound, and drop the columns of those that are fixed."""
    columns, value, kept = lp.columns, lp.value[level], lp.first[level]
    for at in range(lp.first[level], lp.end[level]):
        variable = lp.nonbasic[at]
        least, most = _bounds(lp, low, high, variable)
        target = least if lp.side[at] > 0 else most
        step = target - lp.resting[at]
        if step != 0:
            for row in range(len(value)):
                value[row] += step * columns[at, row]
        if least < most or variable >= len(low):
            if kept < at:
                for row in range(len(value)):
                    columns[kept, row] = columns[at, row]
            lp.nonbasic[kept], lp.side[kept], lp.resting[kept] = variable, lp.side[at], target
            kept += 1
    lp.end[level] = kept


@inlined
def copy_level(lp: Relaxation, level: int) -> None:
    first, end = lp.first[level], lp.end[level]
    lp.first[level + 1], lp.end[level + 1] = end, 2 * end - first
    for at in range(first, end):
        to = at + end - first
        lp.nonbasic[to], lp.side[to], lp.resting[to] = lp.nonbasic[at], lp.side[at], lp.resting[at]
        source, target = lp.columns[at], lp.columns[to]
        for row in range(len(source)):
            target[row] = source[row]
    for row in range(lp.value.shape[1]):
        lp.value[level + 1, row] = lp.value[level, row]
    for row in range(lp.basic.shape[1]):
        lp.basic[level + 1, row] = lp.basic[level, row]


@kernel
def suggest(
    lp: Relaxation, tree: ProofTree, scale: Array, multipliers: Array, most_pivots: int
) -> bool:
    """Pivot until the box looks empty or the excess is least. False if it is too early to say."""
    level, rows = tree.counts[LEVEL], len(scale)
    low, high, value, basic = tree.low[level], tree.high[level], lp.value[level], lp.basic[level]
    source, sign, pivots = rows, 1.0, 0
    while value[rows] <= TOLERANCE and pivots < most_pivots:
        row, target = _leaving(lp, basic, value, low, high)
        if row < 0:
            break
        direction = 1.0 if value[row] > target else -1.0
        column = _entering(lp, level, row, direction, low, high)
        if column < 0:
            source, sign = row, direction
            break
        tree.counts[WORK] += _pivot(lp, level, row, column, target)
        lp.side[column] = -direction
        pivots += 1
    if level == 0:
        tree.counts[ROOT_PIVOTS] += pivots
    for row in range(rows):
        multipliers[row] = 0.0
    for at in range(lp.first[level], lp.end[level]):
        row = lp.nonbasic[at] - len(low)
        if 0 <= row < rows:
            multipliers[row] = -sign * lp.columns[at, source] / scale[row]
    row = basic[source] - len(low) if source < rows else -1
    if 0 <= row < rows:
        multipliers[row] = sign / scale[row]
    return pivots < most_pivots


@inlined
def _leaving(
    lp: Relaxation, basic: Array, value: Array, low: Array, high: Array
) -> tuple[int, float]:
    """The row that is farthest outside its bounds, and the bound that it passes."""
    best, target, farthest = -1, 0.0, TOLERANCE
    for row in range(len(basic)):
        least, most = _bounds(lp, low, high, basic[row])
        distance = max(least - value[row], value[row] - most)
        if distance > farthest:
            best, target, farthest = row, least if value[row] < least else most, distance
    return best, target


@inlined
def _entering(
    lp: Relaxation, level: int, row: int, direction: float, low: Array, high: Array
) -> int:
    """Harris's ratio test: the largest pivot among the ratios that are nearly least."""
    columns, cost = lp.columns, lp.columns.shape[1] - 1
    best, largest, longest = -1, _LEAST_PIVOT, 1e300
    for choosing in range(2):
        for at in range(lp.first[level], lp.end[level]):
            size = -direction * lp.side[at] * columns[at, row]
            if size > largest:
                reduced = max(0.0, lp.side[at] * columns[at, cost])
                if reduced <= longest * size:
                    least, most = _bounds(lp, low, high, lp.nonbasic[at])
                    if least < most and choosing:
                        best, largest = at, size
                    elif least < most:
                        longest = min(longest, (reduced + _COST_TOLERANCE) / size)
    return best


@inlined
def _pivot(lp: Relaxation, level: int, row: int, column: int, target: float) -> int:
    """Returns its work."""
    value, entering = lp.value[level], lp.columns[column]
    inverse = 1.0 / entering[row]
    step = (target - value[row]) * inverse
    for other in range(len(value)):
        value[other] += step * entering[other]
        entering[other] *= inverse
    value[row], lp.resting[column] = lp.resting[column] + step, target
    lp.basic[level, row], lp.nonbasic[column] = lp.nonbasic[column], lp.basic[level, row]
    work = _STEPS_OF_A_COLUMN * (lp.end[level] - lp.first[level] + len(value))
    for at in range(lp.first[level], lp.end[level]):
        factor = lp.columns[at, row]
        if at != column and abs(factor) > _ZERO:
            changed = lp.columns[at]
            for other in range(len(changed)):
                changed[other] -= factor * entering[other]
            changed[row] = -factor * inverse
            work += len(changed) + _STEPS_OF_A_COLUMN
    entering[row] = inverse
    return int(work)
