"""The kernel that searches the tree of choices, for many boxes at once, and can pause anywhere."""

from typing import Any, NamedTuple

import numpy as np

from paretosat.backends.native.layers import Array
from paretosat.backends.native.states import States, is_dominated
from paretosat.backends.native.table import LARGEST, MARGIN, BoundTable, row_of
from paretosat.kernels.boxes import Boxes, cut, gather, shortfall
from paretosat.kernels.jit import inlined, kernel
from paretosat.kernels.points import Points, cover_of, record
from paretosat.kernels.simd import LANES, at_most, filled, load, lowest_bit, plus, store, unsigned

DONE, FOUND, PAUSED, FULL = range(4)
"""Why the kernel returned. FULL means that the slots for boxes ran out."""

CUT, COMPARE, TIES = range(3)
"""With CUT a known point cuts the boxes, and with COMPARE it prunes the nodes whose ideal point it
covers. With TIES it does neither."""

DEPTH, LIMITED, WORK, NODES = range(4)
"""The fields of `ChoicePath.state`: LIMITED counts the boxes whose limits are set."""

# What a node costs beside the tests of its boxes, each of which is one step.
_STEPS_OF_A_NODE = 16


class ExactProblem(NamedTuple):
    """The problem in integers, without the rounding of the tables."""

    load: Array
    """By choice: its costs, then its coefficients."""
    capacity: Array
    conflicts: Array
    """By choice: the bits of those that it rules out."""
    comparable: bool
    """Whether a node may be pruned by one with a better total."""


class ChoicePath(NamedTuple):
    """The stack of the search. Every array but `state` and `ideal` is indexed by depth."""

    state: Array
    forced: Array
    """The only choice to try, or -1."""
    pick: Array
    node: Array
    total: Array
    spent: Array
    barred: Array
    waiting: Array
    """How many choices are still to try, or -1 if they have not been listed."""
    queue: Array
    """Those choices, with their bounds, laid out as the graph's are. The best is last."""
    ideal: Array


class LiveBoxes(NamedTuple):
    """The boxes that a node at depth `d` may still reach are `order[:live[d]]`."""

    order: Array
    live: Array
    limit: Array
    """By slot and lane. Each SIMD lane holds one scalarisation."""


@kernel
def descend(
    exact: ExactProblem,
    table: BoundTable,
    path: ChoicePath,
    boxes: Boxes,
    live_boxes: LiveBoxes,
    known: Points,
    states: States,
    picks: Array,
    mode: int,
    guide: int,
    points: int,
    work: int,
) -> int:
    """Go on until `known` has so many points, or so much work is done.

    Choices are tried in the order of the scalarisation `guide`.
    `picks` gets the solution of each new point, at its distance from the end.
    """
    graph, state = table.graph, path.state
    depth, last, done, outcome = state[DEPTH], len(graph.start) - 1, state[WORK], DONE
    while depth >= 0:
        at = unsigned(depth)
        if state[LIMITED] < boxes.used[0]:
            _make_new_boxes_live(table, boxes, live_boxes, state, depth)
        if known.used[0] >= points or done >= work:
            outcome = FOUND if known.used[0] >= points else PAUSED
            break
        if depth == last:
            cover = cover_of(known, path.total[at], False) if mode != TIES else -1
            for objective in range(len(path.ideal)):
                path.ideal[objective] = (
                    path.total[at, objective] if cover < 0 else known.point[cover, objective]
                )
            if mode == CUT and not _cut_live(boxes, live_boxes, path.ideal):
                outcome = FULL
                break
            if cover < 0:
                for layer in range(last):
                    picks[points - 1 - known.used[0], layer] = path.pick[layer]
                record(known, path.ideal)
            done += boxes.used[0] // 4
            depth -= 1
            continue
        if path.waiting[at] < 0:
            _list_choices(exact, table, path, depth, guide)
        if path.waiting[at] == 0:
            depth -= 1
            continue
        path.waiting[at] -= 1
        choice = unsigned(path.queue[unsigned(graph.start[at] + path.waiting[at]), 0])
        node = path.node[at] - graph.step[choice]
        spent = plus(load(path.spent, at), load(table.cost, choice))
        row = row_of(graph.band, depth + 1, node >> graph.shift)
        bound = plus(spent, load(table.best, row))

        order, live = live_boxes.order, _reachable(live_boxes, live_boxes.live[at], bound)
        done += _STEPS_OF_A_NODE + live_boxes.live[at]
        if not live:
            continue

        below = unsigned(depth + 1)
        for column in range(exact.load.shape[1]):
            path.total[below, column] = path.total[at, column] + exact.load[choice, column]
        done += exact.load.shape[1]
        if not _in_some_box(boxes, order, live, path.total[below]):
            continue
        if states.credit[below] > 0:
            done += states.stored[below] // 16
            if is_dominated(states, depth + 1, path.total[below]):
                continue
        store(path.spent, below, spent)
        if mode == COMPARE:
            done += 2 * _STEPS_OF_A_NODE + known.used[0] // 128
            if _ideal_is_covered(table, path, known, depth + 1, row):
                continue
        for word in range(exact.conflicts.shape[1]):
            path.barred[below, word] = path.barred[at, word] | exact.conflicts[choice, word]
        path.pick[at], path.node[below], path.waiting[below] = choice, node, -1
        live_boxes.live[below] = live
        depth += 1
        state[NODES] += 1
    state[DEPTH], state[WORK] = depth, done
    return outcome


