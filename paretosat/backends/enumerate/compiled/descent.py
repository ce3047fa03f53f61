"""The depth-first search. A child starts as a copy of its parent, so nothing is ever undone."""

from paretosat.backends.enumerate.compiled.bounds import cheapest_entry, least_cost
from paretosat.backends.enumerate.compiled.layout import (
    BRANCHED,
    BY_VALUE,
    CHILDREN,
    COUNTED,
    FIRST_ENTRY,
    HUGE,
    LOWEST,
    STEPS,
    TIER,
    UNFINISHED,
    Agenda,
    Network,
    NodeStack,
    NodeState,
    Wanted,
)
from paretosat.backends.enumerate.compiled.propagation import (
    CUT_SHORT,
    FAILED,
    mark_changed,
    narrow,
    propagate,
)
from paretosat.kernels.jit import Array, inlined, kernel
from paretosat.kernels.points import Points, cover_of, record
from paretosat.kernels.simd import unsigned

# A longer list whose values have no costs of their own is halved, not tried value by value.
_SHORT_LIST = 6


@kernel
def descend(
    network: Network,
    stack: NodeStack,
    agenda: Agenda,
    goal: Wanted,
    known: Points,
    found: Array,
    depth: int,
    given: int,
    steps: int,
    records: bool,
) -> tuple[int, int]:
    """Search until the steps are spent, or `found` or the stack is full.

    The first `given` levels have their children already, and are entered before any pause. A row
    of `found` is a solution's costs, then its decisions. With `records`, its costs join `known`.
    Returns the depth, which is -1 at the end of the tree, and the number of solutions.
    """
    count, bound, level = 0, agenda.bound, stack.level
    while depth >= 0:
        if not level[depth, CHILDREN]:
            depth -= 1
            continue
        is_full = count == len(found) or depth + 1 == len(level)
        if not given and (is_full or agenda.counter[STEPS] >= steps):
            break
        level[depth, CHILDREN] -= 1
        # Only the first child of a given level leads to the next given level.
        deeper, given = given if depth + 1 < given else 0, 0
        node = _node(stack, depth + 1)
        if not _enter(network, stack, agenda, goal, known, depth, node):
            continue
        variable = level[depth + 1, BRANCHED] if deeper else _next_variable(network, node)
        if variable >= 0:
            depth, given = depth + 1, deeper
            if not given:
                _branch(network, stack, agenda, goal, depth, node, variable)
            continue
        for column in range(found.shape[1]):
            is_cost = column < len(bound)
            found[count, column] = bound[column] if is_cost else node.low[column - len(bound)]
        count += 1
        if records:
            record(known, bound)
    return depth, count


@kernel
def record_uncovered(known: Points, costs: Array) -> None:
    for index in range(len(costs)):
        if cover_of(known, costs[index], False) < 0:
            record(known, costs[index])


@inlined
def _node(stack: NodeStack, depth: int) -> NodeState:
    domain = stack.domain[depth]
    return NodeState(domain[0], domain[1], domain[2], stack.entry[depth], stack.cost[depth])


@inlined
def _enter(
    network: Network,
    stack: NodeStack,
    agenda: Agenda,
    goal: Wanted,
    known: Points,
    depth: int,
    node: NodeState,
) -> bool:
    """Make `node` the next child at this depth. Returns whether it may hold a wanted solution."""
    parent, level, bound = _node(stack, depth), stack.level, agenda.bound
    variable, child = level[depth, BRANCHED], stack.child[depth, level[depth, CHILDREN]]
    # The child's entry alone often rules it out, before anything is copied.
    if child[2] >= 0:
        for objective in range(len(bound)):
            cost = stack.floor[depth, objective] + parent.entry[child[2], objective + 1]
            bound[objective] = max(0, cost)
        if not _is_wanted(goal, known, agenda):
            return False
    _copy(network, parent, node, agenda)
    narrow(node, agenda, variable, child[0], child[1])
    if not depth:
        for each in range(len(node.size)):
            mark_changed(agenda, each)
    everything = level[depth, UNFINISHED] != 0
    while True:
        outcome = propagate(network, node, agenda, everything)
        # A leaf has no child that could check what propagation left undone.
        if outcome != CUT_SHORT or _next_variable(network, node) >= 0:
            break
        everything = True
    if outcome == FAILED:
        return False
    level[depth + 1, UNFINISHED] = outcome == CUT_SHORT
    for objective in range(len(bound)):
        stack.floor[depth + 1, objective], cost = least_cost(network, node, agenda, objective)
        if cost > goal.corner[objective]:
            return False
        bound[objective] = max(0, cost)
    return _is_wanted(goal, known, agenda)


