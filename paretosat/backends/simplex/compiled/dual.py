"""The dual simplex method on a dense tableau, with steepest edges and bound flips.

Every variable but the objectives' slacks has two bounds, so any basis can be made dual feasible.
"""

from typing import Any

from paretosat.backends.simplex.compiled.layout import Record
from paretosat.backends.simplex.compiled.memory import (
    WORD,
    add_multiple,
    floats,
    integers,
    routine,
    square_sums,
)
from paretosat.kernels.jit import inlined

OPTIMAL, CUT_OFF, INFEASIBLE, STALLED, UNFINISHED = range(5)

# Smaller costs and pivots count as rounding errors. The tableau only suggests, so that is safe.
_ZERO_COST = 1e-9
_SMALLEST_PIVOT = 1e-9
# Added to each reduced cost, so that the largest pivot wins among ratios that are all but 0.
_TIE = 1e-10
# A pivot skips the rows whose entry is smaller, which saves their update.
_NOISE = 1e-12


@routine
def _move(node: Record, position: int, target: float) -> None:
    tableau, value, resting = floats(node.tableau), floats(node.value), floats(node.resting)
    change, stride = target - resting[position], node.stride
    resting[position] = target
    for row in range(node.rows):
        value[row] += change * tableau[row * stride + position]


@routine
def settle(search: Record, node: Record) -> None:
    """After a change of bounds, put each nonbasic variable at the bound that costs least."""
    cost, room, resting = floats(node.tableau), floats(node.room), floats(node.resting)
    low, high, nonbasic = floats(node.low), floats(node.high), integers(node.nonbasic)
    objectives = search.objectives
    for position in range(node.positions):
        variable = nonbasic[position]
        least, most = low[variable], high[variable]
        stays_up = (cost[position] <= _ZERO_COST) & (resting[position] >= most)
        up = (variable < objectives) | (cost[position] < -_ZERO_COST) | stays_up
        room[position] = least - most if up else most - least
        target = most if up else least
        if target != resting[position]:
            _move(node, position, target)
            search.work += node.rows
    search.work += 2 * node.positions


@routine
def leaving_row(search: Record, node: Record) -> int:
    """The row that is out of bounds by most for its length, or 0."""
    value, basic = floats(node.value), integers(node.basic)
    low, high, stride = floats(node.low), floats(node.high), node.stride
    chosen, best, tolerance, measured = 0, 0.0, search.tolerance, 0
    for row in range(1, node.rows):
        excess = max(low[basic[row]] - value[row], value[row] - high[basic[row]])
        if excess > tolerance:
            length = 1e-3 + square_sums(node.tableau + WORD * row * stride, node.room, stride)[0]
            measured += 1
            if excess * excess > best * length:
                chosen, best = row, excess * excess / length
    search.work += 2 * node.rows + measured * (8 + stride // 4)
    return chosen


@routine
def _sift(ratio: Any, candidate: Any, count: int, at: int) -> None:
    """Move an entry of a binary heap down to its place."""
    own_ratio, own = ratio[at], candidate[at]
    while 2 * at + 1 < count:
        child = 2 * at + 1
        child += (child + 1 < count) & (ratio[child + 1] < ratio[child])
        if not ratio[child] < own_ratio:
            break
        ratio[at], candidate[at] = ratio[child], candidate[child]
        at = child
    ratio[at], candidate[at] = own_ratio, own


@inlined
def _entering(search: Record, node: Record, row: int, need: float) -> int:
    """The position to pivot on, or -1. Cheaper ones that cannot meet the need are flipped."""
    cost, room = floats(node.tableau), floats(node.room)
    entry = floats(node.tableau + WORD * row * node.stride)
    candidate, ratio = integers(search.spare_integers), floats(search.spare_floats)
    count, sign = 0, 1.0 if need > 0 else -1.0
    for position in range(node.positions):
        candidate[count] = position
        helps = sign * entry[position] * room[position] > 0
        count += helps & (abs(entry[position]) > _SMALLEST_PIVOT)
    search.work += node.positions + 3 * count
    if count == 0:
        return -1
    first, least = 0, 1e300
    for at in range(count):
        ratio[at] = (abs(cost[candidate[at]]) + _TIE) / abs(entry[candidate[at]])
        first = at if ratio[at] < least else first
        least = min(least, ratio[at])
    position = int(candidate[first])
    need = abs(need) - search.tolerance
    if abs(entry[position] * room[position]) >= need:
        return position
    for at in range(count // 2 - 1, -1, -1):
        _sift(ratio, candidate, count, at)
    search.work += 6 * count
    while count:
        position = int(candidate[0])
        need -= abs(entry[position] * room[position])
        if not need > 0:
            return position
        variable = integers(node.nonbasic)[position]
        _move(node, position, floats(node.high if room[position] > 0 else node.low)[variable])
        room[position] = -room[position]
        count -= 1
        ratio[0], candidate[0] = ratio[count], candidate[count]
        _sift(ratio, candidate, count, 0)
        search.work += 40 + node.rows
    return -1


@inlined
def _pivot(search: Record, node: Record, row: int, position: int, change: float) -> None:
    """The nonbasic variable moves by `change`, and takes the row."""
    tableau, value, stride = floats(node.tableau), floats(node.value), node.stride
    address, source = node.tableau, node.tableau + WORD * row * stride
    entry = floats(source)
    inverse = 1 / entry[position]
    for other in range(stride):
        entry[other] *= -inverse
    updated = 0
    for other in range(node.rows):
        factor = tableau[other * stride + position]
        if abs(factor) > _NOISE and other != row:
            add_multiple(address + WORD * other * stride, source, factor, stride)
            tableau[other * stride + position] = factor * inverse
            value[other] += factor * change
            updated += 1
        else:
            tableau[other * stride + position] = 0.0
    entry[position] = inverse
    value[row] = floats(node.resting)[position] + change
    basic, nonbasic = integers(node.basic), integers(node.nonbasic)
    basic[row], nonbasic[position] = nonbasic[position], basic[row]
    search.work += 60 + 3 * node.rows + updated * (7 + stride // 6)


@routine
def solve(search: Record, node: Record, cutoff: float) -> int:
    """Pivot until the tableau is feasible, or would cost more than the cut-off.

    `search.step` times row `search.row` is then the evidence: alone if the result is `INFEASIBLE`,
    and otherwise added to the cost row.
    """
    tableau, value = floats(node.tableau), floats(node.value)
    low, high = floats(node.low), floats(node.high)
    search.row, search.step = 0, 0.0
    while True:
        if value[0] > cutoff:
            return CUT_OFF
        row = leaving_row(search, node)
        if row == 0:
            return OPTIMAL
        if node.pivots > 200 + 20 * node.rows:
            return STALLED
        if search.work > search.deadline:
            return UNFINISHED
        variable = integers(node.basic)[row]
        rises = value[row] < low[variable]
        target = low[variable] if rises else high[variable]
        position = _entering(search, node, row, target - value[row])
        if position < 0:
            search.row, search.step = row, -1.0 if rises else 1.0
            return INFEASIBLE
        pivot = tableau[row * node.stride + position]
        change = (target - value[row]) / pivot
        if value[0] + change * tableau[position] > cutoff:
            search.row, search.step = row, -tableau[position] / pivot
            return CUT_OFF
        _pivot(search, node, row, position, change)
        width = high[variable] - low[variable]
        floats(node.resting)[position] = target
        floats(node.room)[position] = width if rises else -width
        node.pivots += 1
        search.pivots += 1
