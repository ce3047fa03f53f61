"""The whole front inside a group of boxes.

A wide box is searched in steps for one solution, which cuts it. Narrow boxes that lie side by side
share one tree, which goes on with their children whenever a solution cuts them.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from paretosat.backends.simplex.compiled import layout
from paretosat.backends.simplex.compiled.sharing import (
    EMPTY,
    OPEN,
    advance_shared,
    hand_down,
    new_sharing,
    record_solution,
)
from paretosat.backends.simplex.search import BoxSearch
from paretosat.backends.simplex.steps import GROWTH, UsualGap, repeats
from paretosat.backends.simplex.strengthening import SearchedTree, Strengthener
from paretosat.kernels.boxes import alive, new_boxes
from paretosat.lowering.milp.program import Array
from paretosat.lowering.problem import Vector

# A box is narrow if its gap is at most this many times the usual one.
_NARROW = 2
# Bounds are fixed by the largest gap in a tree, so a neighbour's may be only a little larger.
_NEAR, _MOST_NEIGHBOURS = 1.4, 16
# Cuts are raced on the hardest of these, which lie near the boxes in hand.
_RECENT_TREES = 32
# The kernel allocates nothing, so it is given room for this many solutions at a time.
_SOLUTIONS_IN_A_CALL = 64


class BoxSweep:
    """Costs are points less `offset`. No objective is wide."""

    def __init__(self, search: BoxSearch, offset: Vector) -> None:
        self.search, scaled = search, search.scaled
        self._base = np.array([a - b for a, b in zip(scaled.program.lowest, offset, strict=True)])
        self._factors, self._grid = np.array(scaled.factors), scaled.grid[: scaled.objectives]
        columns = len(scaled.program.widths)
        self._sharing = new_sharing(self._base, self._factors, columns, _SOLUTIONS_IN_A_CALL)
        self._wanted, self._breadth_first = 0, False
        self._usual = UsualGap()
        self._boxes = new_boxes(np.empty((0, len(offset)), np.int64), 0)
        self._members = np.empty(0, np.int64)
        """The slots of the tree's boxes."""
        self._shares_tree = False
        self._task: Iterator[None] | None = None
        self._trees: deque[SearchedTree] = deque(maxlen=_RECENT_TREES)
        self.root_work = 0.0
        """Of solving the root from nothing."""
        self.costs: list[Array] = []
        self.columns: list[Array] = []

    def begin(self, corners: Array, wanted: int, *, breadth_first: bool) -> None:
        """Take these boxes. An unfinished tree goes on with those that lie inside its own.

        `advance` returns as soon as there are `wanted` solutions.
        """
        earlier = self._boxes.corner[:, self._members].T
        self._boxes = new_boxes(corners, len(corners) + 256, OPEN)
        self.costs, self.columns = [], []
        self._wanted, self._breadth_first = wanted, breadth_first
        within = np.less_equal if self._shares_tree else np.equal
        inside = np.asarray(within(corners[:, None], earlier).all(axis=2))
        self._members = heirs = np.flatnonzero(inside.any(axis=1))[: layout.MOST_BOXES]
        if self._task is None or not len(heirs):
            self._task = None
        elif self._shares_tree:
            self._boxes.label[heirs] = inside[heirs].argmax(axis=1)
            self._hand_down()

    def advance(self) -> bool:
        """Do a little work. False once no box is open."""
        if self._task is None:
            boxes, used = self._boxes, self._boxes.used[0]
            slots = np.flatnonzero((boxes.label[:used] == OPEN) & (boxes.corner[0, :used] >= 0))
            if not len(slots):
                return False
            # Two objectives go from one end of the front, where boxes are easiest. With more, the
            # newest box is nearest to the last, and so takes the fewest pivots.
            first = boxes.corner[-1, slots].argmin() if len(boxes.corner) == 2 else -1
            self._members, self._shares_tree = slots[[0 if self._breadth_first else first]], False
            self._task = self._search_first_member()
        # A task that raises is dropped, so that it is never taken for a finished one.
        task, self._task = self._task, None
        if next(task, self) is self:
            self._members = self._members[:0]
        else:
            self._task = task
        return True

    def abandon(self) -> None:
        self._task = None

    def strengthen(self, strengthener: Strengthener) -> None:
        """After `begin`: go over to a search with cuts for these boxes, if that is quicker."""
        corners = self._scaled(alive(self._boxes))
        corners = corners[np.argsort(corners[:, 0], kind="stable")]
        if stronger := strengthener.stronger(self.search, corners, list(self._trees)):
            self.search, self._task, self._members = stronger, None, self._members[:0]
            self._boxes.label[:] = OPEN
            self._trees.clear()

    @property
    def is_between_trees(self) -> bool:
        return self._task is None

    @property
    def longest_tree(self) -> float:
        """The most work that a recent tree took."""
        return max([tree.work for tree in self._trees], default=0.0)

    @property
    def has_closed(self) -> bool:
        """Whether one of these boxes has been proven empty."""
        return bool((self._boxes.label == EMPTY).any())

    def empty_corners(self) -> Array:
        if self._task is not None and self._shares_tree:
            self._hand_down()  # which closes the members that the tree has ruled out
        slots = alive(self._boxes)
        return self._boxes.corner[:, slots[self._boxes.label[slots] == EMPTY]].T

    def _search_first_member(self) -> Iterator[None]:
        search, scaled = self.search, self.search.scaled
        corner = self._scaled(self._members)
        yield from search.probe(corner[0])
        self.root_work = self.root_work or search.work
        if search.is_ruled_out:
            self._boxes.label[self._members] = EMPTY
            return
        gap, step = search.gap, self._usual.value
        if gap <= _NARROW * step:
            yield from self._share_tree(self._neighbours(gap))
            return
        aim = corner + scaled.loosening * (corner >= scaled.ceiling)
        depth = gap + ((aim - corner) / scaled.scale).min()
        multipliers, searched = search.multipliers, -np.inf
        while _NARROW * step < gap < np.inf:
            lowered = np.rint((aim - (depth - step) * scaled.scale) / self._grid) * self._grid
            lowered = np.clip(lowered, -self._grid, corner)
            if not repeats(reach := gap + (lowered - corner)[0] @ multipliers, searched):
                before, searched = search.work, reach
                search.start(lowered)
                while (outcome := search.advance()) == layout.PAUSED:
                    yield
                if outcome == layout.FOUND:
                    self._usual.found_at(step)
                    self._record_solution()
                    return
                self._record_tree(1, before)
            step *= GROWTH
        self._usual.empty_at(gap / _NARROW)
        yield from self._share_tree(self._members)

    def _neighbours(self, gap: float) -> Array:
        """The box that was probed, and the nearest others whose gaps are not much larger."""
        slots = alive(self._boxes)
        slots = slots[self._boxes.label[slots] == OPEN]
        corners = self._scaled(slots)
        gaps = self.search.gaps(corners)
        distance = (np.abs(corners - self.search.corners[0]) / self.search.scaled.scale).sum(axis=1)
        near = np.flatnonzero((gaps <= _NEAR * max(gap, self._usual.value)) | (distance == 0))
        return np.asarray(slots[near[np.argsort(distance[near], kind="stable")[:_MOST_NEIGHBOURS]]])

    def _share_tree(self, members: Array) -> Iterator[None]:
        self._members, self._shares_tree = members, True
        self._boxes.label[members] = np.arange(len(members))
        before = self.search.work
        self.search.start(self._scaled(members))
        while (outcome := self._advance_shared()) != layout.EXHAUSTED:
            if outcome == layout.FOUND:
                self._record_solution()
                self._hand_down()
            yield
        self._boxes.label[self._members] = EMPTY
        self._record_tree(len(self._members), before)

    def _advance_shared(self) -> int:
        search = self.search
        if search.scaled.wide_rows:  # these are tested in Python
            return search.advance()
        most = min(max(1, self._wanted - len(self.costs)), _SOLUTIONS_IN_A_CALL)
        outcome = search.advance(advance_shared, self._boxes, self._sharing, most)
        if self._take_solutions():
            self._members = self._sharing.member[: search.state["boxes"]].copy()
        return outcome

    def _record_tree(self, boxes: int, before: float) -> None:
        if boxes:
            self._trees.append(
                SearchedTree(self.search.corners[:boxes].copy(), self.search.work - before)
            )

    def _record_solution(self) -> None:
        while not self.search.call(record_solution, self._boxes, self._sharing):
            boxes, slots = self._boxes, alive(self._boxes)
            self._boxes = new_boxes(boxes.corner[:, slots].T, len(boxes.label), boxes.label[slots])
        self._take_solutions()

    def _take_solutions(self) -> int:
        sharing = self._sharing
        count, sharing.found[0] = int(sharing.found[0]), 0
        self.costs += list(sharing.costs[:count].copy())
        self.columns += list(sharing.columns[:count].copy())
        return count

    def _hand_down(self) -> None:
        self.search.call(hand_down, self._boxes, self._sharing)
        count = self.search.state["boxes"]
        self._members = self._sharing.member[:count].copy()
        self.search.narrow_rescaled(self._sharing.parent[:count])

    def _scaled(self, slots: Array) -> Array:
        steps = (self._boxes.corner[:, slots].T - self._base) // self._factors
        corners = np.maximum(steps, -1) * self._grid
        return np.asarray(np.minimum(corners, self.search.scaled.ceiling))
