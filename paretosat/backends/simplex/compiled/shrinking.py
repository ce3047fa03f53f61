"""A smaller copy of a node, without its fixed columns and the constraints that cannot bind.

Leaving out a constraint is always safe, since a solution is tested against all of them.
"""

from paretosat.backends.simplex.compiled.layout import (
    Record,
    padded,
    place_bounds,
    place_constraints,
    place_tableau,
)
from paretosat.backends.simplex.compiled.memory import (
    WORD,
    floats,
    integers,
    product_sums,
    routine,
)
from paretosat.kernels.simd import lowest_bit

# What is known of a variable. `search.spare_integers` holds this, and then its new number.
_GONE, _REDUNDANT, _KEPT = -1, -2, -3
# An objective with no reduced cost could move without end, so its room is capped.
_FAR = 1e4


@routine
def _classify(search: Record, node: Record) -> None:
    """Judge each variable by the bounds. `search.weight` gets each sum over the fixed columns."""
    state, constant = integers(search.spare_integers), floats(search.weight)
    start, column = integers(node.start), integers(node.column)
    coefficient, low, high = floats(node.coefficient), floats(node.low), floats(node.high)
    for variable in range(node.constraints, node.variables):
        state[variable] = _KEPT if low[variable] < high[variable] else _GONE
        constant[variable] = 0.0
    for constraint in range(node.constraints):
        least = most = fixed = 0.0
        free = False
        for entry in range(start[constraint], start[constraint + 1]):
            variable = column[entry]
            at_low, at_high = (
                coefficient[entry] * low[variable],
                coefficient[entry] * high[variable],
            )
            least += min(at_low, at_high)
            most += max(at_low, at_high)
            fixed += at_low * (state[variable] == _GONE)
            free |= state[variable] != _GONE
        constant[constraint], state[constraint] = fixed, _KEPT
        if constraint >= search.objectives:
            if max(least - high[constraint], low[constraint] - most) > search.leeway:
                node.live = 0
            if not free:
                state[constraint] = _GONE
            elif least >= low[constraint] and most <= high[constraint]:
                state[constraint] = _REDUNDANT


@routine
def _spread(search: Record, node: Record, objective: int) -> float:
    """How far the live boxes lie from the focus in one objective."""
    corners, boxes, size, spread = floats(search.corners), node.live, search.objectives, 0.0
    while boxes:
        corner = corners[lowest_bit(boxes) * size + objective]
        spread = max(spread, abs(corner - corners[node.focus * size + objective]))
        boxes &= boxes - 1
    return spread


@routine
def _choose(search: Record, node: Record, small: Record) -> None:
    """Mark what stays, list the positions that do after the marks, and count both."""
    state = integers(search.spare_integers)
    kept = integers(search.spare_integers + WORD * node.variables)
    moving = integers(search.spare_integers + WORD * (node.variables + node.stride))
    room, spread = floats(search.spare_floats), floats(search.spare_floats + WORD * node.stride)
    tableau, stride, positions, limits = floats(node.tableau), node.stride, 0, 0
    for position in range(node.positions):
        variable = integers(node.nonbasic)[position]
        stays = state[variable] != _GONE
        kept[positions], room[position] = position, floats(node.room)[position] * stays
        positions += stays
        if variable < search.objectives:
            room[position] = -min(_FAR, node.gap / (abs(tableau[position]) + 1e-30))
            moving[limits], spread[limits] = position, _spread(search, node, variable)
            limits += 1
    for position in range(node.positions, stride):
        room[position] = 0.0
    low, high, value, rows = floats(node.low), floats(node.high), floats(node.value), 1
    for row in range(1, node.rows):
        variable = integers(node.basic)[row]
        if variable < node.constraints:
            doubtful = state[variable] == _KEPT and variable >= search.objectives
        else:
            doubtful = state[variable] == _GONE
        if doubtful:
            address = node.tableau + WORD * row * stride
            down, up = product_sums(address, search.spare_floats, stride)
            slack = search.tolerance
            for limit in range(limits):
                slack -= abs(floats(address)[moving[limit]]) * spread[limit]
            inside = min(value[row] + down - low[variable], high[variable] - value[row] - up)
            state[variable] = _GONE if inside + slack >= 0 else _KEPT
        elif state[variable] == _REDUNDANT:
            state[variable] = _GONE
        rows += state[variable] != _GONE
    small.rows, small.positions, small.stride = rows, positions, padded(positions)


