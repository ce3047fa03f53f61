"""CP-SAT over boxes, on an integer program."""

from collections.abc import Iterator

from ortools.sat.python import cp_model

from benchmarks.peers.boxes import FAR
from benchmarks.peers.cpsat_boxes import over_boxes, tuned_solver
from benchmarks.peers.cpsat_model import minimise_sum
from benchmarks.peers.integer_program import IntegerProgram, Terms
from benchmarks.peers.integer_program import read as read
from benchmarks.peers.program import Point

# CP-SAT needs bounded variables. Were this too small, the check of the front would show it.
_WIDEST = 10**6


def front(program: IntegerProgram) -> Iterator[Point]:
    def closed(low: int | None, high: int | None, far: int) -> tuple[int, int]:
        return -far if low is None else low, far if high is None else high

    def total(terms: Terms) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(
            [variables[index] for index, _ in terms], [weight for _, weight in terms]
        )

    model = cp_model.CpModel()
    variables = [model.new_int_var(*closed(*each, _WIDEST), "") for each in program.bounds]
    for terms, low, high in program.rows:
        model.add_linear_constraint(total(terms), *closed(low, high, FAR))
    values = minimise_sum(model, [total(terms) for terms in program.objectives])
    return over_boxes(tuned_solver(), model, values)
