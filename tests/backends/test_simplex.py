"""The simplex back end against brute force, with sound tableaux and with corrupted ones."""

import random
from itertools import product

import numpy as np
import pytest

from paretosat.backends.meter import OutOfWork
from paretosat.backends.simplex import root, scaling, search, stack, strengthening
from paretosat.backends.simplex.limits import checked_program
from paretosat.backends.simplex.solver import SimplexSolver
from paretosat.backends.simplex.warm import warm
from paretosat.backends.sweep import BoxGroup
from paretosat.errors import UnsupportedError
from paretosat.geometry.ray import Ray
from paretosat.kernels.search_region import SearchRegion
from paretosat.lowering.builder import never_stop
from paretosat.lowering.problem import Problem, Row
from tests.support.contract import Contract, check_against_brute_force
from tests.support.dominance import undominated
from tests.support.lowered import brute_force

NUMBERS = {
    "small": lambda rng: rng.randint(-9, 9),
    "degenerate": lambda rng: rng.choice([0, 1, 1, -1]),
    "nearly equal": lambda rng: rng.choice([1, -1]) * (10**12 + rng.randint(-3, 3)),
    "mixed": lambda rng: rng.randint(-9, 9) * 10 ** rng.choice([0, 0, 6, 13]),
    "wide": lambda rng: rng.randint(-(10**30), 10**30),
    "wide and nearly equal": lambda rng: rng.choice([1, -1]) * (10**400 + rng.randint(-3, 3)),
}


@pytest.fixture(autouse=True, scope="module")
def compiled():
    warm()


class TestContract(Contract):
    solver_class = SimplexSolver


def linear_problem(rng, number, size=8):
    bounds = tuple(rng.choice([(0, 1)] * 4 + [(-1, 2)]) for _ in range(size))
    inside = [rng.randint(*ends) for ends in bounds]

    def terms():
        return tuple((v, c) for v in range(size) if rng.random() < 0.8 and (c := number(rng)))

    def row():
        chosen = terms()
        total, room = sum(c * inside[v] for v, c in chosen), abs(number(rng))
        low, high = rng.choice([(None, total), (total - room, None), (total - room, total + 1)])
        switch = rng.choice([None, None, *(v for v in range(size) if bounds[v] == (0, 1))][:3])
        return Row(chosen, low, high, switch)

    objectives = tuple(terms() for _ in range(rng.randint(2, 4)))
    return Problem(bounds, size, objectives, tuple(row() for _ in range(rng.randint(1, 4))))


def front_by_exclusion(solver):
    points = []
    while found := solver.find(solver.problem.highest):
        points.append(found.point)
        solver.exclude(found.point)
    return undominated(points)


def front_by_sweeps(solver, work=1.0, points=1000):
    problem, first_work = solver.problem, work
    region = SearchRegion([b - a for a, b in zip(problem.lowest, problem.highest, strict=True)])
    while len(corners := region.corners(0)):
        sweep = solver.sweep(BoxGroup(0, corners, points, work))
        region.add(sweep.costs)
        if sweep.finished:
            break
        region.close_inside(sweep.empty)
        work = first_work if len(sweep.empty) or sweep else 2 * work + 1e-6  # as bnb does
    return undominated(map(tuple, (region.known + problem.lowest).tolist()))


@pytest.mark.parametrize("kind", NUMBERS)
def test_fronts_agree_with_brute_force(kind):
    for seed in range(12):
        problem = linear_problem(random.Random(seed), NUMBERS[kind])
        front = undominated(brute_force(problem).values())
        assert front_by_exclusion(SimplexSolver(problem)) == front
        if "wide" not in kind:
            assert front_by_sweeps(SimplexSolver(problem)) == front


def test_every_call_takes_numbers_past_64_bits():
    for seed in range(25):
        check_against_brute_force(SimplexSolver, seed, 10**25)


@pytest.mark.parametrize("damage", [1e-7, 1e-2, 10.0, 1e200, np.nan])
def test_a_corrupted_tableau_loses_no_point(damage, monkeypatch):
    start, noise = search.BoxSearch.start, np.random.default_rng(0)

    def corrupting(self, *arguments, **options):
        start(self, *arguments, **options)
        hit = noise.random(self.tableau.shape) < 0.3
        with np.errstate(all="ignore"):
            self.tableau[hit] += damage * noise.normal(size=hit.sum())

    monkeypatch.setattr(search.BoxSearch, "start", corrupting)
    for seed in range(8):
        problem = linear_problem(random.Random(seed), NUMBERS["small"], 7)
        front = undominated(brute_force(problem).values())
        assert front_by_sweeps(SimplexSolver(problem)) == front
        if damage != 1e200 or len(front) < 10:  # with overflow, a long front takes seconds
            assert front_by_exclusion(SimplexSolver(problem)) == front


def test_a_search_with_no_room_for_copies_loses_no_point(monkeypatch):
    monkeypatch.setattr(stack, "_COPYING_LIMIT", 0)
    monkeypatch.setattr(stack, "_SHRINKING_LIMIT", 0)
    for seed in range(8):
        problem = linear_problem(random.Random(seed), NUMBERS["small"])
        assert front_by_sweeps(SimplexSolver(problem)) == undominated(brute_force(problem).values())


def test_sweeps_that_are_cut_short_go_on_where_they_were(monkeypatch):
    monkeypatch.setattr(root, "_STEPS_BETWEEN_POLLS", 500)
    for seed in range(6):
        problem = linear_problem(random.Random(seed), NUMBERS["small"], 7)
        front = undominated(brute_force(problem).values())
        assert front_by_sweeps(SimplexSolver(problem), work=0.0, points=1) == front