@routine
def _copy_tableau(search: Record, node: Record, small: Record) -> None:
    number, constant = integers(search.spare_integers), floats(search.weight)
    kept, count = integers(search.spare_integers + WORD * node.variables), small.positions
    for position in range(count):
        variable = integers(node.nonbasic)[kept[position]]
        integers(small.nonbasic)[position] = number[variable]
        floats(small.resting)[position] = floats(node.resting)[kept[position]] - constant[variable]
        floats(small.room)[position] = floats(node.room)[kept[position]]
    for position in range(count, small.stride):
        floats(small.room)[position] = 0.0
    new = 0
    for row in range(node.rows):
        value = floats(node.value)[row]
        if row:
            variable = integers(node.basic)[row]
            if number[variable] == _GONE:
                continue
            integers(small.basic)[new] = number[variable]
            value -= constant[variable]
        floats(small.value)[new] = value
        source = floats(node.tableau + WORD * row * node.stride)
        target = floats(small.tableau + WORD * new * small.stride)
        for position in range(count):
            target[position] = source[kept[position]]
        for position in range(count, small.stride):
            target[position] = 0.0
        new += 1


@routine
def _copy_constraints(search: Record, node: Record, small: Record) -> None:
    number, constant = integers(search.spare_integers), floats(search.weight)
    low, high, origin = floats(node.low), floats(node.high), integers(node.origin)
    small.fixed = 0
    for variable in range(node.variables):
        new = number[variable]
        if new != _GONE:
            floats(small.low)[new] = low[variable] - constant[variable]
            floats(small.high)[new] = high[variable] - constant[variable]
            floats(small.grid)[new] = floats(node.grid)[variable]
            integers(small.origin)[new] = origin[variable]
        if variable >= node.constraints and low[variable] == high[variable]:
            floats(search.values)[origin[variable]] = low[variable]
            small.fixed += new != _GONE
            number[variable] = _GONE  # even if it is still basic, it leaves the constraints
    start, column, count = integers(node.start), integers(node.column), 0
    coefficient, new_coefficient = floats(node.coefficient), floats(small.coefficient)
    new_column = integers(small.column)
    for constraint in range(node.constraints):
        new = number[constraint]
        if new != _GONE:
            integers(small.start)[new] = count
            floats(small.magnitude)[new] = floats(node.magnitude)[constraint]
            for entry in range(start[constraint], start[constraint + 1]):
                new_column[count], new_coefficient[count] = (
                    number[column[entry]],
                    coefficient[entry],
                )
                count += number[column[entry]] != _GONE
    integers(small.start)[small.constraints] = small.entries = count
    small.end = small.coefficient + WORD * count
    for objective in range(search.objectives):
        floats(small.shift)[objective] = floats(node.shift)[objective] + constant[objective]


@routine
def shrink(search: Record, node: Record, small: Record) -> None:
    """`small` begins as the same record as `node`, which is solved and settled."""
    _classify(search, node)
    small.live = node.live
    _choose(search, node, small)
    number, count = integers(search.spare_integers), 0
    for variable in range(node.variables):
        stays = number[variable] != _GONE
        number[variable] = count if stays else _GONE
        count += stays
        if variable < node.constraints:
            small.constraints = count
    small.variables = count
    place_tableau(small)
    place_bounds(small)
    place_constraints(small)
    _copy_tableau(search, node, small)
    _copy_constraints(search, node, small)
    search.work += 200 + 3 * node.entries + 8 * node.variables
    search.work += node.rows * node.stride // 8 + small.rows * (10 + small.stride // 2)
