"""One depth-first search, which can pause after any node."""

from collections.abc import Sequence

import numpy as np

from paretosat.backends.enumerate.compiled import layout
from paretosat.backends.enumerate.compiled.descent import descend, record_uncovered
from paretosat.backends.enumerate.compiled.layout import Agenda, NodeStack, Wanted
from paretosat.backends.enumerate.network import RootedNetwork
from paretosat.backends.enumerate.subtrees import Level, Remainder
from paretosat.backends.meter import Meter
from paretosat.backends.sweep import Array
from paretosat.kernels.points import new_points, with_capacity

# The kernel counts steps, and the meter units of about a second.
_STEPS_IN_A_UNIT = 6.5e8
# A kernel cannot be interrupted, so it returns this often.
_LONGEST_CALL = 0.01
_WORK_OF_A_CALL, _WORK_OF_A_START = 3e-5, 5e-5


class Known:
    """Costs whose equals, and all that they dominate, are not wanted."""

    def __init__(self, span: Sequence[int]) -> None:
        self.points = new_points(np.array(span, np.int64))

    def add(self, costs: Array) -> None:
        self.points = with_capacity(self.points, len(costs))
        record_uncovered(self.points, np.array(costs, np.int64, order="C"))


class NetworkSearch:
    """Between calls, the goal may be tightened and `known` may grow."""

    def __init__(
        self,
        tree: RootedNetwork,
        corner: Sequence[int],
        known: Known,
        start: Remainder | None = None,
    ) -> None:
        self._tree, self.known, size = tree, known, len(corner)
        limits = np.array(corner, np.int64)
        self.goal = Wanted(limits, np.zeros(size + 1, np.int64), 1 / (2.0 + limits))
        start = start or (Level(tree.decisions, ((1, 1),), 1.0),)
        self._stack, self._agenda = _new_stack(tree, start), _new_agenda(tree)
        self._depth, self._given = 0, len(start)

    @property
    def finished(self) -> bool:
        return self._depth < 0

    def advance(self, meter: Meter, most: int, work: float, *, records: bool = False) -> Array:
        """Up to `most` solutions, as rows. It soon returns, and adds to the meter without raising.

        With `records`, the costs of each solution become known as it is found.
        """
        if self._depth + 1 == len(self._stack.level):
            self._stack = NodeStack(*[np.concatenate([each, each]) for each in self._stack])
        if records:
            self.known.points = with_capacity(self.known.points, most)
        found = np.empty((most, len(self.goal.corner) + self._tree.decisions), np.int64)
        steps = max(1, int(max(0, min(work, _LONGEST_CALL)) * _STEPS_IN_A_UNIT))
        arrays = self._tree.network, self._stack, self._agenda, self.goal, self.known.points, found
        self._agenda.counter[layout.STEPS] = 0
        self._depth, count = descend(*arrays, self._depth, self._given, steps, records)
        meter.spent += _WORK_OF_A_CALL + _WORK_OF_A_START * bool(self._given)
        meter.spent += int(self._agenda.counter[layout.STEPS]) / _STEPS_IN_A_UNIT
        self._given = 0
        return found[:count]

    def remainder(self) -> Remainder:
        """What is left, after a call of `advance`."""
        stack, levels = self._stack, []
        for depth in range(self._depth + 1):
            variable, untried, _ = stack.level[depth].tolist()
            ranges = stack.child[depth, : untried + (depth < self._depth), :2].tolist()
            levels.append(Level(variable, tuple(map(tuple, ranges)), float(stack.share[depth])))
        return tuple(levels)


def _new_stack(tree: RootedNetwork, start: Remainder) -> NodeStack:
    root, depths = tree.root, len(start) + min(tree.decisions, 32) + 1
    stack = NodeStack(
        domain=np.empty((depths, 3, len(root.low)), np.int64),
        entry=np.empty((depths, *root.entry.shape), np.int64),
        cost=np.empty((depths, len(root.cost)), np.int64),
        floor=np.empty((depths, len(root.cost)), np.int64),
        level=np.empty((depths, 3), np.int64),
        child=np.full((depths, root.size.max(initial=2), 3), -1),
        share=np.empty(depths),
    )
    stack.domain[0], stack.entry[0], stack.cost[0] = root[:3], root.entry, root.cost
    for depth, (variable, children, share) in enumerate(start):
        stack.level[depth], stack.share[depth] = (variable, len(children), True), share
        stack.child[depth, : len(children), :2] = children
    return stack


def _new_agenda(tree: RootedNetwork) -> Agenda:
    network, root = tree.network, tree.root
    variables, constraints = len(root.low), len(network.constraint)
    ring, spare = 1 << constraints.bit_length(), network.block[:, layout.MOST].max(initial=0)
    lengths = variables, variables, ring, constraints, 4, len(root.cost), spare
    changed, is_changed, waiting, is_waiting, count, bound, room = (
        np.zeros(length, np.int64) for length in lengths
    )
    score = np.empty(root.size.max(initial=2))
    return Agenda(changed, is_changed, waiting, is_waiting, count, bound, room, score)
