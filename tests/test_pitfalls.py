"""Ways in which other tools have failed their users, on every driver and back end."""

import math
import random
import signal
import subprocess
import sys
from decimal import Decimal
from itertools import product
from operator import le, mul

import pytest

import paretosat as ps
from paretosat.backends.meter import Meter
from paretosat.model.fingerprint import fingerprint
from tests.support.clock import StillClock
from tests.support.dominance import undominated
from tests.support.pairs import PAIRS

WEIGHTS, CAPACITY = [4, 3, 2, 5, 1, 3], 9
GAINS, OTHER_GAINS = [9, 5, 3, 7, 1, 2], [1, 4, 6, 3, 2, 8]


@pytest.fixture(params=PAIRS, ids="-".join)
def pair(request):
    return request.param


@pytest.fixture
def solve(pair):
    """The limit turns a loop without end into a failure."""
    algorithm, backend = pair
    defaults = {"algorithm": algorithm, "backend": backend, "workers": 1, "time_limit": 60}
    return lambda model, **options: ps.solve(model, **defaults | options)


def total(weights, take):
    return sum(map(mul, weights, take))


def knapsack(*objectives):
    """The model and its front. An objective is a sense, and a function of the items taken."""
    model = ps.Model()
    take = model.bools("take", len(WEIGHTS))
    model.add(total(WEIGHTS, take) <= CAPACITY)
    for sense, function in objectives:
        getattr(model, sense)(function(take))
    signs = [1 if sense == "minimize" else -1 for sense, _ in objectives]
    reached = {
        tuple(function(take) for _, function in objectives)
        for take in product([0, 1], repeat=len(WEIGHTS))
        if total(WEIGHTS, take) <= CAPACITY
    }
    return model, undominated(reached, signs)


def gain(take):
    return total(GAINS, take)


def other_gain(take):
    return total(OTHER_GAINS, take)


def two_gains():
    return knapsack(("maximize", gain), ("maximize", other_gain))


def points(run):
    return sorted(point.objectives for point in run.result())


OBJECTIVES = {
    "one objective": [("maximize", gain)],
    "only a constant": [("minimize", lambda take: 7)],
    "a constant beside another": [("minimize", lambda take: -7), ("maximize", gain)],
    "terms that cancel": [("maximize", gain), ("maximize", lambda take: take[0] - take[0])],
    "two equal": [("maximize", gain), ("maximize", gain)],
    "two opposite": [("maximize", gain), ("minimize", gain)],
    "constants of each sign and sense": [
        ("maximize", lambda take: gain(take) - 100),
        ("minimize", lambda take: 30 - other_gain(take)),
        ("maximize", lambda take: 5 - sum(take)),
        ("minimize", lambda take: take[0] - 8),
    ],
    "negative coefficients": [
        ("minimize", lambda take: total([-9, 5, -3, 7, 0, -2], take)),
        ("maximize", lambda take: total([-1, -4, -6, 3, 2, 8], take)),
    ],
    "differences inside any optimality gap": [
        ("maximize", lambda take: 10**10 * sum(take) + gain(take)),
        ("maximize", lambda take: 10**10 * sum(take) + other_gain(take)),
    ],
    "differences that a float cannot hold": [
        ("maximize", lambda take: 2**54 * take[0] + gain(take)),
        ("maximize", lambda take: 2**54 * take[0] + other_gain(take)),
    ],
    "steps far below one": [
        ("maximize", lambda take: 1 + Decimal("1e-12") * gain(take)),
        ("maximize", lambda take: Decimal("0.1") * other_gain(take) + Decimal("1e-9") * take[0]),
    ],
}


@pytest.mark.parametrize("name", OBJECTIVES)
def test_awkward_objectives_give_each_point_once(solve, name):
    model, front = knapsack(*OBJECTIVES[name])
    run = solve(model)
    assert (points(run), run.status) == (front, "complete")


def test_floats_mean_the_decimals_that_they_show(solve):
    model = ps.Model()
    a, b, c = model.bools("take", 3)
    model.add(0.1 * a + 0.2 * b + 0.3 * c <= 0.3)
    model.maximize(0.1 * a + 0.2 * b + 0.3 * c)
    found = solve(model, all_solutions=True).result()
    assert [str(point.objectives[0]) for point in found] == ["0.3", "0.3"]
    assert sorted(point.solution["take"] for point in found) == [[0, 0, 1], [1, 1, 0]]


def test_an_unbounded_variable_is_refused_and_a_vast_one_is_not_stepped_through(solve, pair):
    model = ps.Model()
    with pytest.raises(ps.ModelError, match="must be bounded"):
        model.integer("x", 0, math.inf)
    x, flag = model.integer("x", -(10**9), 10**9), model.bool("flag")
    model.add(x + 5 * flag <= 10**8)
    model.maximize(x)
    model.maximize(flag)
    try:
        assert points(solve(model)) == [(10**8 - 5, 1), (10**8, 0)]
    except ps.UnsupportedError:
        assert "native" in pair


