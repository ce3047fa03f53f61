"""Look-ups that jump or bend at few values, against the tables themselves."""

from itertools import accumulate
from random import Random

import pytest

from paretosat.backends.cpsat.solver import CpSatSolver
from paretosat.backends.sat.solver import SatSolver
from paretosat.lowering.linearise import without_simple_lookups
from paretosat.lowering.problem import Lookup, Problem
from tests.support.formulation import check_formulation


def simple_table(draw, size):
    changes = [0] * size
    shape = draw.choice(["truth", "jumps", "bends"])
    if shape == "truth":
        place, first = draw.randrange(1, size), draw.randint(0, 1)
        return (first,) * place + (1 - first,) * (size - place)
    for place in 0, *draw.sample(range(size), 2):
        changes[place] = draw.randint(-2, 2)
    steps = list(accumulate(changes))
    return tuple(steps if shape == "jumps" else accumulate(steps))


@pytest.mark.parametrize("seed", range(60))
def test_each_value_of_the_index_keeps_one_solution_with_its_entries(seed):
    draw = Random(seed)
    low, size = draw.randint(-9, 3), draw.randint(9, 11)
    tables = [simple_table(draw, size) for _ in range(2)]
    bounds = ((low, low + size - 1), *((min(table), max(table)) for table in tables))
    signs = [draw.choice([-1, 1]) for _ in bounds]
    problem = Problem(
        bounds,
        1,
        tuple(((variable, sign),) for variable, sign in enumerate(signs)),
        lookups=tuple(Lookup(target, 0, table) for target, table in enumerate(tables, 1)),
    )
    expected = {
        (values[0],): tuple(sign * each for sign, each in zip(signs, values, strict=True))
        for values in zip(range(low, low + size), *tables, strict=True)
    }
    assert not without_simple_lookups(problem).lookups
    check_formulation(problem, expected)
    for solver in SatSolver(problem), CpSatSolver(problem):
        found = [(each.values, each.point) for each in solver.solutions_at(problem.highest)]
        assert sorted(found) == sorted(expected.items())
