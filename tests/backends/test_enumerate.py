"""The `enumerate` back end against brute force: single calls, pauses, and split sweeps."""

import pickle
import random
from contextlib import suppress
from itertools import combinations, pairwise, product
from math import comb, factorial, inf, log2
from operator import mul

import numpy as np
import pytest

import paretosat as ps
from paretosat.backends.enumerate import tabulation
from paretosat.backends.enumerate.costs import sweeper_for
from paretosat.backends.enumerate.limits import LARGEST_SUM
from paretosat.backends.enumerate.solver import EnumerateSolver
from paretosat.backends.enumerate.tree_size import tree_bits
from paretosat.backends.meter import OutOfWork
from paretosat.backends.offer import Request, Suitability
from paretosat.backends.sweep import Subtree
from paretosat.geometry.ray import Ray
from paretosat.lowering.lower import lower
from paretosat.lowering.problem import Linear, Problem, Product, Row
from paretosat.search.selection import offers_of
from tests.support.brute_force import PLAIN
from tests.support.contract import Contract
from tests.support.dominance import undominated
from tests.support.lowered import brute_force
from tests.support.symbolic import SYMBOLIC


class TestContract(Contract):
    solver_class = EnumerateSolver


# Domains, constraints, and an objective whose weights `w`, `v` and `t` are drawn anew each time.
KINDS = {
    "tour": (
        [(0, 4)] * 5,
        ["all_different(x)", "x[0] == 0"],
        "sum(lookup(w, x[i - 1], x[i]) for i in range(5))",
    ),
    "rooms to spare": (
        [(0, 4), (1, 4), (0, 3), (0, 4)],
        ["all_different(x)", "x[0] < x[3]"],
        "sum((i - j - 2) * lookup(w, x[i], x[j]) for i, j in pairs(4))",
    ),
    "funds": (
        [(0, 1)] * 8,
        ["sum(x) == 3"],
        "sum(w[i][j] * x[i] * x[j] for i, j in pairs(8)) + dot(v, x)",
    ),
    "two budgets": (
        [(0, 1)] * 8,
        ["sum(x[:5]) >= 2", "sum(x[5:]) <= 2", "x[0] + x[1] <= 1"],
        "sum(w[i][j] * (x[i] != x[j]) for i, j in pairs(8))",
    ),
    "seating": (
        [(0, 2)] * 6,
        ["all_of([sum(each == table for each in x) <= 2 for table in range(3)])"],
        "sum(w[i][j] * (x[i] == x[j]) for i, j in pairs(6))",
    ),
    "tardiness": (
        [(0, 3)] * 4,
        ["all_different(x)"],
        "sum(maximum([0, sum(lookup(w, x[j - 1], x[j]) for j in range(i + 1)) - lookup(v, x[i])])"
        " for i in range(4))",
    ),
    "job shop": (
        [(0, 5)] * 4,
        ["x[0] + 2 <= x[1]", "any_of([x[0] + 2 <= x[2], x[2] + 1 <= x[0]])", "x[1] != x[3]"],
        "maximum([x[i] + t[i] for i in range(4)]) * v[0] + v[1] * abs(x[2] - x[3] + x[0])",
    ),
    "products": (
        [(-2, 2), (-70, 5), (0, 2)],
        ["x[0] * x[1] + x[2] <= 40", "all_different([x[0] + x[2], x[1], 1])"],
        "t[0] * x[0] * x[1] * x[2] + t[1] * (x[1] + x[0]) * (x[1] + x[0]) + v[2] * x[2]",
    ),
    "big M": (
        [(0, 1), (0, 1), (0, 9), (0, 9)],
        ["x[2] <= 10**15 * x[0]", "x[3] - x[2] >= 3 - 10**15 * x[1]"],
        "dot(v[:4], x)",
    ),
    "defined total": (
        [(0, 2)] * 3 + [(0, 40)],
        ["x[3] == lookup([[1, 9, 4], [7, 0, 3], [8, 8, 2]], x[0], x[1]) + x[1] * x[2]"],
        "t[0] * x[3] + lookup(v, x[2])",
    ),
    "computed index": (
        [(0, 2)] * 4,
        ["implies(x[0] > x[1], x[2] + x[3] == 2)"],
        "lookup(v, x[0] + x[1] + x[2]) + lookup(v, abs(x[0] - x[3])) + lookup(x[:3], x[3]) * t[0]",
    ),
}
NUMBERS = {
    "small": lambda rng: rng.randint(-9, 9),
    "mostly zero": lambda rng: rng.choice([0, 0, 0, 1, -1]),
    "huge": lambda rng: rng.randint(-(10**15), 10**15),
    "nearly equal": lambda rng: 10**15 + rng.randint(-2, 2),
}


