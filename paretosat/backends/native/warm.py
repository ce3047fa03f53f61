"""Compile every kernel, or load it from the cache, before the solve is timed."""

from functools import cache

import numpy as np

from paretosat.backends.native.solver import NativeSolver, Subproblem
from paretosat.kernels.jit import announcing
from paretosat.kernels.search_region import SearchRegion
from paretosat.model.problem import Problem, Row


@cache
def warm() -> None:
    first, second = ((0, -2), (1, -1), (2, -1)), ((0, -1), (1, -2), (2, -3))
    row = Row(((0, 1), (1, 1), (2, 1)), None, 2)
    solver = NativeSolver(Problem(((0, 1),) * 3, 3, (first, second), (row,)))
    corner = list(solver.layers.span)
    with announcing():
        sweep = solver.sweep(Subproblem(0, np.array([corner]), 8, 1000))
        region = SearchRegion(corner)
        region.add(solver.layers.costs(sweep.picks))
        region.close_inside(np.array([corner]))
        region.settle()
