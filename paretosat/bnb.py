"""Branch and bound for the whole front, on a back end that searches many boxes in one call.

A sweep searches a group of neighbouring boxes, and cuts them by each solution that it finds. A
group that turns out large is halved, and groups run side by side. With many objectives the boxes
are too many, so a back end may first search its tree of decisions under one uncut box.
"""

from collections.abc import Generator, Iterator
from contextlib import suppress
from functools import partial
from math import inf
from typing import Any

import numpy as np

from paretosat.backends.meter import OutOfWork
from paretosat.backends.sweep import Array, BoxGroup, Subtree, Sweep, Sweeper
from paretosat.kernels.search_region import SearchRegion
from paretosat.model.problem import Solution
from paretosat.runtime.archive import Archive, EmptyBoxes
from paretosat.runtime.coordinator import Coordinator

_WORK_FOR_FIRST_POINT = 0.1
_FIRST_WORK = 0.04
_MOST_WORK_ON_A_SUBTREE = 0.3
_MOST_BOXES = 600
_FEW_BOXES = 16
_MANY_EMPTY = 5000
# Most solutions that a search of the tree finds are dominated later.
_WORTH_OF_A_SOLUTION = 0.1
_WORTH_OF_A_WAITING_POINT = 0.3


def bnb(solver: Coordinator, archive: Archive, sweeper: Sweeper) -> Iterator[list[Solution]]:
    """The points that each sweep proves, which may be none."""
    if not archive.points and not archive.candidates:
        # One point by itself is usually quick, so the user need not wait for the first sweep.
        with suppress(OutOfWork):
            if (first := solver.undominated(archive.limit, _WORK_FOR_FIRST_POINT)) is None:
                return
            yield [first]
    # An earlier run that closed many boxes was past the search of the tree.
    on_tree = sweeper.tree_work == inf or (sweeper.tree_work and len(archive.empty) < _MANY_EMPTY)
    if not on_tree or not (yield from _search_tree(solver, archive, sweeper)):
        yield from _search_boxes(solver, archive, sweeper)


def _search_tree(
    solver: Coordinator, archive: Archive, sweeper: Sweeper
) -> Generator[list[Solution], None, bool]:
    """Returns whether it finished. It proves nothing before that."""
    front = _Front(archive, sweeper, cutting=False)
    nodes: list[Any] = [None]
    corner, spent = np.array(sweeper.corner(archive.limit)), 0.0

    def take() -> Subtree | None:
        if not nodes or spent >= sweeper.tree_work:
            return None
        front.catch_up()
        work = min(_FIRST_WORK + spent / 2, _MOST_WORK_ON_A_SUBTREE, sweeper.tree_work)
        parts = 1 if len(nodes) > solver.size else 2 * solver.size - 1
        return Subtree(corner, front.region.known, work, nodes.pop(), parts)

    for outcome in solver.outcomes(take, _sweep_subtree, limited=False):
        if outcome and isinstance(sweep := outcome[1], Sweep):
            fresh, spent = front.absorb(sweep), spent + sweep.work
            nodes += reversed(sweep.rest)
            archive.progress += _WORTH_OF_A_SOLUTION * fresh + sweep.share * len(front.region.known)
        yield []
    if not nodes:
        solver.has_proven = True
        front.region.close(0)
        yield front.settle()
    return not nodes


def _search_boxes(
    solver: Coordinator, archive: Archive, sweeper: Sweeper
) -> Iterator[list[Solution]]:
    front = _Front(archive, sweeper, cutting=True)
    region, groups = front.region, [(0, _FIRST_WORK)]
    most_boxes = _MOST_BOXES * 3 ** max(0, len(archive.limit) - 3)
    few_boxes = _FEW_BOXES * (8 // solver.size + 1 if sweeper.shares_bounds else 1)

    def take() -> BoxGroup | None:
        front.catch_up()
        while groups:
            group, work = groups.pop()
            corners = region.corners(group)
            if len(corners) > most_boxes:
                groups.extend([(region.halve(group), work), (group, work)])
            elif len(corners):
                return BoxGroup(group, corners, most_boxes, min(work, solver.work_limit))
        return None

    front.catch_up()
    yield front.settle()
    for outcome in solver.outcomes(take, _sweep, ahead=True, limited=False):
        if not outcome or not isinstance(sweep := outcome[1], Sweep):
            yield []
            continue
        front.catch_up()
        group, waiting, fresh = outcome[0].group, region.waiting, front.absorb(sweep)
        if sweep.finished:
            front.record_empty(region.close(group), solver)
        else:
            if proves := sweep.empty is not None and len(sweep.empty):
                front.record_empty(region.close_inside(sweep.empty), solver)
            stalled = sweep.work >= outcome[0].work and not proves
            work = outcome[0].work * (4 if stalled else 1)
            if len(region.corners(group)) > (few_boxes if solver.busy + 1 >= solver.size else 1):
                groups.append((region.halve(group), work))
            groups.append((group, work))
        proven = front.settle(fresh if sweep.finished else 0)
        # More points that wait for their proof are a sign that proofs will come.
        archive.progress += _WORTH_OF_A_WAITING_POINT * max(0, region.waiting - waiting)
        yield proven
    yield front.settle()


def _sweep(solver: Any, boxes: BoxGroup) -> Sweep:
    sweep: Sweep = solver.sweep(boxes)
    return sweep


def _sweep_subtree(solver: Any, subtree: Subtree) -> Sweep:
    sweep: Sweep = solver.sweep_subtree(subtree)
    return sweep


class _Front:
    """A search region, kept in step with an archive that other drivers add to as well."""

    def __init__(self, archive: Archive, sweeper: Sweeper, *, cutting: bool) -> None:
        self.region = SearchRegion(sweeper.corner(archive.limit))
        self._archive, self._sweeper, self._cutting = archive, sweeper, cutting
        self._empty = EmptyBoxes(archive, swept=True)
        self._read = 0

    def catch_up(self) -> None:
        archive, sweeper = self._archive, self._sweeper
        if unread := archive.found[self._read :]:
            self._read = len(archive.found)
            kept = [
                at for at in reversed(unread) if at in archive.candidates or archive.has_point(at)
            ]
            self.region.add(sweeper.corners(kept), cutting=self._cutting)
        if self._cutting and (empty := self._empty.unread()):
            self.region.close_inside(sweeper.corners(empty))

    def absorb(self, sweep: Sweep) -> int:
        """Add the sweep's solutions, and return how many of them nothing known covered."""
        self.catch_up()
        # Later solutions are the better, and spare the cuts of those that they dominate.
        fresh = self.region.add(sweep.costs[::-1], cutting=self._cutting)
        points = self._sweeper.points(sweep.costs[::-1][fresh])
        self._archive.add_encoded(points, sweep.rows[::-1][fresh], self._sweeper.solutions)
        self._read = len(self._archive.found)
        return int(fresh.sum())

    def record_empty(self, corners: Array, solver: Coordinator) -> None:
        """Call it after `absorb`, which reads the boxes that others have added."""
        solver.has_proven = True
        self._archive.add_swept(partial(self._sweeper.points, corners), len(corners))
        self._empty.skip()

    def settle(self, sure: int = 0) -> list[Solution]:
        archive = self._archive
        proven, beaten = map(self._sweeper.points, self.region.settle(sure))
        archive.drop_candidates(beaten)
        return archive.solutions([point for point in proven if not archive.has_point(point)])
