"""A depth-first search of some boxes with one table. It owns the arrays that the kernel uses."""

import numpy as np

from paretosat.backends.meter import Meter
from paretosat.backends.native.cliques import conflict_graph
from paretosat.backends.native.descent import (
    DEPTH,
    FULL,
    LIMITED,
    NODES,
    PAUSED,
    WORK,
    ChoicePath,
    ExactProblem,
    LiveBoxes,
    descend,
)
from paretosat.backends.native.layers import Array, Layers
from paretosat.backends.native.states import new_states
from paretosat.backends.native.swaps import needless_pairs
from paretosat.backends.native.table import BoundTable
from paretosat.kernels.boxes import new_boxes
from paretosat.kernels.points import fitted, listed, new_points, record_all, with_capacity
from paretosat.kernels.simd import vectors

# A limit on steps that is never met, and can still be added to.
ENDLESS = 1 << 62
STEPS_IN_A_UNIT = 500_000_000
"""The kernel counts its work in tests of a box. This many are one unit of the meter."""
_WORK_OF_A_KERNEL_CALL = 0.00003
# A table that no cache holds makes every node wait for memory, so its steps count for more.
_BYTES_OF_A_CACHE = 2**22
# A kernel cannot be interrupted, so it returns this often.
_STEPS_BETWEEN_POLLS = 10_000_000


def exact_problem(layers: Layers, *, every_solution: bool) -> ExactProblem:
    choices = len(layers.layer)
    pairs = (layers.layer[:0],) * 2 if every_solution else needless_pairs(layers)
    words = (choices + 63) // 64 if layers.cliques or len(pairs[0]) else 0
    masks = [mask.to_bytes(8 * words, "little") for mask in conflict_graph(layers.cliques, choices)]
    conflicts = np.frombuffer(b"".join(masks), "<i8").astype(np.int64).reshape(choices, words)
    for one, other in pairs, pairs[::-1]:
        np.bitwise_or.at(conflicts, (one, other >> 6), 1 << (other & 63))
    load = np.ascontiguousarray(np.hstack([layers.cost, layers.coefficient]))
    largest = np.maximum.reduceat(load, layers.start[:-1]).sum(axis=0).max()
    # Totals do not show which choices a clique still allows.
    comparable = bool(largest < 1 << 31) and not every_solution and not layers.cliques
    return ExactProblem(load, np.ascontiguousarray(layers.capacity), conflicts, comparable)


