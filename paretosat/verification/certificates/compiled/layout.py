"""The arrays of a search. The first rows are the objectives, whose upper ends a box gives.

In the relaxation, the variables are the model's, then one for each row's sum, and last the excess:
the most by which an objective passes the box. Rows are divided by their scale there.
"""

from typing import NamedTuple

from paretosat.kernels.jit import Array

# How a search returns.
PAUSED, EMPTY, FOUND, TOO_DEEP = range(4)
# The places in `ProofTree.counts`.
LEVEL, WORK, ROOT_PIVOTS = range(3)


class Rows(NamedTuple):
    """`low <= sum <= high` in integers, stored by row."""

    start: Array
    variable: Array
    coefficient: Array
    low: Array
    high: Array
    reach: Array
    """No partial sum, no coefficient and neither end is larger than this."""
    scale: Array


class Proof(NamedTuple):
    suggested: Array
    """A multiplier for each row, in floats. Any values at all are safe."""
    reduced: Array
    """The coefficients of the sum of the rows, each times its integer multiplier."""
    weights: Array
    """The integer multipliers of the objectives."""
    point: Array
    """A value for each variable, to be tried as a solution."""


class ProofTree(NamedTuple):
    """A stack of nodes, by level. Level 0 is the root, whose bounds never change."""

    counts: Array
    low: Array
    high: Array
    boxes: Array
    """The node has still to prove this many of the group's boxes empty. They come first in..."""
    members: Array
    """...this list of their numbers."""


class Relaxation(NamedTuple):
    """A tableau for each level, stored by column. A column's last entry is its reduced cost."""

    columns: Array
    nonbasic: Array
    side: Array
    """1 if the column's variable is at its lower bound, and -1 if at its upper."""
    first: Array
    end: Array
    """Each level has the columns from `first` up to `end`."""
    basic: Array
    value: Array
    """Of each level's basic variables, and last of the excess."""
    resting: Array
    """The value of each column's variable."""
    floor: Array
    ceiling: Array
    """The bounds of the rows' sums and of the excess."""


class History(NamedTuple):
    """Pseudo-costs. Branch `2v` lowers the variable `v`, and `2v + 1` raises it."""

    gain: Array
    trials: Array
    branch: Array
    """That which made each level's node, or -1 once its gain is recorded."""
    distance: Array
    excess: Array
    """At the node's parent."""
