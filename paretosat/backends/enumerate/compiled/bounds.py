"""The least that an objective can cost below a node. At a leaf it is the exact cost.

What two unsettled variables cost together is never negative, and so can be left out. The
exception is two members of a cardinality block, whose savings are counted here.
"""

from paretosat.backends.enumerate.compiled.layout import (
    CARDINALITY,
    DISTINCT,
    END,
    FIRST_ENTRY,
    HUGE,
    KIND,
    LEAST,
    MOST,
    START,
    STEPS,
    Agenda,
    Network,
    NodeState,
)
from paretosat.kernels.jit import Array, inlined
from paretosat.kernels.simd import unsigned


@inlined
def least_cost(
    network: Network, node: NodeState, agenda: Agenda, objective: int
) -> tuple[int, int]:
    """A bound that takes the cheapest entry of each list, and one that heeds all-different too.

    The second is `HUGE` if there is no solution.
    """
    total, surcharge, column = node.cost[objective], 0, objective + 1
    for row in range(len(network.price)):
        at, weight = unsigned(network.price[row, 0]), network.price[row, unsigned(column)]
        total += min(weight * node.low[at], weight * node.high[at])
    agenda.counter[STEPS] += len(network.price) + 2 * len(network.member)
    for number in range(len(network.block)):
        block = network.block[number]
        members = network.member[block[START] : block[END]]
        if block[KIND] == CARDINALITY:
            total += _cheapest_choice(network, node, agenda, block, members, objective)
            continue
        values = block[MOST] if block[KIND] == DISTINCT else 0
        by_value, open_members = agenda.spare, 0
        for place in range(values):
            by_value[place] = HUGE
        for member in range(len(members)):
            at = unsigned(members[member, 0])
            first, size = network.variable[at, FIRST_ENTRY], node.size[at]
            if size:
                least = cheapest_entry(node.entry, first, size, column)
                total, open_members = total + least, open_members + 1
                agenda.counter[STEPS] += 2 * size
                for slot in range(first, first + size if values else first):
                    value = unsigned(members[member, 1] + node.entry[unsigned(slot), 0])
                    extra = node.entry[unsigned(slot), unsigned(column)] - least
                    by_value[value] = min(by_value[value], extra)
        # If there are only as many values as variables, each value must be taken by one of them.
        free_values = extras = 0
        for place in range(values):
            if by_value[place] < HUGE:
                free_values, extras = free_values + 1, extras + by_value[place]
        if values and free_values < open_members:
            return total, HUGE
        surcharge += extras if free_values == open_members else 0
    return total, total + surcharge


@inlined
def cheapest_entry(entry: Array, first: int, size: int, column: int) -> int:
    least, slot = HUGE, first
    while slot < first + size:
        least = min(least, entry[unsigned(slot), unsigned(column)])
        slot += 1
    return least


@inlined
def _cheapest_choice(
    network: Network, node: NodeState, agenda: Agenda, block: Array, members: Array, objective: int
) -> int:
    """The least cost of setting an allowed number of these 0/1 variables to 1."""
    ones = 0
    for member in range(len(members)):
        ones += node.low[unsigned(members[member, 0])]
    needed, allowed = block[LEAST] - ones, block[MOST] - ones
    margins, kept, total, column = agenda.spare, 0, 0, unsigned(objective + 1)
    for member in range(len(members)):
        at = unsigned(members[member, 0])
        if not node.size[at]:
            continue
        first = network.variable[at, FIRST_ENTRY]
        total += node.entry[unsigned(first), column]
        if allowed <= 0:
            continue
        partners = min(allowed - 1, members[member, 2])
        saving = network.table[unsigned(members[member, 1] + partners * len(node.cost) + objective)]
        margin = node.entry[unsigned(first + 1), column] - node.entry[unsigned(first), column]
        margin -= saving
        # `margins` keeps the `allowed` smallest, in order.
        if kept < allowed or margin < margins[unsigned(kept - 1)]:
            kept = min(kept + 1, allowed)
            place = kept - 1
            while place and margins[unsigned(place - 1)] > margin:
                margins[unsigned(place)] = margins[unsigned(place - 1)]
                place -= 1
            margins[unsigned(place)] = margin
            agenda.counter[STEPS] += 4 + kept - place
    for place in range(kept):
        if place < needed or margins[place] < 0:
            total += margins[place]
    return total
