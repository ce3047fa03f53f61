"""Safe bounds: what any multipliers prove about a node, from the original numbers alone.

Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming".

Each slack equals its constraint's sum. So for any multipliers `y`, with `r = -yA`, every solution
has `y·slacks + r·columns = 0`. A box in which the least value of that sum is above 0 is empty.
Otherwise the distance to 0 is the box's gap, and no variable can add more than that to the sum.
"""

import numpy as np

from paretosat.backends.simplex.compiled.layout import Record
from paretosat.backends.simplex.compiled.memory import WORD, floats, integers, routine
from paretosat.kernels.jit import inlined
from paretosat.kernels.simd import lowest_bit

# Let `size` be the sum of `|y| * magnitude`. The sizes of all terms add up to at most `3 * size`,
# and each term passes through at most `n = constraints + variables + objectives + 2` roundings of
# 2^-53. So the sum errs by hardly more than `3 * n * 2^-53 * size`. The margin has 4 for that 3.
_ROUNDING = 2.0**-51
# That account holds only well inside the range of floats. The margin gains the first of these,
# and a sum past the second proves nothing.
_UNDERFLOW = 1e-250
_OVERFLOW = 1e250


@inlined
def _read_multipliers(search: Record, node: Record, share: float, row: int, step: float) -> None:
    weight, nonbasic, constraints = floats(search.weight), integers(node.nonbasic), node.constraints
    cost, entry = floats(node.tableau), floats(node.tableau + WORD * row * node.stride)
    for variable in range(constraints):
        weight[variable] = 0.0
    for position in range(node.positions):
        weight[nonbasic[position]] = share * cost[position] + step * entry[position]
    if row:
        weight[integers(node.basic)[row]] = -step
    for variable in range(constraints, node.variables):
        weight[variable] = 0.0
    # An objective has only an upper limit, so its multiplier must not be positive.
    for objective in range(search.objectives):
        multiplier = weight[objective] - share * floats(search.tilt)[objective]
        weight[objective] = multiplier if multiplier < 0 else 0.0


@routine
def certify(search: Record, node: Record, share: float, row: int, step: float) -> float:
    """Drop the boxes that are proven empty, and give a safe gap for all the others.

    The multipliers are those of `share` times the cost row plus `step` times another row.
    """
    _read_multipliers(search, node, share, row, step)
    weight, magnitude = floats(search.weight), floats(node.magnitude)
    start, column = integers(node.start), integers(node.column)
    coefficient, low, high = floats(node.coefficient), floats(node.low), floats(node.high)
    objectives, size, entries = search.objectives, 0.0, 0
    for constraint in range(node.constraints):
        multiplier = weight[constraint]
        if multiplier != 0:
            size += abs(multiplier) * magnitude[constraint]
            entries += start[constraint + 1] - start[constraint] + 8
            for entry in range(start[constraint], start[constraint + 1]):
                weight[column[entry]] -= multiplier * coefficient[entry]
    search.work += 60 + entries + 2 * node.variables
    search.widest = lowest_bit(node.live)
    if not size < _OVERFLOW:  # also if it is not a number
        return np.inf
    least = 0.0
    for variable in range(objectives, node.variables):
        least += min(weight[variable] * low[variable], weight[variable] * high[variable])
    for objective in range(objectives):
        least -= weight[objective] * floats(node.shift)[objective]
    margin = (node.constraints + node.variables + objectives + 2) * _ROUNDING * size + _UNDERFLOW
    corners, boxes, widest = floats(search.corners), node.live, -np.inf
    while boxes:
        box = lowest_bit(boxes)
        boxes &= boxes - 1
        total = least
        for objective in range(objectives):
            total += weight[objective] * corners[box * objectives + objective]
        gap = margin - total
        node.live &= ~(np.int64(gap < 0) << box)
        if box == node.focus and row == 0:
            node.focus_gap = gap
        if gap > widest:
            search.widest, widest = box, gap
        search.work += 3 * objectives
    return widest


@routine
def fix(search: Record, node: Record, gap: float) -> None:
    """Tighten bounds by the last certificate. Its gap must not be negative.

    Rounding a quotient never takes it below a whole number that it reaches, so `floor` is safe.
    """
    weight, grid = floats(search.weight), floats(node.grid)
    low, high = floats(node.low), floats(node.high)
    for variable in range(search.objectives, node.variables):
        width = high[variable] - low[variable]
        if abs(weight[variable]) * width > gap and grid[variable] > 0:
            steps = np.floor(gap / abs(weight[variable]) / grid[variable])
            width = min(width, steps * grid[variable])
            if weight[variable] > 0:
                high[variable] = low[variable] + width
            else:
                low[variable] = high[variable] - width
    search.work += 2 * node.variables
