"""Narrows a node's domains by its constraints. A constraint runs when one of its variables changes.

Each kind of constraint fails if all its variables are fixed and it does not hold.
"""

from paretosat.backends.enumerate.compiled.layout import (
    CHANGED,
    CONDITION,
    END,
    FIRST_ARC,
    FIRST_ENTRY,
    FIRST_WATCHER,
    HEAD,
    HUGE,
    KIND,
    LEAST,
    LOWEST,
    MAXIMUM,
    MOST,
    PRODUCT,
    ROW,
    START,
    STEPS,
    TABLE,
    WAITING,
    Agenda,
    Network,
    NodeState,
)
from paretosat.kernels.jit import Array, inlined
from paretosat.kernels.simd import unsigned

FAILED, STABLE, CUT_SHORT = range(3)
# Rows can narrow wide domains by one value at a time, almost for ever. Branching is then quicker.
_MOST_ROUNDS = 32


@inlined
def propagate(network: Network, node: NodeState, agenda: Agenda, everything: bool) -> int:
    """Leaves the agenda empty. After `CUT_SHORT`, the next call must run `everything`."""
    count, outcome = agenda.counter, STABLE
    for constraint in range(len(network.constraint) * everything):
        _wake(agenda, constraint)
    runs = _MOST_ROUNDS * len(network.constraint)
    while count[CHANGED] or count[WAITING]:
        if count[CHANGED]:
            count[CHANGED] -= 1
            variable = agenda.changed[unsigned(count[CHANGED])]
            agenda.is_changed[unsigned(variable)] = 0
            if outcome != FAILED and not _follow_change(network, node, agenda, variable):
                outcome = FAILED
            continue
        constraint = agenda.waiting[unsigned(count[HEAD])]
        count[HEAD] = (count[HEAD] + 1) & (len(agenda.waiting) - 1)
        count[WAITING] -= 1
        agenda.is_waiting[unsigned(constraint)] = 0
        runs -= 1
        if outcome == STABLE:
            if runs < 0:
                outcome = CUT_SHORT
            elif not _run(network, node, agenda, network.constraint[unsigned(constraint)]):
                outcome = FAILED
    return outcome


@inlined
def narrow(node: NodeState, agenda: Agenda, variable: int, low: int, high: int) -> None:
    """An empty domain is noticed before the next constraint runs."""
    at = unsigned(variable)
    if low > node.low[at] or high < node.high[at]:
        node.low[at], node.high[at] = max(low, node.low[at]), min(high, node.high[at])
        mark_changed(agenda, variable)


@inlined
def mark_changed(agenda: Agenda, variable: int) -> None:
    if not agenda.is_changed[unsigned(variable)]:
        agenda.is_changed[unsigned(variable)] = 1
        agenda.changed[unsigned(agenda.counter[CHANGED])] = variable
        agenda.counter[CHANGED] += 1


@inlined
def _wake(agenda: Agenda, constraint: int) -> None:
    if not agenda.is_waiting[unsigned(constraint)]:
        agenda.is_waiting[unsigned(constraint)] = 1
        place = (agenda.counter[HEAD] + agenda.counter[WAITING]) & (len(agenda.waiting) - 1)
        agenda.waiting[unsigned(place)] = constraint
        agenda.counter[WAITING] += 1


@inlined
def _move_entry(entry: Array, source: int, target: int) -> None:
    if source != target:
        for column in range(entry.shape[1]):
            entry[unsigned(target), column] = entry[unsigned(source), column]