@inlined
def _is_wanted(goal: Wanted, known: Points, agenda: Agenda) -> bool:
    bound, weighted = agenda.bound, 0
    agenda.counter[STEPS] += 10 + len(bound) * (4 + known.used[0] // 512)
    for objective in range(len(bound)):
        if bound[objective] > goal.corner[objective]:
            return False
        weighted += goal.weights[objective] * bound[objective]
    return bool(weighted <= goal.weights[len(bound)]) and cover_of(known, bound, False) < 0


@inlined
def _copy(network: Network, parent: NodeState, node: NodeState, agenda: Agenda) -> None:
    for objective in range(len(node.cost)):
        node.cost[objective] = parent.cost[objective]
    width, steps = node.entry.shape[1], 30 + len(node.size)
    for variable in range(len(node.size)):
        node.low[variable], node.high[variable] = parent.low[variable], parent.high[variable]
        size = node.size[variable] = parent.size[variable]
        first = network.variable[variable, FIRST_ENTRY]
        for cell in range(first * width, (first + size) * width):
            node.entry.flat[unsigned(cell)] = parent.entry.flat[unsigned(cell)]
        steps += size
    agenda.counter[STEPS] += steps


@inlined
def _next_variable(network: Network, node: NodeState) -> int:
    """In the first tier with an open variable: the shortest list, or else the widest range."""
    best, least, tier = -1, HUGE, HUGE
    for variable in network.order:
        at = unsigned(variable)
        if node.low[at] < node.high[at]:
            if network.variable[at, TIER] > tier:
                break
            tier = network.variable[at, TIER]
            rank = node.size[at] if node.size[at] else HUGE - (node.high[at] - node.low[at])
            if rank < least:
                best, least = variable, rank
            if rank == 2:
                break
    return best


@inlined
def _branch(
    network: Network,
    stack: NodeStack,
    agenda: Agenda,
    goal: Wanted,
    depth: int,
    node: NodeState,
    variable: int,
) -> None:
    """Give the node a child for each value in the list, or each half of the range."""
    child, score, size = stack.child[depth], agenda.score, node.size[variable]
    first = network.variable[variable, FIRST_ENTRY]
    if size > _SHORT_LIST and not network.variable[variable, BY_VALUE]:
        size = 0  # the list says nothing about its values, and a bound may rule out half at once
    stack.level[depth, BRANCHED], stack.level[depth, CHILDREN] = variable, max(2, size)
    stack.share[depth] = stack.share[depth - 1] / max(2, size)
    agenda.counter[STEPS] += 20 + size * (8 + size // 2)
    if not size:
        low, high = node.low[variable], node.high[variable]
        middle, lower = low + (high - low) // 2, int(_slope(network, goal, variable) >= 0)
        child[lower, 0], child[lower, 1], child[lower, 2] = low, middle, -1
        child[1 - lower, 0], child[1 - lower, 1], child[1 - lower, 2] = middle + 1, high, -1
        return
    for count in range(size):
        slot, own = first + count, 0.0
        for objective in range(len(node.cost)):
            own += goal.guide[objective] * node.entry[unsigned(slot), objective + 1]
        place = count
        while place and score[unsigned(place - 1)] <= own:
            score[unsigned(place)] = score[unsigned(place - 1)]
            child[unsigned(place), 2] = child[unsigned(place - 1), 2]
            place -= 1
        score[unsigned(place)], child[unsigned(place), 2] = own, slot
    for place in range(size):
        value = network.variable[variable, LOWEST] + node.entry[unsigned(child[place, 2]), 0]
        child[place, 0] = child[place, 1] = value
        if network.variable[variable, COUNTED]:
            child[place, 2] = -1  # the floor is not a sum over the lists of such a block
    for objective in range(len(node.cost)):
        stack.floor[depth, objective] -= cheapest_entry(node.entry, first, size, objective + 1)


@inlined
def _slope(network: Network, goal: Wanted, variable: int) -> float:
    slope = 0.0
    for row in range(len(network.price)):
        if network.price[row, 0] == variable:
            for objective in range(len(goal.guide)):
                slope += goal.guide[objective] * network.price[row, objective + 1]
    return slope
