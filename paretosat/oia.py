"""Opportunistic improvement: exclude every solution seen, and keep the undominated ones.

Gavanelli's algorithm, as given by Rayside, Estler and Jackson in "The Guided Improvement
Algorithm". One call finds nothing, and only then is anything proven.
"""

from collections.abc import Iterator
from itertools import chain

from paretosat.crew import Crew
from paretosat.model.problem import Solution, Vector
from paretosat.region import Vectors


def oia(solver: Crew, limit: Vector) -> Iterator[Solution]:
    kept: dict[Vector, Solution] = {}
    points = Vectors(len(limit))
    for point in solver.memory.points:
        solver.exclude(point)
    for found in chain(_saved(solver), iter(lambda: solver.find(limit), None)):
        for dominated in points.above(found.point):
            points.discard(dominated)
            del kept[dominated]
            solver.seen.pop(dominated, None)
        solver.poll()
        points.add(found.point)
        kept[found.point] = found
        solver.exclude(found.point)
    yield from kept.values()


def _saved(solver: Crew) -> list[Solution]:
    """A resumed run's candidates, the worse first, as if they were found one after another."""
    points = sorted(solver.seen, reverse=True)
    return [solver.seen[point] for point in points if not solver.memory.covers(point)]
