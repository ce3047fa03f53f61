"""Branch and bound for the whole front, over the native kernels.

One walk searches a whole group of neighbouring boxes, with a table made for them, and cuts them by
each solution that it finds. A group that turns out large is halved. Groups run side by side.
"""

from collections.abc import Iterator
from operator import methodcaller

from paretosat.backends.native.frontier import Frontier
from paretosat.backends.native.layers import Array, Layers
from paretosat.backends.native.solver import Errand, NativeSolver
from paretosat.backends.native.walk import ENDLESS
from paretosat.crew import Crew
from paretosat.model.problem import Solution, Vector

_SECOND = 500_000_000  # of work, roughly
_FIRST_WORK = 8_000_000
_MOST_BOXES = 400
_FEW_BOXES = 16


def bnb(crew: Crew, limit: Vector) -> Iterator[Solution]:
    # One point by itself takes little time, so the user need not wait for the first sweep.
    if (first := crew.undominated(limit)) is None:
        return
    yield first
    layers = crew.peek(lambda solver: solver.layers)
    for proven in _sweeps(crew, layers, layers.corner(limit)):
        yield from (found for found in layers.solutions(proven) if found.point != first.point)


def _sweeps(crew: Crew, layers: Layers, corner: list[int]) -> Iterator[Array]:
    frontier = Frontier(layers, corner)
    crew.unproven = lambda: layers.solutions(frontier.waiting)
    if work := _work_uncut(layers):
        errand = Errand(0, frontier.corners(0), ENDLESS, work, cutting=False)
        sweep = crew.ask(methodcaller("sweep", errand))
        yield frontier.absorb(
            sweep.picks, 0 if sweep.finished else None, cutting=not sweep.finished
        )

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
                return Errand(group, corners, most_boxes, work, cutting=True)
        return None

    for errand, sweep in crew.each(take, NativeSolver.sweep):
        proven = frontier.absorb(
            sweep.picks, errand.group if sweep.finished else None, cutting=True
        )
        if not sweep.finished:
            work = errand.work * (4 if sweep.work >= errand.work else 1)
            if len(frontier.corners(errand.group)) > few_boxes:
                groups.append((frontier.halve(errand.group), work))
            groups.append((errand.group, work))
        yield proven


def _work_uncut(layers: Layers) -> int:
    """Boxes multiply with the objectives, so with many it is quicker to leave the one box whole,
    and compare nodes with the points. That proves nothing before its end, so its work is limited.
    """
    objectives = len(layers.offset)
    if objectives <= 4:
        return _SECOND // 4 if objectives == 4 and layers.bits <= 40 else 0
    return {5: 2 * _SECOND, 6: 10 * _SECOND}.get(objectives, ENDLESS)