def test_sweeps_that_take_on_cuts_lose_no_point(monkeypatch):
    monkeypatch.setattr(strengthening, "_FIRST_WORK", 0)
    monkeypatch.setattr(strengthening, "_MOST_WORK_WITH_CUTS", 100)
    with_cuts = 0
    for seed in range(10):
        problem = linear_problem(random.Random(seed), NUMBERS["small"], 9)
        solver = SimplexSolver(problem)
        assert front_by_sweeps(solver, points=3) == undominated(brute_force(problem).values())
        with_cuts += solver._sweep.search.scaled is not solver._scaled
    assert with_cuts


def test_a_call_that_is_cut_short_goes_on_where_it_was(monkeypatch):
    monkeypatch.setattr(root, "_STEPS_BETWEEN_POLLS", 500)
    problem = linear_problem(random.Random(1), NUMBERS["small"])
    solver, found, tries = SimplexSolver(problem), None, 0
    solver.meter.limit = 0
    while not found:
        try:
            found = solver.undominated(problem.highest)
        except OutOfWork:
            tries += 1
    assert tries > 3
    assert found.point in undominated(brute_force(problem).values())


@pytest.mark.parametrize("kind", ["small", "wide"])
def test_nearest_is_on_the_front_at_the_least_distance(kind):
    for seed in range(12):
        rng = random.Random(seed)
        problem = linear_problem(rng, NUMBERS[kind], 7)
        front = undominated(brute_force(problem).values())
        step = tuple(rng.choice([1, 7, 1000]) for _ in problem.objectives)
        ray = Ray(problem.highest, problem.lowest, step)
        found = SimplexSolver(problem).nearest(ray)
        assert found.point in front
        assert ray.distance(found.point) == min(map(ray.distance, front))


def test_nearest_on_a_long_table_takes_little_work():
    rng, items = random.Random(0), range(8000)
    value, risk, cost = (tuple((v, rng.randint(1, top)) for v in items) for top in (100, 50, 200))
    goals = tuple((v, -worth) for v, worth in value), risk
    problem = Problem(((0, 1),) * len(items), len(items), goals, (Row(cost, None, 5000),))
    solver = SimplexSolver(problem)
    solver.meter.limit = 0.5
    least = solver.optimise(problem.highest, (1, 0)).point
    ray = Ray(problem.highest, (least[0], 0), (-least[0], least[1]))
    assert ray.distance(solver.nearest(ray).point) < 0.5  # the front bulges past its chord


def test_nodes_that_are_rescaled_lose_no_solution(monkeypatch):
    monkeypatch.setattr(search, "_PATIENCE", 0)
    monkeypatch.setattr(scaling, "_COLUMN_BITS", 1)
    for seed in range(8):
        problem = linear_problem(random.Random(seed), NUMBERS["mixed"], 7)
        assert front_by_sweeps(SimplexSolver(problem)) == undominated(brute_force(problem).values())
        check_against_brute_force(SimplexSolver, seed, 10**10)


@pytest.mark.parametrize("seed", range(10))
def test_columns_of_a_trillion_values_behind_switches(seed):
    """Each amount is 0 unless its switch is on, and the dearer one is used only if it must be."""
    rng = random.Random(seed)
    limits = [rng.randint(4 * 10**11, 10**12) for _ in range(3)]
    prices, fees = rng.sample(range(1, 20), 3), rng.sample(range(1, 20), 3)
    demand = rng.randint(10**11, 12 * 10**11)
    rows = [Row(((v, 1), (v + 3, -limits[v])), None, 0) for v in range(3)]
    rows.append(Row(((0, 1), (1, 1), (2, 1)), demand, None))
    objectives = tuple(enumerate(prices)), tuple(enumerate(fees, 3))
    problem = Problem(((0, 10**12),) * 3 + ((0, 1),) * 3, 6, objectives, tuple(rows))
    points = []
    for switches in product((0, 1), repeat=3):
        left, cost = demand, 0
        for price, limit, on in sorted(zip(prices, limits, switches, strict=True)):
            left, cost = left - (amount := min(left, limit * on)), cost + price * amount
        if not left:
            points.append((cost, sum(fee * on for fee, on in zip(fees, switches, strict=True))))
    assert front_by_sweeps(SimplexSolver(problem)) == undominated(points)
    assert front_by_exclusion(SimplexSolver(problem)) == undominated(points)


def test_terms_far_below_the_precision_of_floats_are_not_tried_one_by_one():
    """The switch must be on. Half of the items must be taken, and the cheap half is best."""
    items = tuple((v, v) for v in range(2, 42))
    rows = (
        Row(((0, 2), (1, -1), (2, 1)), 2 - 10**9, None),
        Row(tuple((v, 1) for v, _ in items), 20, None),
        Row(((0, 5), (1, 1)), 10**9 + 4, None),
    )
    goal = ((0, 10**30), (1, 3), *items)
    problem = Problem(((0, 1), (0, 10**9), *[(0, 1)] * 40), 42, (goal,), rows)
    best = SimplexSolver(problem).undominated(problem.highest)
    assert best.point == (10**30 + 3 * (10**9 - 1) + sum(range(2, 22)),)


def test_what_floats_or_a_dense_tableau_cannot_hold_is_refused():
    row = Row(((0, 2), (1, 3)), None, 2**61 + 1)
    vast = Problem(((0, 2**60),) * 2, 2, (((0, -1),), ((1, -1),)), (row,))
    with pytest.raises(UnsupportedError, match="values"):
        checked_program(vast, never_stop)
    rows = tuple(Row(((v, 1), (v + 1, 1)), 1, None) for v in range(20_000))
    with pytest.raises(UnsupportedError, match="20,000 rows"):
        checked_program(Problem(((0, 1),) * 20_001, 20_001, (((0, 1),),), rows), never_stop)
