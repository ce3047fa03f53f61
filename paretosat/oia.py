"""Opportunistic improvement: exclude every solution seen, and keep the undominated ones.

Gavanelli's algorithm, as given by Rayside, Estler and Jackson in "The Guided Improvement
Algorithm". One call finds nothing, and only then is anything proven.
"""

from collections.abc import Iterator
from itertools import compress

from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.geometry.dominance import undominated
from paretosat.lowering.problem import Solution


def oia(solver: BaseSolver, archive: Archive) -> Iterator[Solution]:
    for point in archive.points:
        solver.exclude(point)
    seen = list(archive.uncovered_candidates())
    for found in seen:
        solver.exclude(found.point)
    while (newest := solver.find(archive.limit)) is not None:
        seen.append(newest)
        solver.exclude(newest.point)
    yield from compress(seen, undominated([found.point for found in seen]))
