"""HiGHS over boxes, on an integer program. Only the limits of the objectives' rows change."""

from collections.abc import Iterator
from math import inf
from typing import Any

import highspy

from benchmarks.peers.boxes import FAR, search
from benchmarks.peers.integer_program import IntegerProgram
from benchmarks.peers.integer_program import read as read
from benchmarks.peers.program import Point


def _limits(low: int | None, high: int | None) -> tuple[float, float]:
    return -inf if low is None else low, inf if high is None else high


def front(program: IntegerProgram) -> Iterator[Point]:
    library: Any = highspy
    solver, objectives = library.Highs(), program.objectives
    solver.silent()
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", 0.0)
    costs = [0] * len(program.bounds)
    for terms in objectives:
        for index, weight in terms:
            costs[index] += weight
    for cost, bounds in zip(costs, program.bounds, strict=True):
        solver.addCol(cost, *_limits(*bounds), 0, [], [])
    solver.changeColsIntegrality(len(costs), list(range(len(costs))), [1] * len(costs))
    for terms, low, high in [*((terms, None, None) for terms in objectives), *program.rows]:
        indices, weights = [index for index, _ in terms], [weight for _, weight in terms]
        solver.addRow(*_limits(low, high), len(terms), indices, weights)

    def least(box: Point) -> Point | None:
        for row, limit in enumerate(box):
            # The margin keeps a point on the limit inside it, whatever the rounding.
            solver.changeRowBounds(row, -inf, inf if limit == FAR else limit + 0.25)
        solver.run()
        status = solver.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS ended as {status}")
        values = [round(value) for value in solver.getSolution().col_value]
        return tuple(sum(weight * values[index] for index, weight in terms) for terms in objectives)

    return search(least, (-FAR,) * len(objectives), (FAR,) * len(objectives))