@inlined
def _follow_change(network: Network, node: NodeState, agenda: Agenda, variable: int) -> bool:
    """Bring the variable's list within its bounds, settle it if it is fixed, wake its watchers."""
    at = unsigned(variable)
    low, high = node.low[at], node.high[at]
    if low > high:
        return False
    if node.size[at]:
        lowest, first = network.variable[at, LOWEST], network.variable[at, FIRST_ENTRY]
        end = first
        for slot in range(first, first + node.size[at]):
            if low <= lowest + node.entry[unsigned(slot), 0] <= high:
                _move_entry(node.entry, slot, end)
                end += 1
        agenda.counter[STEPS] += node.size[at]
        if end == first:
            return False
        node.size[at] = end - first
        node.low[at] = lowest + node.entry[unsigned(first), 0]
        node.high[at] = lowest + node.entry[unsigned(end - 1), 0]
        if end == first + 1 and not _settle(network, node, agenda, variable):
            return False
    start, end = network.variable[at, FIRST_WATCHER], network.variable[variable + 1, FIRST_WATCHER]
    for place in range(start, end):
        _wake(agenda, network.watcher[unsigned(place)])
    agenda.counter[STEPS] += 4 + end - start
    return True


@inlined
def _settle(network: Network, node: NodeState, agenda: Agenda, variable: int) -> bool:
    """Pay for the one value left, and pass what it forbids and costs on to the other lists."""
    entry, pair, variables = node.entry, network.pair, network.variable
    chosen = variables[variable, FIRST_ENTRY]
    node.size[variable], value, steps = 0, entry[chosen, 0], 0
    for objective in range(len(node.cost)):
        node.cost[objective] += entry[chosen, objective + 1]
    for arc in range(variables[variable, FIRST_ARC], variables[variable + 1, FIRST_ARC]):
        other = network.arc[unsigned(arc), 0]
        at = unsigned(other)
        size = node.size[at]
        steps += 1 + size * entry.shape[1]
        if not size:
            continue
        row = network.arc[unsigned(arc), 1] + value * network.arc[unsigned(arc), 2]
        first = end = variables[at, FIRST_ENTRY]
        for slot in range(first, first + size):
            place = entry[unsigned(slot), 0]
            cell = unsigned(row + place)
            entry[unsigned(end), 0] = place
            for objective in range(len(node.cost)):
                column = unsigned(objective + 1)
                entry[unsigned(end), column] = entry[unsigned(slot), column] + pair[cell, column]
            end += 1 - pair[cell, 0]
        if end == first:
            return False
        if end < first + size:
            node.size[at], lowest = end - first, variables[at, LOWEST]
            node.low[at] = max(node.low[at], lowest + entry[unsigned(first), 0])
            node.high[at] = min(node.high[at], lowest + entry[unsigned(end - 1), 0])
            watched = variables[at, FIRST_WATCHER] < variables[unsigned(other + 1), FIRST_WATCHER]
            if watched or end == first + 1:
                mark_changed(agenda, other)
    agenda.counter[STEPS] += steps
    return True


@inlined
def _run(network: Network, node: NodeState, agenda: Agenda, constraint: Array) -> bool:
    kind, terms = constraint[KIND], network.term[constraint[START] : constraint[END]]
    agenda.counter[STEPS] += 10
    if kind == ROW:
        _row(node, agenda, constraint, terms)
    elif kind == TABLE:
        return _table(network, node, agenda, constraint[LEAST], terms)
    elif kind == PRODUCT:
        _product(node, agenda, terms[0, 0], terms[1, 0], terms[2, 0])
    elif kind == MAXIMUM:
        _maximum(node, agenda, terms)
    else:
        _different(node, agenda, terms)
    return True


