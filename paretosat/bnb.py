"""Branch and bound for the whole front, over the native kernels.

One sweep searches a whole group of neighbouring boxes, with a table made for them, and cuts them by
each solution that it finds. A group that turns out large is halved. Groups run side by side.
"""

from collections.abc import Iterator
from functools import partial
from operator import methodcaller

import numpy as np

from paretosat.backends.native.layers import Array, Layers
from paretosat.backends.native.search import ENDLESS
from paretosat.backends.native.solver import NativeSolver, Subproblem
from paretosat.errors import Interrupted
from paretosat.kernels.search_region import SearchRegion
from paretosat.model.problem import Solution
from paretosat.runtime.archive import Archive
from paretosat.runtime.coordinator import Coordinator

_SECOND = 500_000_000  # of work, roughly
_FIRST_WORK = 20_000_000
_MOST_BOXES = 600
_FEW_BOXES = 16
_MANY_EMPTY = 5000
# The solutions of a stopped sweep that become candidates: more would hold up the stop.
_MOST_SALVAGED = 2000


def bnb(solver: Coordinator, archive: Archive, layers: Layers) -> Iterator[list[Solution]]:
    """The points that each sweep proves, which may be none."""
    if not archive.points and not archive.candidates:
        # One point by itself takes little time, so the user need not wait for the first sweep.
        if (first := solver.undominated(archive.limit)) is None:
            return
        yield [first]
    for proven, beaten in _sweeps(solver, archive, layers):
        for point in layers.points(beaten):
            archive.drop_candidate(point)
        fresh = [point for point in layers.points(proven) if not archive.has_point(point)]
        yield [archive.candidates[point] for point in fresh]


def _sweeps(solver: Coordinator, archive: Archive, layers: Layers) -> Iterator[tuple[Array, Array]]:
    """Points that are proven, and points that are beaten. The archive has their solutions."""
    corner, points = layers.corner(archive.limit), [*archive.points, *archive.candidates]
    region = SearchRegion(corner)
    known = np.array([layers.corner(point) for point in points])

    def absorb(picks: Array, *, cutting: bool = True) -> int:
        picks = picks[::-1]  # later ones are the better, and spare the cuts of those they dominate
        fresh = layers.solutions(picks[region.add(layers.costs(picks), cutting=cutting)])
        for found in fresh:
            archive.add_candidate(found)
        return len(fresh)

    sweep = None
    work = _work_uncut(layers)
    # An earlier run that closed many boxes was past this stage.
    if work == ENDLESS or (work and len(archive.empty) < _MANY_EMPTY):
        found: list[Array] = []
        subproblem = Subproblem(0, region.corners(0), ENDLESS, work, known, found)
        try:
            sweep = solver.ask(methodcaller("sweep", subproblem))
        except (Interrupted, KeyboardInterrupt):
            if batches := found[-_MOST_SALVAGED:]:
                absorb(np.concatenate(batches)[-_MOST_SALVAGED:], cutting=False)
            raise
        if sweep.finished:
            region.close(0)
    region.add(known, cutting=sweep is None or not sweep.finished)
    if sweep is not None:
        absorb(sweep.picks, cutting=not sweep.finished)
    if archive.empty:
        region.close_inside(np.array([layers.corner(box) for box in archive.empty]))
    yield region.settle()

    most_boxes = _MOST_BOXES * 3 ** max(0, len(corner) - 3)
    # An assignment's table is as good for many boxes as for few.
    few_boxes = _FEW_BOXES * (8 // solver.size + 1 if (layers.column >= 0).any() else 1)
    groups = [(0, _FIRST_WORK)]

    def take() -> Subproblem | None:
        while groups:
            group, work = groups.pop()
            corners = region.corners(group)
            if len(corners) > most_boxes:
                groups.extend([(region.halve(group), work), (group, work)])
            elif len(corners):
                return Subproblem(group, corners, most_boxes, work)
        return None

    for subproblem, sweep in solver.each(take, NativeSolver.sweep, ahead=True):
        fresh = absorb(sweep.picks)
        if sweep.finished:
            archive.add_swept(partial(layers.points, region.close(subproblem.group)))
        else:
            work = subproblem.work * (4 if sweep.work >= subproblem.work else 1)
            if len(region.corners(subproblem.group)) > few_boxes:
                groups.append((region.halve(subproblem.group), work))
            groups.append((subproblem.group, work))
        yield region.settle(fresh if sweep.finished else 0)


def _work_uncut(layers: Layers) -> int:
    """Boxes multiply with the objectives, so with many it is quicker to leave the one box whole,
    and compare nodes with the points. That proves nothing before its end, so its work is limited.
    """
    objectives = len(layers.offset)
    if objectives <= 4:
        return _SECOND // 4 if objectives == 4 and layers.bits <= 40 else 0
    return {5: 2 * _SECOND, 6: 10 * _SECOND}.get(objectives, ENDLESS)
