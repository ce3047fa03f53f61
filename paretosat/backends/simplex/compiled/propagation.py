"""What single constraints say about a node's bounds, and the test of a solution.

These sums are exact, since all their terms are small multiples of one power of two. A constraint
that is too wide for that had its sides moved outwards by more than the sums can err. A mixed
search allows its leeway instead.
"""

import numpy as np

from paretosat.backends.simplex.compiled.layout import Record
from paretosat.backends.simplex.compiled.memory import floats, integers, routine
from paretosat.kernels.jit import inlined

# Bounds can creep for ever, so propagation is not run to its end.
_MOST_PASSES = 3


@inlined
def _tighten(search: Record, node: Record, constraint: int, rise: float, fall: float) -> bool:
    """The sum may be `rise` above its least value, and `fall` below its greatest.

    A continuous column is only ever fixed, where the sum has no room at all.
    """
    changed, no_room = False, min(rise, fall) <= search.leeway
    start, column = integers(node.start), integers(node.column)
    low, high, grid = floats(node.low), floats(node.high), floats(node.grid)
    for entry in range(start[constraint], start[constraint + 1]):
        variable, coefficient = column[entry], floats(node.coefficient)[entry]
        least, most, unit = low[variable], high[variable], grid[variable]
        if abs(coefficient) * (most - least) > min(rise, fall) and (unit > 0 or no_room):
            up, down = (rise, fall) if coefficient > 0 else (fall, rise)
            changed = True
            if unit == 0:
                low[variable] = high[variable] = least if up < down else most
                continue
            step = abs(coefficient) * unit
            high[variable] = min(most, least + np.floor(up / step) * unit)
            low[variable] = max(least, most - np.floor(down / step) * unit)
            if low[variable] > high[variable]:
                node.live = 0
    return changed


@routine
def propagate(search: Record, node: Record) -> None:
    """Tighten the columns' bounds. If a constraint cannot be met, no box stays live."""
    start, column = integers(node.start), integers(node.column)
    coefficient, low, high = floats(node.coefficient), floats(node.low), floats(node.high)
    for _ in range(_MOST_PASSES):
        changed = False
        for constraint in range(search.objectives, node.constraints):
            least = most = largest = 0.0
            for entry in range(start[constraint], start[constraint + 1]):
                at_low = coefficient[entry] * low[column[entry]]
                at_high = coefficient[entry] * high[column[entry]]
                least += min(at_low, at_high)
                most += max(at_low, at_high)
                largest = max(largest, abs(at_high - at_low))
            rise = high[constraint] - least + search.leeway
            fall = most - low[constraint] + search.leeway
            if min(rise, fall) < 0:
                node.live = 0
            elif largest > min(rise, fall):
                changed |= _tighten(search, node, constraint, rise, fall)
            if not node.live:
                return
        search.work += 2 * (node.entries - start[search.objectives]) + 8 * node.constraints
        if not changed:
            return


@routine
def is_new_solution(search: Record, root: Record, live: int) -> bool:
    """Whether `search.values` meet all constraints in a live box, and were not just tested.

    It fills in the objectives' costs as the values of their slacks.
    """
    values, tested, objectives = floats(search.values), floats(search.tested), search.objectives
    new = tested[0] == 0
    for variable in range(root.constraints, root.variables):
        new |= tested[variable] != values[variable]
        tested[variable] = values[variable]
    tested[0] = 1
    search.work += root.variables
    if search.mixed or not new:
        return bool(new)
    start, column = integers(root.start), integers(root.column)
    search.work += root.entries
    for constraint in range(root.constraints):
        total = 0.0
        for entry in range(start[constraint], start[constraint + 1]):
            total += floats(root.coefficient)[entry] * values[column[entry]]
        if constraint < objectives:
            values[constraint] = total + floats(root.shift)[constraint]
        elif not floats(root.low)[constraint] <= total <= floats(root.high)[constraint]:
            return False
    box = 0
    while live >> box:
        inside = live >> box & 1 == 1
        for objective in range(objectives):
            inside &= values[objective] <= floats(search.corners)[box * objectives + objective]
        if inside:
            return True
        box += 1
    return False
