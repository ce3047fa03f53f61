"""The gap of the candidates is never too small, whenever a run is stopped."""

from itertools import product
from random import Random

import numpy as np
import pytest

import paretosat as ps
from paretosat.backends.cpsat.solver import CpSatSolver, StockSolver
from paretosat.backends.meter import OutOfWork
from paretosat.geometry.depths import FAR, Floor, deepest
from paretosat.lowering.lower import lower
from tests.support import brute_force, cases, polygons
from tests.support.dominance import undominated
from tests.support.finders import assert_true_of, finders_first
from tests.support.knapsacks import Knapsack
from tests.support.symbolic import build


@pytest.fixture(autouse=True)
def _no_finder_fails(caplog):
    yield
    assert not [each for each in caplog.get_records("call") if "failed" in each.getMessage()]


def watch(monkeypatch, model, front, signs, steps, **options):
    """Checks the run before each step of the finders and the drivers. Gives the gaps."""
    points, gaps = [], []

    def check(_):
        assert_true_of(front, signs, points, run)
        gaps.append(run.candidate_gap)

    finders_first(monkeypatch, steps, check)
    run = ps.solve(model, workers=1, **options)
    for point in run:
        points.append(point)
        check(None)
    assert sorted(point.objectives for point in points) == sorted(front)
    return [gap for gap in gaps if gap is not None]


@pytest.mark.parametrize("seed", range(25))
def test_it_holds_at_every_moment_on_models_of_every_kind(monkeypatch, seed):
    case = cases.case(Random(seed))
    signs = [1 if sense == "min" else -1 for sense, _ in case.objectives]
    bounds = [
        f"f{place + 1} {'<=' if signs[place] > 0 else '>='} {cases.as_decimal(worst)}"
        for place, worst in case.bounds.items()
    ]
    watch(monkeypatch, build(case), list(brute_force.front(case)), signs, 25, bound=bounds)


@pytest.mark.parametrize("objectives", [1, 2, 3, 4])
def test_it_holds_and_narrows_on_knapsacks(monkeypatch, objectives):
    case = Knapsack(objectives, objectives, items=12 - objectives)
    gaps = watch(monkeypatch, case.model, case.front, case.signs, 40)
    assert gaps[35] < 0.5


@pytest.mark.parametrize("seed", range(6))
def test_it_holds_of_a_linear_model_from_cpsat(monkeypatch, seed):
    from ortools.sat.python import cp_model

    random, model = Random(seed), cp_model.CpModel()
    x, top = [model.new_bool_var(f"x{at}") for at in range(7)], model.new_int_var(-9, 30, "top")
    rows = [[random.randint(-3, 6) for _ in x] for _ in range(5)]

    def dot(row, values):
        return sum(weight * value for weight, value in zip(rows[row], values, strict=True))

    a, b, c, d, e, f, g = random.sample(range(7), 7)
    model.add_bool_or(x[a], ~x[b]).only_enforce_if(x[c], ~x[d])
    model.add_bool_and(x[e], ~x[a]).only_enforce_if(x[g])
    model.add_at_most_one(x[f], ~x[c], x[e])
    model.add(dot(0, x) <= 6).only_enforce_if(~x[f])
    model.add_min_equality(top, dot(1, x), dot(2, x))
    reached = [
        (dot(3, v) - least, dot(4, v) + least)
        for v in product((0, 1), repeat=7)
        if (v[a] or not v[b] or not v[c] or v[d]) and (not v[g] or (v[e] and not v[a]))
        if v[f] + (not v[c]) + v[e] <= 1 and (v[f] or dot(0, v) <= 6)
        if (least := min(dot(1, v), dot(2, v))) >= -9
    ]
    adopted = ps.from_cpsat(model, minimize={"p": dot(3, x) - top, "q": dot(4, x) + top})
    finders_first(monkeypatch, 12, lambda step: step == 12 and run.stop())
    run = ps.solve(adopted, workers=1)
    assert run.result().bounds
    watch(monkeypatch, adopted, undominated(reached, [1, 1]), [1, 1], 12)


@pytest.mark.parametrize(("seed", "objectives"), [*product(range(10), [2]), (13, 3), (15, 3)])
def test_it_holds_with_reals(monkeypatch, seed, objectives):
    case = polygons.random_case(seed, objectives)
    corners = [np.array(list(each), float) for each in case.polygons() if each]
    mixes = np.random.default_rng(seed).dirichlet
    solutions = [at for each in corners for at in (*each, *mixes([0.3] * len(each), 30) @ each)]
    given = []

    def check(_):
        for bound in run.bounds:
            sums = np.array(solutions) @ (np.array(bound.weights) * case.signs)
            assert sums.min() >= bound.level - 1e-6
        if run.candidate_gap is not None:
            plans = np.array([case.minimised(each) for each in (*given, *run.candidates)])
            room = np.array(run.candidate_margins, float) + 0.01
            assert all((plans <= point + room).all(axis=1).any() for point in solutions)

    finders_first(monkeypatch, 15, check)
    run = ps.solve(case.model(), workers=1, backend="highs", gap=0.2 * (objectives > 2))
    for found in run:
        is_point = isinstance(found, ps.Point)
        given += [found] if is_point else map(found.at, np.linspace(0, 1, 3000))
    check(None)


