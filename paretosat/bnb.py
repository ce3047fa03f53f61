"""Branch and bound for the whole front, over the native kernels.

One walk searches a whole group of neighbouring boxes, with a table made for them, and cuts them by
each solution that it finds. A group that turns out large is halved. Groups run side by side.
"""

from collections.abc import Iterator
from typing import NamedTuple

from paretosat.backends.native.frontier import Frontier
from paretosat.backends.native.layers import Array
from paretosat.backends.native.solver import MOST_OBJECTIVES_FOR_BOXES, NativeSolver, Sweep
from paretosat.backends.native.walk import ENDLESS
from paretosat.crew import Crew
from paretosat.model.problem import Solution, Vector

_MOST_BOXES = 400
_MOST_POINTS = 400
_FEW_BOXES = 16
_WORK = 100_000_000


class _Task(NamedTuple):
    group: int
    corners: Array
    points: int
    work: int
    local: bool


def bnb(crew: Crew, limit: Vector) -> Iterator[Solution]:
    # One point by itself takes little time, so the user need not wait for the first sweep.
    if (first := crew.undominated(limit)) is None:
        return
    yield first
    layers = crew.peek(lambda solver: solver.layers)
    cutting = len(limit) <= MOST_OBJECTIVES_FOR_BOXES
    frontier = Frontier(layers, layers.corner(limit), cutting=cutting)
    groups, swept = [0], set[int]()

    def take() -> _Task | None:
        while groups:
            corners = frontier.corners(group := groups.pop())
            if len(corners) > (_FEW_BOXES if group in swept else _MOST_BOXES):
                swept.discard(group)
                groups.extend([frontier.halve(group), group])
            elif len(corners):
                points = _MOST_POINTS if cutting else ENDLESS
                work = _WORK if cutting and group not in swept else ENDLESS
                swept.add(group)
                return _Task(group, corners, points, work, local=len(corners) > 1)
        return None

    def sweep(solver: NativeSolver, task: _Task) -> Sweep:
        return solver.sweep(task.corners, task.points, task.work, local=task.local)

    crew.unproven = lambda: layers.solutions(frontier.waiting)
    for task, (picks, finished) in crew.each(take, sweep):
        if not finished:
            groups.append(task.group)
        proven = frontier.absorb(picks, task.group if finished else None)
        yield from (found for found in layers.solutions(proven) if found.point != first.point)