def case(kind, numbers="small", seed=0, objectives=2):
    """The lowered problem, and each solution's point as plain Python computes it."""
    rng, (domains, constraints, objective) = random.Random(seed), KINDS[kind]
    draw = NUMBERS[numbers]
    weights = [
        {
            "w": [[draw(rng) for _ in range(8)] for _ in range(8)],
            "v": [draw(rng) for _ in range(8)],
            "t": [rng.randint(-4, 4) for _ in range(8)],
        }
        for _ in range(objectives)
    ]
    names = {"pairs": lambda count: combinations(range(count), 2)}
    model = ps.Model()
    x = [model.integer(f"x{place}", *ends) for place, ends in enumerate(domains)]
    for text in constraints:
        model.add(eval(text, SYMBOLIC | names | {"x": x}))
    for own in weights:
        model.minimize(eval(objective, SYMBOLIC | names | own | {"x": x}))
    lowered, points = lower(model), {}
    holds = compile(f"all([{', '.join(constraints)}])", kind, "eval")
    goal = compile(objective, kind, "eval")
    for values in product(*[range(low, high + 1) for low, high in domains]):
        if eval(holds, plain := PLAIN | names | {"x": values}):
            sides = zip(lowered.scales, weights, strict=True)
            points[values] = tuple(scale.limit(eval(goal, plain | own)) for scale, own in sides)
    return lowered.problem, points


def sweep_in_pieces(problem, work):
    """Two solvers take turns on pieces that have been pickled. Gives solutions and shares."""
    sweeper, solvers = sweeper_for(problem), [EnumerateSolver(problem) for _ in range(2)]
    corner, known = np.array(sweeper.span), np.empty((0, len(sweeper.span)), np.int64)
    nodes, found, shares = [None], [], []
    while nodes:
        subtree = Subtree(corner, known, work, nodes.pop(), ways=1 + len(shares) % 3)
        sweep = solvers[len(shares) % 2].sweep_subtree(subtree)
        assert len(sweep.rest) <= subtree.ways
        assert sweep.finished == (not sweep.rest)
        nodes += pickle.loads(pickle.dumps(sweep.rest))
        known = np.concatenate([known, sweep.costs])
        found += sweeper.solutions(sweep.rows)
        shares.append(sweep.share)
    return found, shares


def check_sweep(problem, points, work):
    found, shares = sweep_in_pieces(problem, work)
    assert all(points[each.values] == each.point for each in found)
    assert len({each.point for each in found}) == len(found)
    assert undominated(each.point for each in found) == undominated(points.values())
    assert sum(shares) == pytest.approx(1)


@pytest.mark.parametrize("kind", KINDS)
def test_a_sweep_in_pieces_finds_the_front(kind):
    for seed, numbers in enumerate(NUMBERS):
        problem, points = case(kind, numbers, seed, objectives=[2, 8, 3, 2][seed])
        check_sweep(problem, points, work=0 if seed % 2 else inf)


@pytest.mark.parametrize("kind", KINDS)
def test_the_front_is_the_same_when_nothing_can_be_tabulated(kind, monkeypatch):
    monkeypatch.setattr(tabulation, "_MOST_NUMBERS", 0)
    check_sweep(*case(kind), work=1e-6)


def in_small_turns(solver, call, *arguments):
    for _ in range(5000):
        solver.meter.limit, solver.meter.spent = 1e-9, 0.0
        with suppress(OutOfWork):
            return call(*arguments)
    pytest.fail("the call starts again after each pause")


@pytest.mark.parametrize("kind", KINDS)
def test_paused_calls_go_on_to_the_right_answer(kind):
    problem, points = case(kind, seed=7)
    solver, box, front = EnumerateSolver(problem), problem.highest, undominated(points.values())
    assert in_small_turns(solver, solver.undominated, box).point in front
    best = in_small_turns(solver, solver.optimise, box, (2, 3))
    assert sum(map(mul, (2, 3), best.point)) == min(2 * a + 3 * b for a, b in front)
    ray = Ray(box, problem.lowest, (3, 2))
    nearest = in_small_turns(solver, solver.nearest, ray).point
    assert nearest in front
    assert ray.distance(nearest) == min(map(ray.distance, front))
    listed = sorted(each.values for each in solver.solutions_at(nearest))
    assert listed == [values for values, point in points.items() if point == nearest]
    while found := in_small_turns(solver, solver.find, box):
        solver.exclude(found.point)
    assert undominated(solver.excluded) == front
    assert all(points[each.values] == each.point for each in solver.meter.seen)


