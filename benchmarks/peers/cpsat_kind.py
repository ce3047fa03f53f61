"""CP-SAT over boxes, on a kind's own CpModel. Its global constraints need the default settings."""

from collections.abc import Iterator

from ortools.sat.python import cp_model

from benchmarks import kinds
from benchmarks.peers.cpsat_boxes import over_boxes
from benchmarks.peers.cpsat_model import minimise_sum
from benchmarks.peers.program import Point

read = kinds.at


def front(instance: kinds.Instance) -> Iterator[Point]:
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    solver.parameters.num_workers = 1
    return over_boxes(solver, model, minimise_sum(model, instance.cpsat(model)))
