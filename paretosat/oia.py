"""Opportunistic improvement: exclude every solution seen, and keep the undominated ones.

Gavanelli's algorithm, as given by Rayside, Estler and Jackson in "The Guided Improvement
Algorithm". One call finds nothing, and only then is anything proven.
"""

from collections.abc import Iterator

from paretosat.backends.base import BaseSolver
from paretosat.model.problem import Solution, Vector
from paretosat.region import Vectors


def oia(solver: BaseSolver, limit: Vector) -> Iterator[Solution]:
    kept: dict[Vector, Solution] = {}
    points = Vectors(len(limit))
    while (found := solver.find(limit)) is not None:
        for dominated in points.above(found.point):
            points.discard(dominated)
            del kept[dominated]
        points.add(found.point)
        kept[found.point] = found
        solver.exclude(found.point)
    yield from kept.values()
