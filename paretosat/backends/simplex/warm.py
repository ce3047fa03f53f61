"""Compile every kernel, or load it from the cache, before the solve is timed."""

from functools import cache

import numpy as np

from paretosat.backends.simplex.solver import SimplexSolver
from paretosat.backends.sweep import BoxGroup
from paretosat.kernels import search_region
from paretosat.kernels.jit import announcing
from paretosat.lowering.problem import Problem


@cache
def warm() -> None:
    solver = SimplexSolver(Problem(((0, 1),), 1, (((0, 1),), ((0, -1),))))
    with announcing("simplex"):
        solver.sweep(BoxGroup(0, np.array([[1, 1]]), 8, 1.0))
        search_region.warm()
