"""Guided improvement: climb from any solution to the front, one point at a time.

Rayside, Estler and Jackson, "The Guided Improvement Algorithm for Exact, General-Purpose,
Many-Objective Combinatorial Optimization". Exactly `points + 1` calls find nothing.
"""

from collections.abc import Iterator

from paretosat.crew import Crew
from paretosat.model.problem import Solution, Vector
from paretosat.region import Vectors


def gia(solver: Crew, limit: Vector) -> Iterator[Solution]:
    given = Vectors(len(limit), solver.memory.points)
    for point in solver.memory.points:
        solver.exclude(point)
    # A resumed run climbs from its candidates first, the better before any that they dominate.
    saved = [solver.seen[point] for point in sorted(solver.seen)]
    for found in saved:
        if not given.below(found.point):
            best = _climb(solver, found)
            given.add(best.point)
            yield best
    while (start := solver.find(limit)) is not None:
        yield _climb(solver, start)


def _climb(solver: Crew, best: Solution) -> Solution:
    while True:
        # With the point itself excluded, its box holds only what dominates it.
        solver.exclude(best.point)
        if (better := solver.find(best.point)) is None:
            return best
        solver.seen.pop(best.point, None)
        best = better
