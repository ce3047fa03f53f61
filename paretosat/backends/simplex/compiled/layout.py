"""The records of a search and of its nodes, and where a node's arrays lie in the arena.

A node numbers its variables: first a slack for each objective, then one for each other constraint,
then the columns. A slack is its constraint's sum over the columns that the node still has.

The node's linear program minimises `t`, where each objective may pass the corner of one box, the
focus, by `t` times its scale. Row 0 of the tableau is the cost, and each other row gives a basic
variable in terms of the nonbasic ones. The tableau only guides: no conclusion rests on it.
"""

from typing import Any

import numpy as np

from paretosat.backends.simplex.compiled.memory import LANES, WORD
from paretosat.kernels.jit import inlined

Record = Any

MOST_BOXES = 62
"""A search has a bit for each of its boxes."""

# Why a search returned.
PAUSED, FOUND, EXHAUSTED, FULL, AT_ROOT, NEEDS_RESCALING = range(6)

ADDRESSES = (
    "tableau",  # by row and nonbasic position
    "room",  # by nonbasic position: how far it can move from its bound, with the sign
    "resting",  # by nonbasic position: its value
    "nonbasic",  # by nonbasic position: its variable
    "value",  # by row
    "basic",  # by row: its variable
    "low",  # by variable
    "high",
    # The rest holds the original numbers. Nodes share it until one of them is shrunk.
    "origin",  # by variable: its number at the root
    "grid",  # by variable: the power of two that all its values are multiples of; 0 if continuous
    "magnitude",  # by constraint: no side, and no sum of the sizes of its terms, is larger
    "shift",  # by objective: the cost of the columns that are gone
    "start",  # by constraint: its first entry
    "column",  # by entry: its variable
    "coefficient",
    "end",  # the arena is free from here
)
_NODE_INTEGERS = (
    "rows",
    "positions",
    "stride",  # the positions, padded to whole vectors
    "variables",
    "constraints",
    "entries",
    "live",  # a bit for each box that may hold a solution of this node
    "focus",  # a box, or -1
    "solved",
    "needs_rescaling",
    "pivots",  # since it was last solved
    "rounds",  # of tightening, since the last branch
    "fixed",  # the fixed columns that shrinking had to keep; -1 if it has the root's tableau
)
_NODE_FLOATS = (
    "gap",  # the most that any live box leaves above the node's bound
    "focus_gap",
)
_SEARCH_INTEGERS = (
    "objectives",
    "boxes",
    "depth",  # of the node in hand. Node 0 is the root, whose bounds never change.
    "at_root",
    "probing",  # whether to stop once the root is solved
    "every_solution",
    "mixed",  # whether some columns are continuous, so that the caller tests each solution
    "work",  # in about nanoseconds
    "deadline",
    "doubts",  # how often a check failed or the simplex method stalled
    "branches",
    "patience",  # the splits that decide little which may still come before nodes need rescaling
    "pivots",
    "root_pivots",
    "row",  # with `step`, the pivot that the simplex method stopped short of
    "widest",  # the live box with the largest gap in the last certificate
    "arena_end",
    "copies_end",  # past this address, a child shares its sibling's tableau
    "shrinking_end",  # past this address, no node is shrunk
    # Addresses:
    "corners",  # by box and objective
    "ceiling",  # by objective: its greatest cost
    "loosening",  # by objective: added to a limit at the ceiling, so that it does not steer
    "tilt",  # by objective: its small weight in the cost, beside `t`
    "pseudo_costs",  # by variable at the root: the total and the count, down and then up
    "values",  # by variable at the root: the solution
    "tested",  # the same for the last solution that was tested
    "weight",  # by variable: the last certificate
    "spare_floats",
    "spare_integers",
)
_SEARCH_FLOATS = (
    "tolerance",
    "step",
    "leeway",  # by how much a sum may pass a side; 0 unless the search is mixed
)


def _record(whole: tuple[str, ...], real: tuple[str, ...]) -> np.dtype[Any]:
    fields = [(name, "i8") for name in whole] + [(name, "f8") for name in real]
    return np.dtype(fields, align=True)


NODE = _record(ADDRESSES + _NODE_INTEGERS, _NODE_FLOATS)
SEARCH = _record(_SEARCH_INTEGERS, _SEARCH_FLOATS)


@inlined
def padded(count: int) -> int:
    return (count + LANES - 1) // LANES * LANES


@inlined
def tableau_bytes(node: Record) -> int:
    size: int = WORD * ((node.rows + 3) * node.stride + 2 * node.rows)
    return size


@inlined
def node_bytes(node: Record) -> int:
    """Enough for a copy of all that the node has."""
    words: int = 4 * node.variables + 3 * node.constraints + 2 * node.entries + 4 * LANES
    return tableau_bytes(node) + WORD * words


@inlined
def place_tableau(node: Record) -> None:
    node.tableau = (node.end + WORD * LANES - 1) & -(WORD * LANES)
    node.room = node.tableau + WORD * node.rows * node.stride
    node.resting = node.room + WORD * node.stride
    node.nonbasic = node.resting + WORD * node.stride
    node.value = node.nonbasic + WORD * node.stride
    node.basic = node.value + WORD * node.rows
    node.end = node.basic + WORD * node.rows


@inlined
def place_bounds(node: Record) -> None:
    node.low = node.end
    node.high = node.low + WORD * node.variables
    node.end = node.high + WORD * node.variables


@inlined
def place_constraints(node: Record) -> None:
    node.origin = node.end
    node.grid = node.origin + WORD * node.variables
    node.magnitude = node.grid + WORD * node.variables
    node.shift = node.magnitude + WORD * node.constraints
    node.start = node.shift + WORD * node.constraints
    node.column = node.start + WORD * (node.constraints + 1)
    node.coefficient = node.column + WORD * node.entries
    node.end = node.coefficient + WORD * node.entries
