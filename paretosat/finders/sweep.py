"""The front of a small integer program, by one sweep of an exact back end."""

from collections.abc import Callable
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np

from paretosat.backends import registry
from paretosat.backends.finding import Finding
from paretosat.backends.meter import Meter
from paretosat.backends.offer import Answer, Request
from paretosat.backends.sweep import BoxGroup
from paretosat.errors import UnsupportedError
from paretosat.kernels.search_region import SearchRegion
from paretosat.lowering.builder import never_stop
from paretosat.lowering.mixed.problem import Floats, MixedProblem
from paretosat.lowering.problem import Problem, Row, Terms

# Wider costs are rounded, since a sweep needs sums that floats hold exactly.
_WIDEST_COST = 2.0**30
# More solutions than this in one place add little, and each must be checked.
_MOST_SOLUTIONS = 200
# In the meter's units: writing and presolving the program.
_WORK_OF_SET_UP, _WORK_BY_ENTRY = 4e-3, 4e-6


class _Clock:
    def __init__(self, meter: Meter) -> None:
        self.poll: Any = meter.poll

    def load(self, work: Callable[[], Answer]) -> Answer:
        return work()


def swept(matrix: MixedProblem, box: Floats, known: Floats, work: float, meter: Meter) -> Finding:
    """Solutions in the box that no known point covers. All columns are integers from 0."""
    meter.spent += _WORK_OF_SET_UP + _WORK_BY_ENTRY * len(matrix.columns)
    units = np.maximum(1, np.abs(matrix.objectives) @ matrix.highs / _WIDEST_COST)
    problem = _problem(matrix, np.rint(matrix.objectives / units[:, None]))
    try:
        (offer,) = registry.backend("simplex").offers(Request(problem, _Clock(meter)))
    except UnsupportedError:
        return Finding([], False)
    if (sweeper := offer.sweeper) is None:
        return Finding([], False)

    def costs(points: Floats) -> Any:
        steps = np.floor((points - matrix.constants) / units) - sweeper.offset
        return np.clip(steps, -1, np.array(sweeper.span) + 1).astype(np.int64)

    region = SearchRegion(np.minimum(costs(box), sweeper.span).tolist())
    known = costs(known).reshape(-1, len(box))
    region.add(np.maximum(0, known[(known <= sweeper.span).all(axis=1)]))
    if not len(corners := region.corners(0)):
        return Finding([], True)
    solver: Any = offer.load()(problem)
    solver.poll, solver.meter, before = meter.poll, Meter(meter.poll), meter.spent
    sweep = solver.sweep(BoxGroup(0, corners, _MOST_SOLUTIONS, work, is_awaited=True))
    meter.spent = before + solver.meter.spent
    found = [np.array(each.values, float) for each in sweeper.solutions(sweep.rows)]
    return Finding(found, sweep.finished)


def _problem(matrix: MixedProblem, goals: Floats) -> Problem:
    def side(value: float) -> int | None:
        return None if abs(value) == inf else round(value)

    def terms(costs: Floats) -> Terms:
        (columns,) = costs.nonzero()
        return tuple(zip(columns.tolist(), map(int, costs[columns].tolist()), strict=True))

    entries = list(
        zip(matrix.columns.tolist(), map(int, matrix.coefficients.tolist()), strict=True)
    )
    sides = zip(matrix.row_lows.tolist(), matrix.row_highs.tolist(), strict=True)
    rows = [
        Row(tuple(entries[first:end]), side(low), side(high))
        for (first, end), (low, high) in zip(pairwise(matrix.starts.tolist()), sides, strict=True)
    ]
    bounds = tuple([(0, int(high)) for high in matrix.highs.tolist()])
    return Problem(bounds, len(bounds), tuple(map(terms, goals)), tuple(rows))


def warm() -> None:
    """Compile the kernels, or load them from the cache."""
    problem = Problem(((0, 1),), 1, (((0, 1),),))
    registry.backend("simplex").offers(Request(problem, _Clock(Meter(never_stop))))[0].load()
