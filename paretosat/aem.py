"""Adaptive epsilon-constraint: minimise the first objective in each cell of a growing grid.

Laumanns, Thiele and Zitzler, "An efficient, adaptive parameter variation scheme for metaheuristics
based on the epsilon-constraint method". The grid lies over all objectives but the first, and gains
lines at each point. A cell is bounded from above alone, so that every answer is on the front.
Only the outermost unsettled cells are kept, each as its upper corner.
"""

from collections.abc import Iterator
from heapq import heappop, heappush

from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.geometry.dominance import Vectors, tightened, within
from paretosat.lowering.problem import Solution, Vector


def aem(solver: BaseSolver, archive: Archive) -> Iterator[Solution]:
    limit = archive.limit
    # Largest first, so that a cell is solved before any that its answer might settle.
    queue = [(0, limit)]
    unsettled, solved = Vectors(len(limit), [limit]), Vectors(len(limit))
    answers: dict[Vector, Vector | None] = {}
    while queue:
        _, cell = heappop(queue)
        unsettled.discard(cell)
        for outer in solved.above(cell):
            if (point := answers[outer]) is None or within(point, cell):
                break
        else:
            found = _lexicographic(solver, cell)
            point = answers[cell] = found.point if found else None
            solved.add(cell)
            if found and not archive.has_point(found.point):
                yield found
        if point is None:
            continue
        # The answer settles every cell from its own lines out to this corner.
        for objective in range(1, len(limit)):
            inner = tightened(cell, objective, point[objective] - 1)
            if within(archive.lowest, inner) and not unsettled.above(inner):
                unsettled.add(inner)
                heappush(queue, (-sum(inner), inner))


def _lexicographic(solver: BaseSolver, box: Vector) -> Solution | None:
    for objective in range(len(box)):
        found = solver.optimise(box, tightened((0,) * len(box), objective, 1))
        if found is None:
            return None
        box = tightened(box, objective, found.point[objective])
    return found
