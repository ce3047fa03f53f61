"""The front of what a neighbourhood leaves free, by one sweep of an exact back end."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np

from paretosat.backends import registry
from paretosat.backends.finding import Finding
from paretosat.backends.meter import Meter
from paretosat.backends.offer import Answer, Request
from paretosat.backends.sweep import BoxGroup, Subtree
from paretosat.errors import UnsupportedError
from paretosat.geometry.dominance import undominated
from paretosat.kernels.search_region import SearchRegion
from paretosat.lowering.builder import never_stop
from paretosat.lowering.mixed.problem import Floats, MixedProblem
from paretosat.lowering.problem import Problem, Row, Terms

# Wider costs are rounded, since a sweep needs sums that floats hold exactly.
_WIDEST_COST = 2.0**30
# Each node copies the tableau, so a larger one takes much memory and finds little.
_LARGEST_TABLEAU = 300_000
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
    box, known = ((each - matrix.constants) / units for each in (box, known))
    try:
        return front("simplex", problem, box, known, work, meter)
    except UnsupportedError:  # too large, so the next is smaller
        return Finding([], False)


def front(
    name: str, problem: Problem, box: Floats, known: Floats, work: float, meter: Meter
) -> Finding:
    """The same of any problem that this back end takes."""
    (offer,) = registry.backend(name).offers(Request(problem, _Clock(meter)))
    if (sweeper := offer.sweeper) is None:
        raise UnsupportedError(f"the objectives are too wide for a sweep of {name}")

    if offer.facts.entries > _LARGEST_TABLEAU:
        raise UnsupportedError(f"the neighbourhood is too large for a sweep of {name}")

    def costs(points: Floats) -> Any:
        steps = np.floor(points) - np.array(sweeper.offset, float)
        return np.clip(steps, -1, np.array(sweeper.span) + 1).astype(np.int64)

    corner, known = np.minimum(costs(box), sweeper.span), costs(known)
    known = np.maximum(0, known[(known <= sweeper.span).all(axis=1)])
    region = SearchRegion(corner.tolist())
    region.add(known)
    if not len(corners := region.corners(0)):
        return Finding([], True)
    solver: Any = offer.load()(problem)
    solver.poll, solver.meter = meter.poll, Meter(meter.poll)
    if sweeper.tree_work:
        sweep = solver.sweep_subtree(Subtree(corner, known, work))
    else:
        sweep = solver.sweep(BoxGroup(0, corners, _MOST_SOLUTIONS, work, is_awaited=True))
    meter.spent += solver.meter.spent
    solver.close()
    found = sweeper.solutions(sweep.rows[undominated(sweep.costs)][:_MOST_SOLUTIONS])
    return Finding([np.array(each.values) for each in found], sweep.finished)


def with_fixed(problem: Problem, values: Mapping[int, int]) -> Problem:
    bounds = tuple(
        [(values[at],) * 2 if at in values else own for at, own in enumerate(problem.bounds)]
    )
    lookups = [
        replace(each, table=(each.table[values[each.index] - problem.bounds[each.index][0]],))
        if each.index in values
        else each
        for each in problem.lookups
    ]
    return replace(problem, bounds=bounds, lookups=tuple(lookups))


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


def warm(name: str) -> None:
    """Compile the kernels, or load them from the cache."""
    problem = Problem(((0, 1),), 1, (((0, 1),),))
    registry.backend(name).offers(Request(problem, _Clock(Meter(never_stop))))[0].load()
