"""What a worker does with boxes or subtrees that it owns for a while, and reports on once."""

from typing import NamedTuple

import numpy as np

from paretosat.backends.sweep import Array, BoxGroup, Subtree, Sweep, SweepingSolver
from paretosat.kernels.boxes import alive, new_boxes
from paretosat.kernels.search_region import SearchRegion

# A sweep that runs out of work and closes no box gets this many times as much on its next try.
_GROWTH = 4


class BoxJob(NamedTuple):
    boxes: BoxGroup
    few_boxes: int
    """An unfinished group with more boxes than this is halved."""
    work: float
    """Begin no further sweep after this much."""


class JobReport(NamedTuple):
    sweep: Sweep
    """All the sweeps as one."""
    next_work: float
    """For a sweep of what is left."""
    sure: int
    """Nothing but another of the sweep's solutions can dominate one of the first so many."""

    def __bool__(self) -> bool:
        return bool(self.sweep)


def sweep_boxes(solver: SweepingSolver, job: BoxJob) -> JobReport:
    """Sweep the boxes, cut them by what is found, and go on with the pieces."""
    first, most_boxes = job.boxes, job.boxes.points
    sweep = solver.sweep(first)
    if sweep.finished or sweep.work >= job.work:
        sure = len(sweep.costs) if sweep.finished else 0
        return JobReport(sweep, _next_work(first, sweep, sweep.work), sure)
    region, groups = BoxGroups(first.corners), list[tuple[int, float]]()
    boxes: BoxGroup | None = first._replace(group=0)
    costs, rows, empty, spent = [], [], [first.corners[:0]], 0.0
    while boxes:
        # Later solutions are the better, and spare the cuts of those that they dominate.
        fresh = region.add(sweep.costs[::-1])[::-1]
        costs.append(sweep.costs[fresh])
        rows.append(sweep.rows[fresh])
        if sweep.finished:
            empty.append(region.close(boxes.group))
        else:
            if sweep.empty is not None and len(sweep.empty):
                empty.append(region.close_inside(sweep.empty))
            work = _next_work(boxes, sweep, sweep.work - spent)
            if len(region.corners(boxes.group)) > job.few_boxes:
                groups.append((region.halve(boxes.group), work))
            groups.append((boxes.group, work))
        spent = sweep.work
        if (boxes := next_group(region, groups, most_boxes)) is None or spent >= job.work:
            break
        sweep = solver.sweep(boxes._replace(is_awaited=first.is_awaited))
    all_costs, all_rows = np.concatenate(costs), np.concatenate(rows)
    proven, beaten = (_among(all_costs, each) for each in region.settle())
    order = np.concatenate([np.flatnonzero(proven), np.flatnonzero(~proven & ~beaten)])
    whole = Sweep(all_costs[order], all_rows[order], not boxes, spent, np.concatenate(empty))
    return JobReport(whole, boxes.work if boxes else first.work, int(proven.sum()))


def next_group(
    region: SearchRegion, groups: list[tuple[int, float]], most_boxes: int
) -> BoxGroup | None:
    """Take the last group that has boxes off a stack of groups with their work."""
    while groups:
        group, work = groups.pop()
        corners = region.corners(group)
        if len(corners) > most_boxes:
            groups.extend([(region.halve(group), work), (group, work)])
        elif len(corners):
            return BoxGroup(group, corners, most_boxes, work)
    return None


def sweep_subtrees(solver: SweepingSolver, subtrees: list[Subtree]) -> Sweep:
    """Sweep one after another, until the work that each allows is spent on all together."""
    sweeps: list[Sweep] = []
    spent = 0.0
    for subtree in subtrees:
        sweeps.append(solver.sweep_subtree(subtree._replace(work=subtree.work - spent)))
        spent = solver.meter.spent
        if not sweeps[-1].finished or spent >= subtree.work:
            break
    rest = [*sweeps[-1].rest, *(subtree.node for subtree in subtrees[len(sweeps) :])]
    costs = np.concatenate([sweep.costs for sweep in sweeps])
    rows = np.concatenate([sweep.rows for sweep in sweeps])
    share = sum([sweep.share for sweep in sweeps])
    return Sweep(costs, rows, not rest, spent, rest=rest, share=share)


def _next_work(boxes: BoxGroup, sweep: Sweep, spent: float) -> float:
    proves = sweep.empty is not None and len(sweep.empty)
    return boxes.work * (_GROWTH if spent >= boxes.work and not proves else 1)


def _among(points: Array, chosen: Array) -> Array:
    wanted = set(map(tuple, chosen.tolist()))
    return np.array([point in wanted for point in map(tuple, points.tolist())], bool)


class BoxGroups(SearchRegion):
    """A region that begins as several boxes, and that can count its open ones."""

    def __init__(self, corners: Array) -> None:
        super().__init__(corners.max(axis=0).tolist())
        self._boxes = new_boxes(corners[(corners >= 0).all(axis=1)], len(corners) + 64)

    @property
    def open_boxes(self) -> int:
        return len(alive(self._boxes))
