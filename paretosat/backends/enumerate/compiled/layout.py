"""The arrays that the kernels share. All hold 64-bit integers, unless they say otherwise.

A *listed* variable keeps a list of its remaining values, in rising order. An entry of the list is
the value less the variable's lowest, then what choosing it would add to each objective. Once one
entry is left, the variable is *settled*: its costs are paid, and its list is emptied.
"""

from typing import NamedTuple

from paretosat.kernels.jit import Array

# Columns of `Network.variable`.
LOWEST, FIRST_ENTRY, FIRST_ARC, FIRST_WATCHER, TIER, COUNTED, BY_VALUE = range(7)
# Tiers of variable. One is branched on only when all in the earlier tiers are fixed.
FREE, DEFINED, AUXILIARY = range(3)
# Columns of `Network.constraint` and `Network.block`. Only a constraint has a condition.
KIND, START, END, LEAST, MOST, CONDITION = range(6)
# Kinds of constraint. The terms of a table, a product or a maximum begin with the target.
ROW, TABLE, PRODUCT, MAXIMUM, DIFFERENT = range(5)
# Kinds of block.
SEPARATE, DISTINCT, CARDINALITY = range(3)
# Columns of `NodeStack.level`.
BRANCHED, CHILDREN, UNFINISHED = range(3)
# Places in `Agenda.counter`.
CHANGED, HEAD, WAITING, STEPS = range(4)

HUGE = 2**63 - 1


class Network(NamedTuple):
    """A problem, ready to be searched. Nothing changes it."""

    variable: Array
    """With one more row, which ends the last variable's arcs and watchers.

    `COUNTED` marks a member of a cardinality block, and `BY_VALUE` a list with costs or arcs.
    """
    order: Array
    """The variables, by tier and then by how early they should be decided."""
    arc: Array
    """From a listed variable: another, the first of their `pair` cells, and the cells in a row."""
    pair: Array
    """For each two values: whether they are forbidden together, then what they cost."""
    constraint: Array
    """A table's `LEAST` is where its entries begin in `table`."""
    term: Array
    """A variable and its coefficient. For a table's index, the coefficient is its stride."""
    watcher: Array
    """The constraints to run when a variable changes."""
    block: Array
    """Listed variables that are bounded together. `MOST` of a distinct block counts its values."""
    member: Array
    """A variable of a block, then two numbers.

    In a distinct block, the first is the place of its lowest value among the block's values.
    In a cardinality block, they are where its savings begin in `table`, and how many there are.
    """
    price: Array
    """A variable whose costs are in no list, then its coefficient in each objective."""
    table: Array


class NodeState(NamedTuple):
    low: Array
    high: Array
    size: Array
    """By variable: the length of its list."""
    entry: Array
    cost: Array
    """By objective: what is paid so far."""


class NodeStack(NamedTuple):
    """By depth: a node, and those of its children that have not been tried."""

    domain: Array
    """The node's `low`, `high` and `size`."""
    entry: Array
    cost: Array
    floor: Array
    """A bound on the costs that leaves out the list of the variable branched on."""
    level: Array
    child: Array
    """The variable's low and high end, and its entry or -1. The last is tried first."""
    share: Array
    """Floats: the share of the whole tree that each child stands for."""


class Agenda(NamedTuple):
    """What propagation has left to do, and room to work in."""

    changed: Array
    """A stack of variables."""
    is_changed: Array
    waiting: Array
    """A ring of constraints. Its length is a power of two."""
    is_waiting: Array
    counter: Array
    bound: Array
    spare: Array
    """As long as the longest block, or the most values in one."""
    score: Array
    """Floats, by child."""


class Wanted(NamedTuple):
    """Only solutions within the corner and the weighted limit are wanted."""

    corner: Array
    weights: Array
    """One for each objective, then the limit."""
    guide: Array
    """Floats: weights that only put children in order."""