class DepthFirstSearch:
    """Gives solutions in the boxes that no known point covers. Each becomes a known point."""

    def __init__(
        self, exact: ExactProblem, table: BoundTable, corners: Array, mode: int, meter: Meter
    ) -> None:
        self._exact, self._table, self._mode, self._meter = exact, table, mode, meter
        depths, size = len(table.graph.start), corners.shape[1]
        self._path = ChoicePath(
            np.zeros(4, np.int64),
            np.full(depths, -1),
            np.zeros(depths, np.int64),
            np.full(depths, table.graph.root),
            np.zeros((depths, exact.load.shape[1]), np.int64),
            vectors(depths),
            np.zeros((depths, exact.conflicts.shape[1]), np.int64),
            np.full(depths, -1),
            np.zeros((len(table.graph.choices), 2), np.int64),
            np.zeros(size, np.int64),
        )
        self._path.spent[0] = 0
        self._states = new_states(depths, exact.load.shape[1], comparable=exact.comparable)
        self._known = new_points(corners.max(axis=0, initial=0))
        self._slowness = 1 + min(2.0, table.best.nbytes / _BYTES_OF_A_CACHE)
        self.finished = False
        self.narrow(corners)

    @property
    def work(self) -> int:
        return int(self._path.state[WORK])

    @property
    def nodes(self) -> int:
        """How many nodes were visited: those that no bound pruned."""
        return int(self._path.state[NODES])

    def narrow(self, corners: Array) -> None:
        """Go on with these boxes, which lie inside the present ones."""
        corners = corners[(corners >= 0).all(axis=1)]
        self._boxes = new_boxes(corners, len(corners) + corners.shape[1])
        capacity = len(self._boxes.label)
        live = np.zeros(len(self._path.pick), np.int64)
        self._live_boxes = LiveBoxes(np.empty(capacity, np.int32), live, vectors(capacity))
        self._path.state[LIMITED] = 0

    def restart(self) -> None:
        self._path.state[DEPTH], self._path.waiting[0], self.finished = 0, -1, False

    def confine(self, depths: Array, choices: Array) -> None:
        """Begin again, with only these choices at these depths."""
        self._path.forced[:] = -1
        self._path.forced[depths] = choices
        self.restart()

    @property
    def has_chosen(self) -> bool:
        """Whether the path holds a choice that was not forced, or there is none left to try."""
        path, depth = self._path, self._path.state[DEPTH]
        return bool((path.forced[:depth] < 0).any() or path.waiting[depth] == 0)

    def remainder(self) -> list[tuple[int, ...]]:
        """The choices that lead to each open node, in the order in which they would be searched."""
        path, start = self._path, self._table.graph.start
        picks, forced, branches = path.pick.tolist(), path.forced.tolist(), []
        for depth in range(path.state[DEPTH], -1, -1):
            if path.waiting[depth] < 0:
                branches.append(picks[:depth] + forced[depth:])
            else:
                queue = path.queue[start[depth] : start[depth] + path.waiting[depth], 0].tolist()
                branches += [[*picks[:depth], last, *forced[depth + 1 :]] for last in queue[::-1]]
        return [tuple(choice for choice in branch if choice >= 0) for branch in branches]

    @property
    def known(self) -> Array:
        return listed(self._known)

    def know_only(self, points: Array, room: int) -> None:
        """Index these points afresh, which makes them quicker to search, with room for more."""
        if len(points):
            self._known = fitted(points, len(points) + room)

    def know(self, points: Array) -> None:
        self._known = with_capacity(self._known, len(points))
        record_all(self._known, points)

    def advance(self, guide: int, points: int, work: int = ENDLESS) -> Array:
        """The choices of up to `points` solutions. Fewer mean `finished`, or `work` ran out."""
        self._known = with_capacity(self._known, points)
        picks = np.empty((points, len(self._path.pick) - 1), np.int32)
        target, deadline = int(self._known.used[0]) + points, self.work + work
        while True:
            self._meter.spend(0)
            began = self.work
            outcome = descend(
                self._exact,
                self._table,
                self._path,
                self._boxes,
                self._live_boxes,
                self._known,
                self._states,
                picks,
                self._mode,
                guide,
                target,
                min(deadline, self.work + _STEPS_BETWEEN_POLLS),
            )
            self._meter.spent += (
                self.work - began
            ) / STEPS_IN_A_UNIT * self._slowness + _WORK_OF_A_KERNEL_CALL
            if outcome == FULL:
                self._repack()
            elif outcome != PAUSED or self.work >= deadline:
                self.finished = bool(self._path.state[DEPTH] < 0)
                return picks[target - self._known.used[0] :][::-1]

    def _repack(self) -> None:
        """Drop the boxes that were cut, and make space for more."""
        order, live, limit = self._live_boxes
        order = order[: live[0]]
        kept = self._boxes.corner[0, order] >= 0
        spare = len(self._boxes.label) - len(order)
        order = order[kept]
        self._boxes = new_boxes(self._boxes.corner[:, order].T, len(order) + 2 * spare + 64)
        capacity = len(self._boxes.label)
        before = np.concatenate([[0], np.cumsum(kept)])
        live = before[np.minimum(live, len(kept))]
        self._live_boxes = LiveBoxes(np.arange(capacity, dtype=np.int32), live, vectors(capacity))
        self._live_boxes.limit[: len(order)] = limit[order]
        self._path.state[LIMITED] = len(order)
