"""The textbook loop on CP-SAT's defaults: minimise the sum, block what that dominates, repeat."""

from collections.abc import Iterator

from ortools.sat.python import cp_model

from benchmarks.peers.cpsat_model import best, build
from benchmarks.peers.program import Point, Program


def front(program: Program) -> Iterator[Point]:
    model, values = build(program)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    while point := best(solver, model, values):
        yield point
        better = [model.new_bool_var("") for _ in values]
        for flag, value, reached in zip(better, values, point, strict=True):
            model.add(value < reached).only_enforce_if(flag)
        model.add_bool_or(better)
