"""Cumulatives on which CP-SAT by itself loses solutions or aborts, against a brute force."""

from itertools import product

import pytest
from ortools.sat.python import cp_model

import paretosat as ps
from paretosat.backends.cpsat.solver import CheckingSolver, CpSatSolver, StockSolver
from tests.support.dominance import undominated

DOMAINS = range(2), range(2), range(4), range(4), range(4), range(4)


def blank():
    cp = cp_model.CpModel()
    return cp, [cp.new_int_var(0, domain[-1], "") for domain in DOMAINS]


def absent_demand(cp, start, present, demand, *_):
    """The second task never fits, so both are absent, and the first may demand anything."""
    tasks = [cp.new_optional_fixed_size_interval_var(at, 1, present, "") for at in (0, start)]
    cp.add_cumulative(tasks, [demand, 5], 2)
    return lambda start, present, *_: not present


def conditional_with_free_sizes(cp, _, lifted, size, __, end, other_end):
    """The unused variables steer CP-SAT to a false solution, on which it aborts."""
    tasks = [
        cp.new_optional_interval_var(0, size, end, True, ""),
        cp.new_optional_interval_var(0, size, other_end, ~lifted, ""),
    ]
    cp.add_cumulative(tasks, [2, 1], 2).only_enforce_if(~lifted)
    return lambda _, lifted, size, __, end, other: size == end and (lifted or size == other == 0)


CASES = [absent_demand, conditional_with_free_sizes]


@pytest.mark.parametrize("solver", [CpSatSolver, StockSolver, CheckingSolver])
@pytest.mark.parametrize("constrain", CASES)
def test_no_point_is_lost(monkeypatch, constrain, solver):
    monkeypatch.setattr("paretosat.backends.cpsat.solver.StockSolver", solver)
    cp, variables = blank()
    holds = constrain(cp, *variables)
    solutions = [each for each in product(*DOMAINS) if holds(*each)]
    for a, b, c in product((-1, 0, 1), repeat=3):
        expected = undominated((a * x + b * y + c * z,) for _, x, y, _, _, z in solutions)
        _, x, y, _, _, z = variables
        model = ps.from_cpsat(cp, [a * x + b * y + c * z])
        assert [point.objectives for point in ps.solve(model, workers=1)] == expected


@pytest.mark.parametrize("constrain", CASES)
def test_the_added_variables_are_settled_by_the_users_own(constrain):
    class Listing(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.append(tuple(self.response_proto.solution)[: len(DOMAINS)])

    cp, variables = blank()
    holds, repaired, found = constrain(cp, *variables), cp_model.CpModel(), []
    ps.from_cpsat(cp, [0]).constraints[0].condition.write(repaired.proto, [])
    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.solve(repaired, Listing())
    assert sorted(found) == [each for each in product(*DOMAINS) if holds(*each)]
