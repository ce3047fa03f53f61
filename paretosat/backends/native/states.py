"""Dominance between nodes at one depth, as between the states of a dynamic program.

A node is needless if another is no worse in any objective or row, and better in one: whatever
completes it completes the other too. Only a few nodes are kept, so that the test stays quick.
"""

from typing import NamedTuple

import numpy as np

from paretosat.backends.native.layers import Array
from paretosat.kernels.jit import inlined
from paretosat.kernels.simd import (
    LANES,
    either,
    filled,
    load,
    lowest_bit,
    not_negative,
    plus,
    store,
    unsigned,
    vectors,
)

# Each node is tested against all that are kept at its depth, so they must be few.
_VECTORS_A_DEPTH = 64
_MOST_VECTORS = 1 << 16
# A miss costs 1, and a depth with no credit is no longer tested: there the test does not pay.
_FIRST_CREDIT = 200
_CREDIT_FOR_A_HIT = 30


class States(NamedTuple):
    negated: Array
    """By depth: a vector for each block and column. A lane holds one node's total, negated."""
    stored: Array
    """By depth: how many nodes. The first are kept, since the search begins with the best."""
    credit: Array
    """By depth: how many more tests may fail before testing is given up there."""
    blocks: int


def new_states(depths: int, columns: int, *, comparable: bool) -> States:
    """Unless nodes are `comparable` by their totals, which must be below 2^31, none is tested."""
    blocks = min(_VECTORS_A_DEPTH, _MOST_VECTORS // depths) // columns if comparable else 0
    credit = np.full(depths, _FIRST_CREDIT if blocks else 0)
    return States(vectors(depths * blocks * columns), np.zeros(depths, np.int64), credit, blocks)


@inlined
def is_dominated(states: States, depth: int, total: Array) -> bool:
    """If it is not, it is stored while there is room."""
    at, columns = unsigned(depth), len(total)
    stored, first = states.stored[at], depth * states.blocks * columns
    for block in range((stored + LANES - 1) // LANES):
        row, margins = first + block * columns, filled(0)
        for column in range(columns):
            margin = plus(load(states.negated, row + column), filled(total[unsigned(column)]))
            margins = either(margins, margin)
        lanes = not_negative(margins)
        if lanes:
            # An equal node must be searched: it may be the same one, or `swaps` may prefer it.
            lane, better = unsigned(lowest_bit(lanes)), 0
            for column in range(columns):
                better |= states.negated[unsigned(row + column), lane] + total[unsigned(column)]
            states.credit[at] += _CREDIT_FOR_A_HIT if better else -1
            return better != 0
    states.credit[at] -= 1
    if stored < states.blocks * LANES:
        for column in range(columns):
            row = first + stored // LANES * columns + column
            if stored % LANES == 0:
                store(states.negated, row, filled(-(1 << 31)))
            states.negated[unsigned(row), unsigned(stored % LANES)] = -total[unsigned(column)]
        states.stored[at] = stored + 1
    return False
