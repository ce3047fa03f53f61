"""A sample of the front from weighted sums on HiGHS: the corners, and then ever finer grids."""

from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement, count
from time import perf_counter
from typing import Any

import highspy
import numpy as np

from benchmarks.peers.matrices import Array, Matrices

# A sum runs to this gap, or for this share of the time. That doubles while there is no solution.
_GAP, _SHARE = 1e-3, 1 / 20
# No objective is left out altogether, or a corner would be absurd in it.
_LEAST_WEIGHT = 1e-3


def _directions(objectives: int) -> Iterator[Array]:
    for steps in count(1):
        for chosen in reversed([*combinations_with_replacement(range(objectives), steps)]):
            shares = np.bincount(chosen, minlength=objectives)
            if np.gcd.reduce(shares) == 1:  # else a coarser grid had it
                yield shares / steps + _LEAST_WEIGHT


def _solver(program: Matrices) -> Any:
    library: Any = highspy
    solver, (coefficients, columns, starts) = library.Highs(), program.rows
    solver.silent()
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", _GAP)
    solver.addVars(len(program.integer), *program.bounds)
    solver.addRows(len(starts) - 1, *program.sides, len(columns), starts, columns, coefficients)
    whole = np.flatnonzero(program.integer)
    solver.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
    return solver


def sample(program: Matrices, seconds: float, keep: Callable[[list[float]], None]) -> None:
    """Every solution that HiGHS reports is kept, and each sum starts from the best of them."""
    end, allowed = perf_counter() + seconds, _SHARE * seconds
    solver, columns = _solver(program), np.arange(len(program.integer))
    scaled = program.objectives / np.abs(program.objectives).sum(axis=1, keepdims=True)
    solutions: list[Array] = []

    def record(event: Any) -> None:
        solutions.append(np.array(event.data_out.mip_solution))
        keep((program.objectives @ solutions[-1]).round(4).tolist())

    solver.cbMipImprovingSolution.subscribe(record)
    for weights in _directions(len(scaled)):
        if (left := end - perf_counter()) <= 0:
            return
        costs = weights @ scaled
        solver.changeColsCost(len(columns), columns, costs / np.abs(costs).mean())
        if solutions:
            solver.setSolution(len(columns), columns, min(solutions, key=costs.dot))
        solver.setOptionValue("time_limit", min(left, allowed))
        solver.run()
        allowed = _SHARE * seconds if solutions else 2 * allowed