def test_exclusions_on_an_objective_of_vast_range_do_not_stall(solve):
    model = ps.Model()
    flag = model.bool("flag")
    x, y = model.integers("x", 2, 0, 6, step=3)
    model.maximize(ps.maximum(flag, x, -3))
    model.maximize(6442450953 * x + 2 * flag + 9999999997 * y)
    assert points(solve(model)) == [(6, 6442450953 * 6 + 2 + 9999999997 * 6)]


def test_a_comparison_of_two_vast_terms_loses_no_point(solve):
    def costs(flag, x):
        return 5 * x - 6 * flag, (35 * 10**8 + 7) * flag - (11 * flag + 25) * x

    model = ps.Model()
    for cost in costs(model.bool("flag"), model.integer("x", 10**8, 10**8 + 2)):
        model.minimize(cost)
    reached = [costs(flag, 10**8 + step) for flag in (0, 1) for step in range(3)]
    front = [c for c in reached if sum(all(map(le, other, c)) for other in reached) == 1]
    assert points(solve(model)) == sorted(front)


def test_a_variable_that_nothing_mentions_is_in_the_solution(solve):
    model, front = knapsack(("maximize", gain))
    model.integer("spare", 3, 5)
    model.choice("colour", ["red", "blue"])
    found = solve(model, all_solutions=True).result()
    assert {point.objectives for point in found} == set(front)
    settings = {(point.solution["spare"], point.solution["colour"]) for point in found}
    assert settings == set(product([3, 4, 5], ["red", "blue"]))


def test_a_solve_leaves_the_model_as_it_was(solve):
    model, front = two_gains()
    before = fingerprint(model), repr(model)
    first = solve(model).result().points
    solve(model, bound="f1 >= 15", all_solutions=True, max_points=1).result()
    assert solve(model).result().points == first
    assert sorted(point.objectives for point in first) == front
    assert (fingerprint(model), repr(model)) == before


def test_no_time_at_all_is_neither_infeasible_nor_complete(solve):
    result = solve(two_gains()[0], time_limit=0).result()
    assert (result.status, result.reason, result.points) == ("stopped", "time", ())


def test_a_time_out_inside_a_call_is_not_a_proof(solve, monkeypatch):
    """A market split problem (Cornuéjols and Dawande), far beyond any of the back ends."""
    draw = random.Random(1)
    model = ps.Model()
    take = model.bools("take", 70)
    for _ in range(8):
        weights = [draw.randrange(100) for _ in take]
        model.add(total(weights, take) == sum(weights) // 2)
    model.maximize(sum(take))
    clock, spend = StillClock(monkeypatch), Meter.spend

    def run_out_of_time(meter, work):
        clock.seconds = 1
        spend(meter, work)

    monkeypatch.setattr(Meter, "spend", run_out_of_time)
    result = solve(model, time_limit=0.3).result()
    assert (result.status, result.reason, result.points) == ("stopped", "time", ())


def test_the_time_limit_is_for_the_run_and_not_for_each_call(solve, monkeypatch):
    """On this clock no call takes any time, but each point does."""
    model, front = two_gains()
    given, clock = [], StillClock(monkeypatch)
    run = solve(model, time_limit=1500)
    for point in run:
        given.append(point.objectives)
        clock.seconds += 1000
    assert (run.status, run.reason, len(given)) == ("stopped", "time", 2)
    assert set(given) < set(front)


def test_ctrl_c_keeps_what_was_found(solve):
    model, front = two_gains()
    run = solve(model)
    first = next(run)
    with pytest.raises(KeyboardInterrupt), run:
        for _ in run:
            signal.raise_signal(signal.SIGINT)
    result = run.result()
    assert (result.status, result.reason) == ("stopped", "interrupt")
    assert result.points[0] == first
    assert len(result) == 2
    assert {point.objectives for point in result} < set(front)


MORE_ASSUMPTIONS_THAN_VARIABLES = """
from itertools import product
from paretosat.backends.sat.oracle import Oracle
from paretosat.encodings.sink import TRUE

for count in range(100):
    oracle = Oracle(lambda: None)
    spare, *bits = [oracle.new_literal() for _ in range(4)]
    for clause in product(*[(bit, -bit) for bit in bits]):
        oracle.add(list(clause))
    assert oracle.solve([TRUE, spare] * count) is None
    oracle.close()
"""


def test_repeated_bounds_do_not_corrupt_the_memory_of_the_sat_solver():
    """Many objectives over few variables repeat assumptions. A fault would abort the process."""
    subprocess.run([sys.executable, "-c", MORE_ASSUMPTIONS_THAN_VARIABLES], check=True, timeout=60)
