"""Models of clauses, on which `sat` rewrites its sums, against a brute force."""

import random
from collections import Counter
from itertools import combinations, product
from operator import mul

import pytest

import paretosat as ps
from paretosat.backends.sat import cores, solver
from tests.support.answers import points
from tests.support.dominance import undominated
from tests.support.known import instance

SIZE = 9
WEIGHTS = [[1], [0, 1, 2, 5], range(-3, 9), range(1, 400), [-(10**20), 0, 1, 10**20, 10**20 + 1]]


def check(seed, algorithm):
    draw = random.Random(seed)
    clauses = [
        [(v, draw.random() < 0.8) for v in draw.sample(range(SIZE), draw.randint(2, 4))]
        for _ in range(draw.randint(0, 24))
    ]
    weights = draw.choice(WEIGHTS)
    costs = [
        [sign * draw.choice(weights) for _ in range(SIZE)]
        for sign in draw.choice([[1], [1, 1], [1, -1], [1, -1], [1, 1, -1]])
    ]
    reached = Counter(
        tuple(sum(map(mul, cost, values)) for cost in costs)
        for values in product((0, 1), repeat=SIZE)
        if all(any(values[v] == wanted for v, wanted in clause) for clause in clauses)
    )
    front = {point: reached[point] for point in undominated(reached)}

    model = ps.Model()
    x = model.bools("x", SIZE)
    for clause in clauses:
        model.add(ps.any_of(x[v] if wanted else ~x[v] for v, wanted in clause))
    for cost in costs:
        model.minimize(ps.dot(cost, x))
    run = ps.solve(model, algorithm=algorithm, backend="sat", all_solutions=True, workers=1)
    assert Counter(point.objectives for point in run) == front
    assert run.status == ("complete" if front else "infeasible")


@pytest.mark.parametrize("algorithm", ["box", "gia", "aem"])
@pytest.mark.parametrize("effort", [0, 400, cores.EFFORT])
def test_cores_keep_the_front_wherever_their_search_ends(monkeypatch, algorithm, effort):
    monkeypatch.setattr(cores, "EFFORT", effort)
    for seed in range(14):
        check(seed + effort, algorithm)


def test_abandoned_leaps_keep_the_front(monkeypatch):
    monkeypatch.setattr(solver, "PLAIN_STEPS", 0)
    attempt = solver.Oracle.attempt
    monkeypatch.setattr(
        solver.Oracle,
        "attempt",
        lambda self, assumed, most, *rest: (
            None
            if most == solver.LEAP_CONFLICTS and not rest
            else attempt(self, assumed, most, *rest)
        ),
    )
    for seed in range(80):
        check(seed, "box")


def test_a_solution_that_breaks_a_clause_is_refused():
    class Careless(ps.BaseSolver):
        def find(self, box):
            return self.problem.solution([0, 1])

    model = ps.Model()
    a, b = model.bools("x", 2)
    model.add(a + b <= 1)
    model.add(a | ~b, name="needs")
    model.minimize(a)
    with pytest.raises(ps.SolverError, match="breaks constraint 'needs'"):
        ps.solve(model, backend=Careless).result()


def test_auto_picks_sat_for_clauses_but_not_beside_a_capacity_row():
    model = ps.Model()
    x = model.bools("x", 450)
    for start in range(448):
        model.add(~a | ~b for a, b in combinations(x[start : start + 3], 2))
    model.maximize(sum(x))
    assert ps.solve(model).header.backend == "sat"
    model.add(ps.dot(range(1, 451), x) <= 5000)
    assert ps.solve(model).header.backend != "sat"


@pytest.mark.parametrize("name", ["dal.opb", "ftp.mcnf", "packup-3.mcnf", "spot5.mcnf"])
def test_with_no_options_sat_gives_the_published_front(name):
    path, front = instance(f"scuttle/{name}")
    result = ps.solve(ps.load(path)).result()
    assert (result.header.backend, result.status, points(result)) == ("sat", "complete", front)
