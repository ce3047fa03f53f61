"""The points that `bnb` finds before it sweeps, each by a short call of its own."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import combinations_with_replacement, count
from math import comb
from typing import Any

from paretosat.archive import Archive
from paretosat.backends.meter import OutOfWork
from paretosat.lowering.problem import Solution, Vector
from paretosat.workers.coordinator import Coordinator

# These calls only bring the first points sooner, so they stay few and short.
_WORK_OF_A_CALL, _MOST_SUMS = 0.1, 32
# A weight of 0 would not prove a point, so an objective that is left out gets this share of a step.
_FRACTIONS_OF_A_STEP = 20


def first_point(solver: Coordinator, archive: Archive) -> Iterator[list[Solution]]:
    """One point by itself is usually quick, so the user need not wait for the first sweep."""
    with suppress(OutOfWork):
        if first := solver.undominated(archive.limit, _WORK_OF_A_CALL):
            yield [first]


def spread_points(solver: Coordinator, archive: Archive, span: Vector) -> Iterator[list[Solution]]:
    """Weighted sums from all over the front. Their boxes occupy a cluster from its second round."""
    waiting = iter(spread_weights(span, min(_MOST_SUMS, solver.workers.size // 2)))
    call = partial(_least_sum, archive.limit)
    for outcome in solver.workers.outcomes(
        lambda: next(waiting, None), call, solver.limit, batched=False
    ):
        found = None
        if outcome and not isinstance(answer := outcome[1], OutOfWork):
            found = solver.recorded(archive.limit, answer)
        yield [found] if found and not archive.has_point(found.point) else []


def spread_weights(span: Vector, most: int) -> list[Vector]:
    """The finest even lattice of up to so many, for objectives of these ranges. None has a 0."""
    size = len(span)
    if size == 1:
        return [(1,)]
    steps = next(steps for steps in count() if comb(steps + size, size - 1) > most)
    units = [10 * max(1, *span) // max(1, each) for each in span]
    return [
        tuple(
            [unit * (1 + _FRACTIONS_OF_A_STEP * taken.count(at)) for at, unit in enumerate(units)]
        )
        for taken in combinations_with_replacement(range(size), steps)
    ]


def _least_sum(box: Vector, solver: Any, weights: Vector) -> Solution | None:
    solver.meter.limit = min(solver.meter.limit, _WORK_OF_A_CALL)
    found: Solution | None = solver.optimise(box, weights)
    return found