@inlined
def _list_choices(
    exact: ExactProblem, table: BoundTable, path: ChoicePath, depth: int, guide: int
) -> None:
    graph, queue, at = table.graph, path.queue, unsigned(depth)
    first, count, size = graph.start[at], 0, len(path.ideal)
    for index in range(first, graph.start[unsigned(depth + 1)]):
        choice = graph.choices[unsigned(index)]
        if path.forced[at] >= 0 and path.forced[at] != choice:
            continue
        if exact.conflicts.shape[1] and path.barred[at, unsigned(choice >> 6)] >> (choice & 63) & 1:
            continue
        fits = True
        for row in range(len(exact.capacity)):
            column = unsigned(size + row)
            fits &= (
                path.total[at, column] + exact.load[unsigned(choice), column] <= exact.capacity[row]
            )
        if not fits:
            continue
        node = (path.node[at] - graph.step[unsigned(choice)]) >> graph.shift
        rest = table.best[unsigned(row_of(graph.band, depth + 1, node)), unsigned(guide)]
        bound, place = table.cost[unsigned(choice), unsigned(guide)] + rest, first + count
        while place > first and queue[unsigned(place - 1), 1] <= bound:
            queue[unsigned(place), 0] = queue[unsigned(place - 1), 0]
            queue[unsigned(place), 1] = queue[unsigned(place - 1), 1]
            place -= 1
        queue[unsigned(place), 0], queue[unsigned(place), 1] = choice, bound
        count += 1
    path.waiting[at] = count


@inlined
def _reachable(live_boxes: LiveBoxes, count: int, bound: Any) -> int:
    """Of the first `count` boxes, move those that the bound allows to the front. Gives how many."""
    order, live = live_boxes.order, 0
    for start in range(0, count, 64):
        # Tests overlap in the processor only if nothing is written between them.
        allowed = 0
        for index in range(min(64, count - start)):
            limit = load(live_boxes.limit, order[unsigned(start + index)])
            allowed |= (1 if at_most(bound, limit) else 0) << index
        while allowed:
            at, front = unsigned(start + lowest_bit(allowed)), unsigned(live)
            order[at], order[front] = order[front], order[at]
            live += 1
            allowed &= allowed - 1
    return live


@inlined
def _in_some_box(boxes: Boxes, order: Array, live: int, total: Array) -> bool:
    """Whether a live box holds the total. Unlike the scalarisations' test, this is exact."""
    for index in range(live):  # noqa: SIM110 - kernels cannot use generators
        if not shortfall(boxes.corner, int(order[index]), total):
            return True
    return False


@inlined
def _ideal_is_covered(
    table: BoundTable, path: ChoicePath, known: Points, depth: int, row: int
) -> bool:
    for objective in range(len(path.ideal)):
        path.ideal[objective] = path.total[depth, objective]
    for lane in range(min(len(path.ideal), LANES // 2)):
        bound = path.spent[depth, lane] + table.best[row, lane] - table.dual_constant[lane] - MARGIN
        least = np.ceil(max(0.0, bound / table.weights[lane, lane]))
        path.ideal[lane] = max(path.ideal[lane], np.int64(least))
    return cover_of(known, path.ideal, False) >= 0


@inlined
def _cut_live(boxes: Boxes, live_boxes: LiveBoxes, point: Array) -> bool:
    count = gather(boxes, point)
    if not cut(boxes, point, count):
        return False
    for index in range(count):
        if boxes.holds[index]:
            store(live_boxes.limit, boxes.near[index], filled(-1))
    return True


@inlined
def _make_new_boxes_live(
    table: BoundTable, boxes: Boxes, live_boxes: LiveBoxes, state: Array, depth: int
) -> None:
    """Give each new box its limits, and make it live at every depth of the path."""
    order, live = live_boxes.order, live_boxes.live
    for slot in range(state[LIMITED], boxes.used[0]):
        for lane in range(LANES):
            limit = table.dual_constant[lane] + MARGIN
            for objective in range(len(boxes.corner)):
                limit += table.weights[objective, lane] * boxes.corner[objective, unsigned(slot)]
            live_boxes.limit[unsigned(slot), lane] = np.int32(min(max(limit, 0.0), LARGEST))
        for level in range(depth):
            order[unsigned(live[level])] = order[unsigned(live[level + 1])]
            live[level] += 1
        order[live[depth]] = slot
        live[depth] += 1
    state[LIMITED] = boxes.used[0]
