"""Guided improvement: climb from any solution to the front, one point at a time.

Rayside, Estler and Jackson, "The Guided Improvement Algorithm for Exact, General-Purpose,
Many-Objective Combinatorial Optimization". Exactly `points + 1` calls find nothing.
"""

from collections.abc import Iterator
from itertools import chain

from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.lowering.problem import Solution


def gia(solver: BaseSolver, archive: Archive) -> Iterator[Solution]:
    for point in sorted({*archive.points} - {*solver.excluded}):
        solver.exclude(point)
    # Sorted, so that a candidate is climbed from only after all that may dominate it.
    for start in chain(
        archive.uncovered_candidates(), iter(lambda: solver.find(archive.limit), None)
    ):
        yield _climb(solver, archive, start)


def _climb(solver: BaseSolver, archive: Archive, best: Solution) -> Solution:
    while True:
        # With the point itself excluded, its box holds only what dominates it.
        solver.exclude(best.point)
        if (better := solver.find(best.point)) is None:
            return best
        archive.drop_candidates([best.point])
        best = better
