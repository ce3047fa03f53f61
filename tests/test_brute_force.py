"""Random models, on every driver and back end, against a brute force."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, Phase, assume, given, settings
from hypothesis import strategies as st

import paretosat as ps
from tests.support import brute_force, cases
from tests.support.pairs import AUTOMATIC, PAIRS, PIECEWISE
from tests.support.piecewise import random_pieces, value
from tests.support.symbolic import build


@pytest.fixture(autouse=True, scope="module")
def _solvers_start_together():
    """Or these small models would be solved before a second worker began."""
    with patch("paretosat.workers.dispatcher._PATIENCE", 0):
        yield


def check(case, expected, algorithm, backend, workers=1):
    bounds = [
        f"f{place + 1} {'<=' if case.objectives[place][0] == 'min' else '>='} "
        f"{cases.as_decimal(worst)}"
        for place, worst in case.bounds.items()
    ]
    run = ps.solve(
        build(case),
        algorithm=algorithm,
        backend=backend,
        all_solutions=case.all_solutions,
        bound=bounds,
        workers=workers,
        time_limit=60,
    )
    try:
        result = run.result()
    except ps.UnsupportedError:
        if case.past_64_bits and backend not in ("sat", "auto"):
            return
        raise

    assert result.status == ("complete" if expected else "infeasible")
    found = {}
    for point in result:
        assert all(type(value) in (int, Decimal) for value in point.objectives)
        values = [point.solution[variable.name] for variable in case.variables]
        solution = tuple(tuple(value) if isinstance(value, list) else value for value in values)
        found.setdefault(point.objectives, []).append(solution)
    assert found.keys() == expected.keys()
    for point, solutions in found.items():
        assert set(solutions) <= expected[point]
        wanted = len(expected[point]) if case.all_solutions else 1
        assert len(solutions) == len(set(solutions)) == wanted


few_cases = settings(
    max_examples=25,
    derandomize=True,
    deadline=None,
    phases=[Phase.generate],  # a smaller seed makes no smaller model
    suppress_health_check=list(HealthCheck),
)


@pytest.mark.parametrize(("algorithm", "backend"), [*PAIRS, *AUTOMATIC])
@few_cases
@given(case=st.randoms(use_true_random=True).map(cases.case), workers=st.integers(1, 2))
def test_the_front_is_that_of_a_brute_force(algorithm, backend, case, workers):
    expected = brute_force.front(case)
    assume(len(expected) <= 40)  # a larger front only takes longer
    check(case, expected, algorithm, backend, workers)


def piecewise_case(random):
    """Piecewise objectives and linear rows, which is all that the piecewise back end takes."""
    lows = [random.randint(-3, 2) for _ in range(random.randint(1, 3))]
    domain = [[low, low + random.randint(1, 4)] for low in lows]
    variables = [
        brute_force.Variable(f"x{place}", "integer", list(range(low, high + 1)))
        for place, (low, high) in enumerate(domain)
    ]
    names, scale = cases.listed(each.name for each in variables), random.choice([1, 0.25, 10**20])
    pieces = [random_pieces(random, domain, 5, scale) for _ in range(random.randint(1, 4))]
    objectives = [(random.choice(["min", "max"]), f"piecewise({names}, {each})") for each in pieces]
    rows = [
        f"dot({[random.choice([-2, -1, 1, 3]) for _ in lows]}, {names})"
        f" {random.choice(['<=', '>=', '<', '=='])} {random.randint(-2, 3)}"
        for _ in range(random.choice([0, 0, 1, 2]))
    ]
    bounds = {0: Fraction(random.randint(-5, 5))} if random.random() < 0.3 else {}
    case = brute_force.Case(variables, rows, objectives, bounds, random.random() < 0.5, False)
    # In plain Python, that every function covers the point has to be said.
    covered = [f"{text} is not None" for _, text in objectives]
    return case, brute_force.front(replace(case, constraints=rows + covered))


@pytest.mark.parametrize(("algorithm", "backend"), [*PIECEWISE, ("auto", "auto")])
def test_the_front_of_piecewise_functions_is_that_of_a_brute_force(algorithm, backend, monkeypatch):
    monkeypatch.setitem(brute_force.PLAIN, "piecewise", lambda at, pieces: value(pieces, at))
    for seed in range(20):
        check(*piecewise_case(Random(seed)), algorithm, backend, workers=1 + seed % 2)
