"""Guided improvement: climb from any solution to the front, one point at a time.

Rayside, Estler and Jackson, "The Guided Improvement Algorithm for Exact, General-Purpose,
Many-Objective Combinatorial Optimization". Exactly `points + 1` calls find nothing.
"""

from collections.abc import Iterator

from paretosat.crew import Crew
from paretosat.model.problem import Solution, Vector


def gia(solver: Crew, limit: Vector) -> Iterator[Solution]:
    for point in solver.memory.points:
        solver.exclude(point)
    while (found := solver.find(limit)) is not None:
        while found is not None:
            best = found
            # With the point itself excluded, its box holds only what dominates it.
            solver.exclude(best.point)
            found = solver.find(best.point)
        yield best
