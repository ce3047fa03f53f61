"""Branch and bound for the whole front, over the native kernels.

One walk searches a whole group of neighbouring boxes, with a table made for them, and cuts them by
each solution that it finds. A group that turns out large is halved. Groups run side by side.
"""

from collections.abc import Iterator
from itertools import chain
from operator import methodcaller

import numpy as np

from paretosat.backends.native.frontier import Frontier
from paretosat.backends.native.layers import Array, Layers
from paretosat.backends.native.solver import Errand, NativeSolver
from paretosat.backends.native.walk import ENDLESS
from paretosat.crew import Crew
from paretosat.errors import Interrupted
from paretosat.model.problem import Solution, Vector
from paretosat.plan import NativeLoad

_SECOND = 500_000_000  # of work, roughly
_FIRST_WORK = 20_000_000
_MOST_BOXES = 600
_FEW_BOXES = 16
_MANY_EMPTY = 5000
# The solutions of a stopped sweep that become candidates: more would hold up the stop.
_MOST_SALVAGED = 2000


def bnb(crew: Crew, limit: Vector) -> Iterator[Solution]:
    return chain.from_iterable(batches(crew, limit))


def batches(crew: Crew, limit: Vector) -> Iterator[list[Solution]]:
    """The points that each sweep proves, which may be none."""
    given = set(crew.memory.points)
    if not given and not crew.seen:
        # One point by itself takes little time, so the user need not wait for the first sweep.
        if (first := crew.undominated(limit)) is None:
            return
        yield [first]
        given.add(first.point)
    assert isinstance(crew.load, NativeLoad)
    layers = crew.load.layers
    for proven, beaten in _sweeps(crew, layers, layers.corner(limit), [*given, *crew.seen]):
        for point in layers.points(beaten):
            crew.seen.pop(point, None)
        fresh = [point for point in layers.points(proven) if point not in given]
        yield [crew.seen[point] for point in fresh if point not in crew.memory.points]


def _sweeps(
    crew: Crew, layers: Layers, corner: list[int], points: list[Vector]
) -> Iterator[tuple[Array, Array]]:
    """Points that are proven, and points that are beaten. Their solutions are in `crew.seen`."""
    frontier = Frontier(corner)
    known = np.array([layers.corner(point) for point in points])

    def absorb(picks: Array, *, cutting: bool = True) -> int:
        picks = picks[::-1]  # later ones are the better, and spare the cuts of those they dominate
        fresh = layers.solutions(picks[frontier.add(layers.costs(picks), cutting=cutting)])
        crew.seen.update((found.point, found) for found in fresh)
        return len(fresh)

    sweep = None
    work = _work_uncut(layers)
    # An earlier run that closed many boxes was past this stage.
    if work == ENDLESS or (work and len(crew.memory.empty) < _MANY_EMPTY):
        found: list[Array] = []
        errand = Errand(0, frontier.corners(0), ENDLESS, work, known, found)
        try:
            sweep = crew.ask(methodcaller("sweep", errand))
        except (Interrupted, KeyboardInterrupt):
            if batches := found[-_MOST_SALVAGED:]:
                absorb(np.concatenate(batches)[-_MOST_SALVAGED:], cutting=False)
            raise
        if sweep.finished:
            frontier.close(0)
    frontier.add(known, cutting=sweep is None or not sweep.finished)
    if sweep is not None:
        absorb(sweep.picks, cutting=not sweep.finished)
    if crew.memory.empty:
        frontier.close_inside(np.array([layers.corner(box) for box in crew.memory.empty]))
    yield frontier.settle()

    most_boxes = _MOST_BOXES * 3 ** max(0, len(corner) - 3)
    # An assignment's table is as good for many boxes as for few.
    few_boxes = _FEW_BOXES * (8 // crew.size + 1 if (layers.column >= 0).any() else 1)
    groups = [(0, _FIRST_WORK)]

    def take() -> Errand | None:
        while groups:
            group, work = groups.pop()
            corners = frontier.corners(group)
            if len(corners) > most_boxes:
                groups.extend([(frontier.halve(group), work), (group, work)])
            elif len(corners):
                return Errand(group, corners, most_boxes, work)
        return None

    for errand, sweep in crew.each(take, NativeSolver.sweep, ahead=True):
        fresh = absorb(sweep.picks)
        if sweep.finished:
            empty = frontier.close(errand.group)
            crew.found_empty(layers.points(empty) if crew.empty_listeners else [])
        else:
            work = errand.work * (4 if sweep.work >= errand.work else 1)
            if len(frontier.corners(errand.group)) > few_boxes:
                groups.append((frontier.halve(errand.group), work))
            groups.append((errand.group, work))
        yield frontier.settle(fresh if sweep.finished else 0)


def _work_uncut(layers: Layers) -> int:
    """Boxes multiply with the objectives, so with many it is quicker to leave the one box whole,
    and compare nodes with the points. That proves nothing before its end, so its work is limited.
    """
    objectives = len(layers.offset)
    if objectives <= 4:
        return _SECOND // 4 if objectives == 4 and layers.bits <= 40 else 0
    return {5: 2 * _SECOND, 6: 10 * _SECOND}.get(objectives, ENDLESS)