def test_wide_variables_are_neither_climbed_nor_started_again():
    top = 10**12 + 1
    problem = Problem(
        ((0, top),) * 2, 2, (((0, -1), (1, -1)),), (Row(((0, 5), (1, 3)), None, top),)
    )
    found, _ = sweep_in_pieces(problem, 0.05)
    assert min(each.point for each in found) == (-(top // 3),)
    problem = Problem(((0, 5000),), 1, (((0, 1),), ((0, -1),)), (Row(((0, 1),), 77, None),))
    solver = EnumerateSolver(problem)
    assert in_small_turns(solver, solver.undominated, problem.highest).point == (77, -77)


def test_rows_that_narrow_slowly_are_still_checked():
    rows = Row(((0, 1), (1, -1)), 1, None), Row(((0, -1), (1, 1)), 1, None, 2)
    problem = Problem(((0, 900), (0, 900), (0, 1)), 3, (((2, -1),),), rows)
    assert EnumerateSolver(problem).undominated((0,)).point == (0,)


def test_an_auxiliary_variable_that_propagation_leaves_open_is_branched_on():
    # Only both rows together settle the last two variables.
    rows = Row(((0, -2), (1, 1), (2, 1)), 0, 0), Row(((1, 1), (2, -1)), 0, 0)
    problem = Problem(((0, 5), (0, 9), (0, 9)), 1, (((1, 1),), ((2, -1),)), rows)
    check_sweep(problem, brute_force(problem), work=0)


class Clock:
    def poll(self):
        pass

    def load(self, work):
        return work()


def suitability(problem):
    return offers_of("enumerate", Request(problem, Clock()))[0].suitability


def test_the_largest_sums_are_exact_and_larger_ones_are_refused():
    def problem(weight):
        products = tuple(
            Product(3 + place, Linear(((a, 1),)), Linear(((b, 1),)))
            for place, (a, b) in enumerate(combinations(range(3), 2))
        )
        objectives = ((3, -weight), (4, weight - 1), (5, 1)), ((0, weight), (5, -weight))
        row = Row(((0, 1), (1, 1), (2, 1)), 1, 2)
        return Problem(((0, 1),) * 6, 3, objectives, (row,), products=products)

    largest = problem(LARGEST_SUM // 2)
    check_sweep(largest, brute_force(largest), work=inf)
    with pytest.raises(ps.UnsupportedError, match=r"2\^59"):
        suitability(problem(LARGEST_SUM // 2 + 1))


def test_a_model_whose_stack_would_not_fit_is_refused():
    with pytest.raises(ps.UnsupportedError, match="5,000 decisions is too large"):
        suitability(Problem(((0, 1),) * 5000, 5000, ((),)))


@pytest.mark.parametrize("kind", KINDS)
def test_the_estimate_is_never_below_the_number_of_solutions(kind):
    problem, points = case(kind)
    assert tree_bits(problem) >= log2(len(points)) - 1e-9


def test_the_estimate_heeds_all_different_cardinality_and_equations():
    for kind, leaves in ("tour", factorial(4)), ("funds", comb(8, 3)), ("defined total", 27):
        assert tree_bits(case(kind)[0]) == pytest.approx(log2(leaves))


def test_suitability_falls_with_size_and_leaves_separate_costs_to_native():
    def ordering(count, cost):
        model = ps.Model()
        model.add(ps.all_different(stops := model.integers("stop", count, 0, count - 1)))
        model.minimize(sum(cost(a, b) for a, b in pairwise(stops)))
        return lower(model).problem

    ranks = [suitability(ordering(count, mul)).name for count in (9, 14, 20, 40)]
    assert ranks == ["IDEAL", "FAIR", "POOR", "UNSUITED"]
    assert suitability(ordering(6, lambda a, _: a * a)) < Suitability.GOOD
    assert suitability(case("big M")[0]) == Suitability.POOR
