"""Between points and costs. The search gives a solution as a row: its costs, then its decisions."""

from functools import partial
from math import inf
from operator import add, sub

from paretosat.backends.sweep import Array, Sweeper
from paretosat.lowering.problem import Problem, Solution, Vector


def sweeper_for(problem: Problem) -> Sweeper:
    span = tuple(map(sub, problem.highest, problem.lowest))
    return Sweeper(problem.lowest, span, partial(_solutions, problem.lowest), tree_work=inf)


def _solutions(offset: Vector, rows: Array) -> list[Solution]:
    return [
        Solution(tuple(map(add, row, offset)), tuple(row[len(offset) :])) for row in rows.tolist()
    ]
