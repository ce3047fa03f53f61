"""Branch and bound for the whole front, on a back end that searches many boxes in one call.

A sweep searches a group of neighbouring boxes, and cuts them by each solution that it finds. A
group that turns out large is halved, and groups run side by side. With many objectives the boxes
are too many, so a back end may first search its tree of decisions under one uncut box.
"""

from collections.abc import Generator, Iterator
from functools import partial
from math import ceil, inf
from typing import Any

import numpy as np

from paretosat.archive import Archive, EmptyBoxes
from paretosat.backends.meter import OutOfWork
from paretosat.backends.sweep import Array, Subtree, Sweep, Sweeper
from paretosat.bnb.first_points import first_point, spread_points
from paretosat.bnb.jobs import (
    BoxGroups,
    BoxJob,
    JobReport,
    next_group,
    sweep_boxes,
    sweep_subtrees,
)
from paretosat.lowering.problem import Solution
from paretosat.model.collector import collector_paused
from paretosat.workers.coordinator import Coordinator
from paretosat.workers.dispatcher import Dispatcher

# In units of work. A first sweep finishes a small front. Less than the least is not worth a
# report, and more than the most holds up a stop and a change of turn.
_FIRST_WORK = 0.04
_LEAST_WORK, _MOST_WORK = 0.01, 0.3
# What a worker holds cannot be shared, so it reports after this share of the run so far.
_SHARE_OF_THE_RUN = 1 / 8
# A few jobs should wait for workers. With fewer than the second share, workers wait for jobs.
_JOBS_BY_WORKER, _FEW_JOBS_BY_WORKER = 1.2, 0.8
# Each node of a sweep is tested against its boxes, so a large group is halved. One with few
# boxes is not, as each half would search the top of the tree again.
_MOST_BOXES, _FEW_BOXES = 600, 16
# Each piece costs a round trip, and most pieces of a wider split would be over in no time.
_PIECES = 4
# What is left of a job comes back only with its report.
_MOST_NODES_IN_A_JOB = 32
# An earlier run that closed so many boxes was past the search of the tree.
_MANY_EMPTY = 5000
# Most solutions that a search of the tree finds are dominated later.
_WORTH_OF_A_SOLUTION = 0.1
_WORTH_OF_A_WAITING_POINT = 0.3


def bnb(solver: Coordinator, archive: Archive, sweeper: Sweeper) -> Iterator[list[Solution]]:
    """The points that each sweep proves, which may be none."""
    workers = solver.workers
    on_tree = sweeper.tree_work == inf or (sweeper.tree_work and len(archive.empty) < _MANY_EMPTY)
    if not archive.points and not archive.candidates:
        if workers.worthwhile and workers.size > _PIECES and not on_tree:
            yield from spread_points(solver, archive, sweeper.span)
        else:
            yield from first_point(solver, archive)
        if archive.is_empty(archive.limit):
            return
    if not on_tree or not (yield from _search_tree(solver, archive, sweeper)):
        yield from _search_boxes(solver, archive, sweeper)


def _search_tree(
    solver: Coordinator, archive: Archive, sweeper: Sweeper
) -> Generator[list[Solution], None, bool]:
    """Returns whether it finished. It proves nothing before that."""
    workers, front = solver.workers, _Front(archive, sweeper, cutting=False)
    tree, spent = _OpenNodes(np.array(sweeper.corner(archive.limit))), 0.0

    def take() -> list[Subtree] | None:
        if not tree.nodes or spent >= sweeper.tree_work:
            return None
        front.catch_up()
        work = min(_FIRST_WORK + spent / 2, _MOST_WORK)
        if workers.size > 1:
            work = _work_between_reports(workers, spent)
        return tree.take(workers, front.region.known, min(work, sweeper.tree_work))

    for outcome in workers.outcomes(
        take, sweep_subtrees, solver.limit, ahead=True, cuts=False, batched=False
    ):
        if outcome and isinstance(sweep := outcome[1], Sweep):
            fresh, spent = front.absorb(sweep), spent + sweep.work
            tree.take_back(sweep)
            archive.progress += _WORTH_OF_A_SOLUTION * fresh + sweep.share * len(front.region.known)
        yield []
    if tree.is_searched:
        workers.has_proven = True
        front.region.close(0)
        yield front.settle()
    return tree.is_searched