@pytest.mark.parametrize("kind", [CpSatSolver, StockSolver])
def test_a_call_that_is_cut_short_leaves_a_true_floor(kind):
    random, model, floors = np.random.default_rng(1), ps.Model(), []
    needs, gains = random.integers(20, 99, (4, 18)), 3 * random.integers(20, 99, (2, 18))
    take = model.bools("take", 18)
    for row in needs:
        model.add(ps.dot(row.tolist(), take) <= int(row.sum()) // 2)
    for row in gains:
        model.maximize(ps.dot(row.tolist(), take))
    problem = lower(model).problem
    every = np.arange(2**18)[:, None] >> np.arange(18) & 1
    goals = np.array([[dict(terms)[at] for at in range(18)] for terms in problem.objectives])
    points = every[(every @ needs.T <= needs.sum(axis=1) // 2).all(axis=1)] @ goals.T
    for weights in (1, 0), (2, 2), (3, 7):
        solver = kind(problem)
        for limit in 1e-5, 1e-4, 1e-3, 2e-3, 4e-3, 8e-3:
            solver.meter.limit, solver.meter.spent = limit, 0
            try:
                solver.optimise(problem.highest, weights)
            except OutOfWork:
                continue
        floors += [each for each in solver.meter.seen if isinstance(each, Floor)]
    assert floors
    assert all(floor.level <= (points @ floor.weights).min() for floor in floors)


@pytest.mark.parametrize("objectives", [1, 2, 3, 4])
def test_the_deepest_corner_is_that_of_a_search_of_the_grid(objectives):
    random = np.random.default_rng(objectives)
    points = random.integers(0, 6, (12, objectives)).astype(float)
    weights = np.vstack([np.eye(objectives), random.dirichlet([1] * objectives, 5)])
    levels = (points @ weights.T).min(axis=0) - 1
    floors = np.column_stack([np.full(weights.shape, FAR), weights, levels])
    sides = np.array(list(product([*range(6), FAR], repeat=objectives)))
    corners = sides[~(points[None] < sides[:, None]).all(axis=2).any(axis=1)]
    expected = (corners @ weights.T - levels).min(axis=1).max()
    depths = [deepest(points, floors, steps, np.inf)[1] for steps in range(1, 14)]
    assert depths == sorted(depths, reverse=True)
    assert depths[-1] == pytest.approx(expected)


@pytest.mark.parametrize("penalty", [1e4, 1e8, 1e11, 1e14])
def test_a_penalty_hides_no_cost_from_a_bound(monkeypatch, penalty):
    random, model = np.random.default_rng(2), ps.Model()
    needs, *gains = random.integers(1, 99, (3, 12)).tolist()
    take, over = model.bools("take", 12), model.real("over", 0, 1000)
    model.add(ps.dot(needs, take) <= 300.5 + 1.1 * over)
    model.maximize(ps.dot(gains[0], take) - penalty * over)
    model.maximize(
        ps.dot(gains[1], take) - penalty * over + 0.3 * model.real("extra", 0, 1) * (1 - take[0])
    )
    every = np.array(list(product((0, 1), repeat=12)))
    points = every[every @ needs <= 300] @ np.array(gains).T
    finders_first(monkeypatch, 30, lambda step: step == 29 and run.stop())
    run = ps.solve(model, workers=1)
    result = run.result()
    assert result.tolerance and result.bounds
    for bound in result.bounds:
        assert (points @ bound.weights).min() >= bound.level - 1e-6


def test_a_candidate_with_tiny_values_keeps_to_the_bounds(monkeypatch):
    model = ps.Model()
    x, on = model.real("x", 0, 10), model.integer("on", 0, 3)
    model.add(x <= 1.7 + 2.5 * on)
    model.minimize(-1e-9 * x, "f")
    model.minimize(1e-9 * (x + on), "g")
    finders_first(monkeypatch, 20, lambda step: step == 19 and run.stop())
    run = ps.solve(model, workers=1, bound="f <= -5e-9")
    candidates = run.result().candidates
    assert candidates
    assert all(each.solution["x"] >= 5 - 1e-6 for each in candidates)


def test_measuring_gives_up_where_corners_would_be_too_many():
    points = np.random.default_rng(0).dirichlet([1] * 40, 200)
    floors = np.column_stack([np.full((40, 40), FAR), np.eye(40), np.zeros(40)])
    assert 0 < deepest(points, floors, 200, np.inf)[1] < 1
