"""One tree that several boxes share. It goes on with their children when a solution cuts them."""

from typing import NamedTuple

import numpy as np

from paretosat.backends.simplex.compiled.layout import FOUND, MOST_BOXES, PAUSED, Record
from paretosat.backends.simplex.compiled.memory import floats, routine
from paretosat.backends.simplex.compiled.tree import advance
from paretosat.kernels.boxes import Boxes, cut, gather
from paretosat.kernels.jit import Array, kernel

OPEN, EMPTY = -1, -2
"""A box's label is one of these, or its number in the tree."""


class Sharing(NamedTuple):
    base: Array
    factor: Array
    """By objective: a cost is `base` plus `factor` for each step of the scaled cost."""
    member: Array
    """By box of the tree: its slot."""
    parent: Array
    """By box of the tree: the number of the box that it was cut from."""
    costs: Array
    columns: Array
    """A row for each solution that has not been taken yet."""
    found: Array
    """One number: how many those are."""


def new_sharing(base: Array, factor: Array, columns: int, capacity: int) -> Sharing:
    rows = (np.empty((capacity, size), np.int64) for size in (len(base), columns))
    member, parent = np.zeros((2, MOST_BOXES), np.int64)
    return Sharing(base, factor, member, parent, next(rows), next(rows), np.zeros(1, np.int64))


@kernel
def advance_shared(searches: Array, nodes: Array, boxes: Boxes, sharing: Sharing, most: int) -> int:
    """As `advance`, but it deals with up to so many solutions. `FOUND` leaves one to the caller."""
    while sharing.found[0] < most:
        outcome = advance(searches, nodes)
        if outcome != FOUND or not record_solution(searches, nodes, boxes, sharing):
            return outcome
        hand_down(searches, nodes, boxes, sharing)
    return PAUSED


@kernel
def record_solution(searches: Array, nodes: Array, boxes: Boxes, sharing: Sharing) -> bool:
    """Keep the solution, and cut the boxes by it. False, with neither done, if slots run out."""
    search, root, row = searches[0], nodes[0], sharing.found[0]
    values, grid, costs = floats(search.values), floats(root.grid), sharing.costs[row]
    for objective in range(search.objectives):
        steps = np.int64(values[objective] / grid[objective])
        costs[objective] = steps * sharing.factor[objective] + sharing.base[objective]
    if not cut(boxes, costs, gather(boxes, costs)):
        return False
    for variable in range(root.constraints, root.variables):
        sharing.columns[row, variable - root.constraints] = values[variable] / grid[variable]
    sharing.found[0] += 1
    search.work += 2000 + 2 * root.variables + boxes.used[0]
    return True


@kernel
def hand_down(searches: Array, nodes: Array, boxes: Boxes, sharing: Sharing) -> None:
    """Give the tree the boxes that are labelled as children of its own. Any too many stay open."""
    search, label, count = searches[0], boxes.label, 0
    live, grid = _live(search, nodes), floats(nodes[0].grid)
    for slot in range(boxes.used[0]):
        if label[slot] < 0 or boxes.corner[0, slot] < 0:
            continue
        if not live >> label[slot] & 1:
            label[slot] = EMPTY
        elif count == MOST_BOXES:
            label[slot] = OPEN
        else:
            sharing.member[count], sharing.parent[count], label[slot] = slot, label[slot], count
            for objective in range(search.objectives):
                cost = boxes.corner[objective, slot] - sharing.base[objective]
                limit = max(cost // sharing.factor[objective], -1) * grid[objective]
                at = count * search.objectives + objective
                floats(search.corners)[at] = min(limit, floats(search.ceiling)[objective])
            count += 1
    renumber(searches, nodes, sharing.parent[:count])


@kernel
def renumber(searches: Array, nodes: Array, parents: Array) -> None:
    """Let each new box be live at the nodes where the box that it lies in was."""
    search = searches[0]
    for depth in range(search.depth + 1):
        node, live, focus = nodes[depth], 0, -1
        for box in range(len(parents)):
            live |= (node.live >> parents[box] & 1) << box
            focus = box if parents[box] == node.focus else focus
        node.live, node.focus, node.solved = live, focus, 0
    search.boxes = len(parents)
    search.work += (search.depth + 1) * len(parents)


@routine
def _live(search: Record, nodes: Array) -> int:
    live = 0
    for depth in range(0 if search.at_root else 1, search.depth + 1):
        live |= nodes[depth].live
    return live
