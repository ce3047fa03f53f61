"""Compile every kernel, or load it from the cache, before the solve is timed."""

from functools import cache

import numpy as np

from paretosat.backends.native.solver import NativeSolver
from paretosat.backends.sweep import BoxGroup
from paretosat.kernels import search_region
from paretosat.kernels.jit import announcing
from paretosat.lowering.problem import Problem, Row


@cache
def warm() -> None:
    first, second = ((0, -2), (1, -1), (2, -1)), ((0, -1), (1, -2), (2, -3))
    row = Row(((0, 1), (1, 1), (2, 1)), None, 2)
    solver = NativeSolver(Problem(((0, 1),) * 3, 3, (first, second), (row,)))
    with announcing("native"):
        solver.sweep(BoxGroup(0, np.array([solver.layers.span]), 8, 0.001))
        search_region.warm()