@inlined
def _row(node: NodeState, agenda: Agenda, row: Array, terms: Array) -> None:
    """Every row has a condition, which may be a variable that is always 1."""
    literal = row[CONDITION]
    condition, true = max(literal, ~literal), int(literal >= 0)
    is_decided = node.low[unsigned(condition)] == node.high[unsigned(condition)]
    if is_decided and node.low[unsigned(condition)] != true:
        return
    least = most = widest = 0
    for place in range(len(terms)):
        at, weight = unsigned(terms[place, 0]), terms[place, 1]
        one, other = weight * node.low[at], weight * node.high[at]
        least, most = least + min(one, other), most + max(one, other)
        widest = max(widest, abs(one - other))
    agenda.counter[STEPS] += 2 * len(terms)
    may_rise, may_fall = row[MOST] - least, most - row[LEAST]
    if may_rise < 0 or may_fall < 0:
        narrow(node, agenda, condition, 1 - true, 1 - true)
    elif is_decided and widest > min(may_rise, may_fall):
        for place in range(len(terms)):
            variable, weight = terms[place, 0], terms[place, 1]
            low, high = node.low[unsigned(variable)], node.high[unsigned(variable)]
            if abs(weight) * (high - low) > min(may_rise, may_fall):
                up, down = (may_rise, may_fall) if weight > 0 else (may_fall, may_rise)
                if abs(weight) > 1:
                    up, down = up // abs(weight), down // abs(weight)
                narrow(node, agenda, variable, high - down, low + up)
        agenda.counter[STEPS] += 2 * len(terms)


@inlined
def _table(network: Network, node: NodeState, agenda: Agenda, start: int, terms: Array) -> bool:
    """Once one of its two indices is fixed, the target and the other index narrow each other."""
    free = 1 if node.low[terms[2, 0]] == node.high[terms[2, 0]] else 2
    target, index, stride, fixed = terms[0, 0], terms[free, 0], terms[free, 1], terms[3 - free, 0]
    if node.low[fixed] < node.high[fixed]:
        return True
    start += (node.low[fixed] - network.variable[fixed, LOWEST]) * terms[3 - free, 1]
    lowest, first = network.variable[index, LOWEST], network.variable[index, FIRST_ENTRY]
    size, begin = node.size[index], node.low[index] - lowest
    length = size if size else node.high[index] - node.low[index] + 1
    low, high = node.low[target], node.high[target]
    least, most, earliest, latest, kept = HUGE, -HUGE, HUGE, 0, 0
    for step in range(length):
        place = node.entry[unsigned(first + step), 0] if size else begin + step
        value = network.table[unsigned(start + place * stride)]
        if low <= value <= high:
            least, most = min(least, value), max(most, value)
            earliest, latest = min(earliest, place), place
            if size:
                _move_entry(node.entry, first + step, first + kept)
            kept += 1
    agenda.counter[STEPS] += 8 + 2 * length
    if not kept:
        return False
    if kept < size:
        node.size[index] = kept
        mark_changed(agenda, index)
    narrow(node, agenda, index, lowest + earliest, lowest + latest)
    narrow(node, agenda, target, least, most)
    return True


@inlined
def _product(node: NodeState, agenda: Agenda, target: int, left: int, right: int) -> None:
    a, b = node.low[left] * node.low[right], node.low[left] * node.high[right]
    c, d = node.high[left] * node.low[right], node.high[left] * node.high[right]
    least = min(min(a, b), min(c, d))
    least = max(least, 0) if left == right else least
    narrow(node, agenda, target, least, max(max(a, b), max(c, d)))


@inlined
def _maximum(node: NodeState, agenda: Agenda, terms: Array) -> None:
    target, least, most = terms[0, 0], -HUGE, -HUGE
    for place in range(1, len(terms)):
        operand = terms[place, 0]
        narrow(node, agenda, operand, -HUGE, node.high[target])
        least, most = max(least, node.low[operand]), max(most, node.high[operand])
    narrow(node, agenda, target, least, most)
    agenda.counter[STEPS] += 3 * len(terms)


@inlined
def _different(node: NodeState, agenda: Agenda, terms: Array) -> None:
    for place in range(len(terms)):
        value = node.low[terms[place, 0]]
        if value == node.high[terms[place, 0]]:
            for elsewhere in range(len(terms)):
                other = terms[elsewhere, 0]
                low, high = node.low[other], node.high[other]
                if elsewhere != place:
                    narrow(node, agenda, other, low + (low == value), high - (high == value))
            agenda.counter[STEPS] += 2 * len(terms)
