"""pymoo's NSGA-II, with the operators that its guide gives for binary and for integer variables."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import BinaryRandomSampling, IntegerRandomSampling
from scipy.sparse import csr_array

from benchmarks.peers.matrices import Array, Matrices


class _Program(Problem):  # type: ignore[misc]
    def __init__(self, program: Matrices) -> None:
        count, size = program.objectives.shape
        lows, highs = program.bounds
        super().__init__(n_var=size, n_obj=count, n_ieq_constr=1, xl=lows, xu=highs)
        self._program, self._rows = program, csr_array(program.rows, (program.sides.shape[1], size))

    def _evaluate(self, x: Array, out: dict[str, Array], *args: Any, **kwargs: Any) -> None:
        """pymoo adds up the breaches of its constraints, so their sum serves for them all."""
        values, (lows, highs) = x.astype(float), self._program.sides
        sums = (self._rows @ values.T).T
        out["F"] = values @ self._program.objectives.T
        out["G"] = np.maximum(lows - sums, sums - highs).clip(0).sum(axis=1)


def _algorithm(program: Matrices) -> Any:
    if (program.bounds.T == (0, 1)).all():
        return NSGA2(
            sampling=BinaryRandomSampling(),
            crossover=TwoPointCrossover(),
            mutation=BitflipMutation(),
        )
    rounded = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
    return NSGA2(sampling=IntegerRandomSampling(), crossover=SBX(**rounded), mutation=PM(**rounded))


def sample(program: Matrices, seconds: float, keep: Callable[[list[float]], None]) -> None:
    """The best of every generation are kept, and not only those of the last."""
    end, algorithm = perf_counter() + seconds, _algorithm(program)
    algorithm.setup(_Program(program), termination=("n_gen", 10**9), seed=1)
    while algorithm.has_next() and perf_counter() < end:
        algorithm.next()
        for each in algorithm.opt:
            if each.feas:
                keep(each.F.tolist())
