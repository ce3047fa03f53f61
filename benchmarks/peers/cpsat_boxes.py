"""One CP-SAT call for each box of the search region, tuned for many small calls."""

from collections.abc import Iterator

from ortools.sat.python import cp_model

from benchmarks.peers.boxes import search
from benchmarks.peers.cpsat_model import best, build
from benchmarks.peers.program import Point, Program


def front(program: Program) -> Iterator[Point]:
    return over_boxes(tuned_solver(), *build(program))


def tuned_solver() -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers = 1
    settings.cp_model_presolve = False
    settings.cp_model_probing_level = 0
    settings.symmetry_level = 0
    settings.cut_level = 0
    settings.linearization_level = 2
    settings.add_lp_constraints_lazily = False
    return solver


def over_boxes(
    solver: cp_model.CpSolver, model: cp_model.CpModel, values: list[cp_model.IntVar]
) -> Iterator[Point]:
    """The model minimises the sum of `values`, whose domains are single intervals."""
    domains = [model.proto.variables[value.index].domain for value in values]

    def least(box: Point) -> Point | None:
        for domain, limit in zip(domains, box, strict=True):
            domain[1] = limit
        return best(solver, model, values)

    return search(least, tuple(each[0] for each in domains), tuple(each[1] for each in domains))
