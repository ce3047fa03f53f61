"""Small models of which CP-SAT's presolve loses solutions, against a brute force."""

from itertools import product
from operator import mul
from random import Random

import pytest
from ortools.sat.python import cp_model

import paretosat as ps
from paretosat.backends.cpsat.solver import CheckingSolver, CpSatSolver, StockSolver
from tests.support.dominance import undominated

DOMAINS = range(2), range(2), range(3), range(4), range(-1, 8)


def unequal(cp, a, _, x, y, __):
    """With the objectives of seed 149, presolve drops two points from the middle of the front."""
    cp.add(a - 3 * x + 3 * y != 4)
    return lambda a, _, x, y, __: a - 3 * x + 3 * y != 4


def skipped_stop(cp, a, b, *_):
    """No arc leads back to the depot, so the stop must be skipped."""
    cp.add_multiple_circuit([(0, 1, a), (1, 1, b)])
    return lambda a, b, *_: b and not a


def repeated_tasks(cp, a, b, _, y, z):
    """A task that is listed twice, and takes time, must be absent."""
    cp.add_no_overlap([cp.new_optional_interval_var(0, 0, z, ~a, "")])
    first = cp.new_optional_fixed_size_interval_var(y, 3, b, "")
    second = cp.new_optional_interval_var(z, z + 1, 1, b, "")
    cp.add_no_overlap([first, second, cp.new_interval_var(0, a, 0, ""), first, second])
    return lambda a, b, _, y, z: a == b == z == 0


@pytest.mark.parametrize("solver", [CpSatSolver, StockSolver, CheckingSolver])
@pytest.mark.parametrize("constrain", [unequal, skipped_stop, repeated_tasks])
def test_no_point_is_lost(monkeypatch, constrain, solver):
    monkeypatch.setattr("paretosat.backends.cpsat.solver.StockSolver", solver)
    cp = cp_model.CpModel()
    variables = [cp.new_int_var(domain[0], domain[-1], "") for domain in DOMAINS]
    holds = constrain(cp, *variables)
    solutions = [each for each in product(*DOMAINS) if holds(*each)]
    for seed in range(140, 152):
        random = Random(seed)
        rows = [[random.choice([-3, -1, 0, 0, 1]) for _ in variables] for _ in range(1 + seed % 2)]
        expected = undominated(
            tuple(sum(map(mul, row, each)) for row in rows) for each in solutions
        )
        model = ps.from_cpsat(cp, [sum(map(mul, row, variables)) for row in rows])
        assert sorted(point.objectives for point in ps.solve(model, workers=1)) == expected