def _search_boxes(
    solver: Coordinator, archive: Archive, sweeper: Sweeper
) -> Iterator[list[Solution]]:
    workers, front = solver.workers, _Front(archive, sweeper, cutting=True)
    region, groups = front.region, list[tuple[int, float]]()
    most_boxes = _MOST_BOXES * 3 ** max(0, len(archive.limit) - 3)
    trees: dict[int, _OpenNodes] = {}  # by group, for the hard boxes that are split by decisions
    spent = 0.0

    def few_boxes(size: int) -> int:
        return _FEW_BOXES * (8 // size + 1 if sweeper.shares_bounds else 1)

    def take() -> tuple[int, BoxJob | list[Subtree]] | None:
        front.catch_up()
        work = min(_work_between_reports(workers, spent), solver.limit())
        if boxes := next_group(region, groups, most_boxes):
            is_awaited = workers.busy + len(groups) + 1 < _FEW_JOBS_BY_WORKER * workers.size
            boxes = boxes._replace(work=min(boxes.work, solver.limit()), is_awaited=is_awaited)
            return boxes.group, BoxJob(boxes, few_boxes(1), work if workers.worthwhile else 0)
        for group, tree in trees.items():
            if tree.nodes:
                return group, tree.take(workers, region.known, work)
        return None

    def share_out(group: int, report: JobReport) -> None:
        """Split an unfinished group, into more jobs the more workers lack one."""
        count, size, work = len(region.corners(group)), workers.size, report.next_work
        pieces = 1 + (not workers.worthwhile and count > few_boxes(size))
        if size > 1:
            wanted = ceil(_JOBS_BY_WORKER * size / (workers.busy + len(groups) + 1))
            pieces = max(pieces, min(count, wanted, _PIECES))
        if pieces > 1 and workers.busy + pieces < size:
            work = _work_between_reports(workers, spent)  # idle workers wait for the next split
        split(group, pieces, work)

    def split(group: int, pieces: int, work: float) -> None:
        own = [group]
        while len(own) < pieces:
            own += [region.halve(each) for each in own[: pieces - len(own)]]
        groups.extend((each, work) for each in reversed(own))

    front.catch_up()
    split(0, min(workers.size, region.open_boxes // 2) if workers.worthwhile else 1, _FIRST_WORK)
    yield front.settle()
    for outcome in workers.outcomes(
        take, _search, solver.limit, ahead=True, cuts=False, batched=False
    ):
        if not outcome or isinstance(report := outcome[1], OutOfWork):
            yield []
            continue
        front.catch_up()
        (group, job), sweep, waiting = outcome[0], report.sweep, region.waiting
        front.absorb(sweep, slice(report.sure, None))
        sure, spent = front.absorb(sweep, slice(report.sure)), spent + sweep.work
        if not isinstance(job, BoxJob):
            trees[group].take_back(sweep)
            if trees[group].is_searched:
                del trees[group]
                front.record_empty(region.close(group), workers)
        elif sweep.finished:
            front.record_empty(region.close(group), workers)
        else:
            if sweep.empty is not None and len(sweep.empty):
                front.record_empty(region.close_inside(sweep.empty), workers)
            # A tree takes more work in all than a sweep, so it needs several idle workers.
            is_hard = report.next_work > max(job.boxes.work, _MOST_WORK)
            shares = is_hard and sweeper.has_subtrees and workers.busy + 2 < workers.size
            if shares and len(corners := region.corners(group)) == 1:
                trees[group] = _OpenNodes(corners[0].copy())
            else:
                share_out(group, report)
        proven = front.settle(sure)
        # More points that wait for their proof are a sign that proofs will come.
        archive.progress += _WORTH_OF_A_WAITING_POINT * max(0, region.waiting - waiting)
        yield proven
    yield front.settle()


def _search(solver: Any, job: tuple[int, BoxJob | list[Subtree]]) -> JobReport:
    if isinstance(asked := job[1], BoxJob):
        return sweep_boxes(solver, asked)
    return JobReport(sweep_subtrees(solver, asked), next_work=0, sure=0)


def _work_between_reports(workers: Dispatcher, spent: float) -> float:
    """Little while workers are idle, so that they soon get a job. Never too little for a trip."""
    least = _LEAST_WORK + workers.worthwhile / 2 * min(1, workers.busy / workers.size)
    most = max(_MOST_WORK, workers.worthwhile)
    return max(least, min(_SHARE_OF_THE_RUN * spent / workers.size, most))


class _OpenNodes:
    """What is left of the tree of decisions under one box."""

    def __init__(self, corner: Array) -> None:
        self.nodes: list[Any] = [None]
        self._corner, self._jobs_out = corner, 0

    @property
    def is_searched(self) -> bool:
        return not self.nodes and not self._jobs_out

    def take(self, workers: Dispatcher, known: Array, work: float) -> list[Subtree]:
        """One node for a thread, and several for a worker on a cluster."""
        nodes, size = self.nodes, workers.size
        sharers = 1 if len(nodes) > size else min(2 * size - 1, _PIECES)
        # Neighbours in the list are alike in size, so a worker gets some from all along it.
        stride = max(1, size - workers.busy, len(nodes) // _MOST_NODES_IN_A_JOB, size // 4)
        own = slice(-1, None, -(stride if workers.worthwhile else len(nodes)))
        subtrees = [Subtree(self._corner, known, work, node, sharers) for node in nodes[own]]
        del nodes[own]
        self._jobs_out += 1
        return subtrees

    def take_back(self, sweep: Sweep) -> None:
        self.nodes += reversed(sweep.rest)
        self._jobs_out -= 1


class _Front:
    """A search region, kept in step with an archive that other drivers add to as well."""

    def __init__(self, archive: Archive, sweeper: Sweeper, *, cutting: bool) -> None:
        self.region = BoxGroups(sweeper.corners([archive.limit]))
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

    @collector_paused()
    def absorb(self, sweep: Sweep, which: slice = slice(None)) -> int:
        """Add the sweep's solutions, and return how many of them nothing known covered."""
        self.catch_up()
        # Later solutions are the better, and spare the cuts of those that they dominate.
        costs, rows = sweep.costs[which][::-1], sweep.rows[which][::-1]
        if not len(costs):
            return 0
        fresh = self.region.add(costs, cutting=self._cutting)
        points = self._sweeper.points(costs[fresh])
        self._archive.add_encoded(points, rows[fresh], self._sweeper.solutions)
        self._read = len(self._archive.found)
        return len(points)

    def record_empty(self, corners: Array, workers: Dispatcher) -> None:
        """Call it after `absorb`, which reads the boxes that others have added."""
        workers.has_proven = True
        self._archive.add_swept(partial(self._sweeper.points, corners), len(corners))
        self._empty.skip()

    @collector_paused()
    def settle(self, sure: int = 0) -> list[Solution]:
        archive = self._archive
        proven, beaten = map(self._sweeper.points, self.region.settle(sure))
        archive.drop_candidates(beaten)
        return archive.solutions([point for point in proven if not archive.has_point(point)])
