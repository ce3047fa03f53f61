"""Where to split a node: by penalties and pseudo-costs, or around a solution."""

import numpy as np

from paretosat.backends.simplex.compiled.certificate import certify, fix
from paretosat.backends.simplex.compiled.layout import Record
from paretosat.backends.simplex.compiled.memory import (
    WORD,
    floats,
    integers,
    product_extremes,
    routine,
)
from paretosat.kernels.jit import inlined

# A value this near to whole is off only by rounding, so a split there would move no bound.
_WHOLE = 1e-6


@inlined
def _clipped(node: Record, variable: int, value: float) -> float:
    """The value within the variable's bounds, even if it is not a number."""
    low: float = floats(node.low)[variable]
    high: float = floats(node.high)[variable]
    return high if value > high else value if value > low else low


@routine
def _force(search: Record, node: Record, row: int, step: float) -> None:
    gap = certify(search, node, 1.0, row, step)
    if node.live:
        fix(search, node, gap)


@routine
def choose(search: Record, node: Record, forcing: bool) -> tuple[int, float, float, bool]:
    """A fractional column or -1, its value, and how much more its upper branch seems to cost.

    A branch whose penalty passes the gap is closed at once, if a certificate agrees. The last
    result says whether that was tried.
    """
    cost, room, stride = floats(node.tableau), floats(node.room), node.stride
    reach, pseudo_costs = floats(search.spare_floats), floats(search.pseudo_costs)
    low, high = floats(node.low), floats(node.high)
    for position in range(stride):
        direction = np.float64(room[position] > 0) - np.float64(room[position] < 0)
        reach[position] = direction / (abs(cost[position]) + 1e-10)
    chosen, chosen_value, lean, best, forced = -1, 0.0, 0.0, -1.0, False
    gap, floor = node.focus_gap, 1e-3 * node.focus_gap + 1e-12
    for row in range(1, node.rows):
        variable = integers(node.basic)[row]
        unit = floats(node.grid)[variable]
        if variable < node.constraints or unit == 0 or low[variable] == high[variable]:
            continue
        value = _clipped(node, variable, floats(node.value)[row])
        fraction = value / unit - np.floor(value / unit)
        if not _WHOLE < fraction < 1 - _WHOLE:
            continue
        address = node.tableau + WORD * row * stride
        fall, rise = product_extremes(address, search.spare_floats, stride)
        search.work += 20 + stride // 4
        below, above = fraction * unit, (1 - fraction) * unit
        down, up = below / (1e-30 - fall), above / (1e-30 + rise)
        if forcing and max(down, up) > 1.001 * node.gap:
            # A longer step than is needed would suit the other boxes less.
            penalty = min(max(down, up), 2 * node.gap + 1e-9)
            _force(search, node, row, penalty / below if down > up else -penalty / above)
            forced = True
            if not node.live:
                break
        at = 4 * integers(node.origin)[variable]
        down = max(down, fraction * pseudo_costs[at] / pseudo_costs[at + 1])
        up = max(up, (1 - fraction) * pseudo_costs[at + 2] / pseudo_costs[at + 3])
        # A step of a scaled column decides little, so those come last.
        score = (min(down, gap) + floor) * (min(up, gap) + floor) * unit
        if score > best:
            chosen, chosen_value, lean, best = variable, value, up - down, score
    search.work += 5 * node.rows + stride
    return chosen, chosen_value, lean, forced


@routine
def learn(
    search: Record, child: Record, variable: int, up: bool, parent: Record, moved: float
) -> None:
    """Record how much of the parent's gap a branch used up."""
    gap = parent.focus_gap
    loss = gap - child.focus_gap if child.live >> parent.focus & 1 else 1.5 * gap
    if (child.solved or not child.live) and abs(loss) < 1e30:
        at = 4 * integers(child.origin)[variable] + 2 * up
        floats(search.pseudo_costs)[at] += max(loss, 0.0) / max(moved, 0.05)
        floats(search.pseudo_costs)[at + 1] += 1


@routine
def round_solution(search: Record, node: Record) -> int:
    """Round the node's point into `search.values`. Gives the narrowest free column, or -1."""
    values, origin, grid = floats(search.values), integers(node.origin), floats(node.grid)
    low, high = floats(node.low), floats(node.high)
    narrowest, least = -1, np.inf
    # The tableau's values lie in two arrays, and all columns are in one of them.
    for at in range(1, node.rows + node.positions):
        if at < node.rows:
            variable, value = integers(node.basic)[at], floats(node.value)[at]
        else:
            position = at - node.rows
            variable, value = integers(node.nonbasic)[position], floats(node.resting)[position]
        if variable >= node.constraints:
            value, unit = _clipped(node, variable, value), grid[variable]
            if unit > 0:
                value = np.rint(value / unit) * unit
                steps = (high[variable] - low[variable]) / unit
                if 0 < steps < least:
                    narrowest, least = variable, steps
            values[origin[variable]] = value
    search.work += 5 * node.variables
    return narrowest
