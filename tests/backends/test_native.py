import itertools
import pickle
import random
from types import SimpleNamespace

import numpy as np
import pytest

import paretosat as ps
from paretosat.backends.native import search, solver, table
from paretosat.backends.native.detect import detect
from paretosat.backends.native.multipliers import Lagrangian
from paretosat.backends.native.solver import NativeSolver
from paretosat.backends.sweep import Subtree
from paretosat.bnb import driver as bnb
from paretosat.kernels.simd import LANES
from paretosat.lowering.lower import lower
from tests.support.contract import Contract
from tests.support.dominance import undominated


class TestNative(Contract):
    solver_class = NativeSolver


def number(rng, scale):
    return rng.choice([0, 1, 1, 1, 1, -1]) * rng.randint(1, scale)


def knapsack(rng, objectives, scale):
    items = rng.randint(6, 11)
    costs = [[-number(rng, scale) for _ in range(items)] for _ in range(objectives)]
    rows = [[number(rng, scale) for _ in range(items)] for _ in range(rng.randint(1, 3))]
    model = ps.Model()
    take = model.bools("take", items)
    for row in rows:
        model.add(ps.dot(row, take) <= sum(row) // 2)
    for index, row in enumerate(costs):
        model.minimize(ps.dot(row, take), name=f"f{index}")
    points = [
        tuple(sum(itertools.compress(row, taken)) for row in costs)
        for taken in itertools.product((0, 1), repeat=items)
        if all(sum(itertools.compress(row, taken)) <= sum(row) // 2 for row in rows)
    ]
    return model, undominated(points)


def assignment(rng, objectives, scale):
    """With spare columns, diagonals and a budget, by chance."""
    size = rng.randint(3, 5)
    width, diagonals = size + rng.randint(0, 2), rng.random() < 0.5
    tables = [
        [[number(rng, scale) for _ in range(width)] for _ in range(size)]
        for _ in range(objectives + 1)
    ]
    budget = rng.choice([size * scale, size * scale // 4])
    model = ps.Model()
    column = model.integers("column", size, 0, width - 1)
    model.add(ps.all_different(column))
    if diagonals:
        model.add(ps.all_different([column[row] + row for row in range(size)]))
    spent, *totals = (sum(map(ps.lookup, scores, column)) for scores in tables)
    model.add(spent <= budget)
    for index, total in enumerate(totals):
        model.minimize(total, name=f"f{index}")
    points = []
    for placed in itertools.permutations(range(width), size):
        spent, *point = (sum(map(list.__getitem__, scores, placed)) for scores in tables)
        if spent <= budget and not (
            diagonals and len({c + r for r, c in enumerate(placed)}) < size
        ):
            points.append(tuple(point))
    return model, undominated(points)


@pytest.fixture(params=["as shipped", "cramped"])
def limits(request, monkeypatch):
    """Cramped, small problems take the paths of large ones: coarse tables, groups, restarts."""
    if request.param == "cramped":
        monkeypatch.setattr(table, "_NODES", 8)
        monkeypatch.setattr(solver, "_STEPS_OF_A_TABLE", 30)
        monkeypatch.setattr(solver, "_DIVE_STEPS_BY_LAYER", 1)
        monkeypatch.setattr(bnb, "_MOST_BOXES", 3)
        monkeypatch.setattr(bnb, "_FEW_BOXES", 2)
        monkeypatch.setattr(solver, "STEPS_IN_A_UNIT", 5000)
        monkeypatch.setattr(search, "STEPS_IN_A_UNIT", 5000)


@pytest.mark.usefixtures("limits")
@pytest.mark.parametrize("scale", [3, 100, 2**29, 10**15])
@pytest.mark.parametrize("make", [knapsack, assignment])
def test_fronts_match_brute_force(make, scale):
    for seed, objectives in enumerate([1, 2, 2, 3, 3, 3, 4, 4, 5, 6, 8]):
        model, front = make(random.Random(seed), objectives, scale)
        for algorithm in ("bnb", "box" if objectives < 5 else "gia"):
            run = ps.solve(model, algorithm=algorithm, backend="native", workers=1 + seed % 2)
            assert sorted(point.objectives for point in run) == front, (seed, algorithm)


def brute_force(layers, corner):
    """The front in the box, in costs."""
    picks = np.array(list(itertools.product(*map(range, layers.start, layers.start[1:]))))
    fits = (layers.coefficient[picks].sum(axis=1) <= layers.capacity).all(axis=1)
    for clique in layers.cliques:
        fits &= np.isin(picks, list(clique)).sum(axis=1) <= 1
    costs = layers.cost[picks[fits]].sum(axis=1)
    return undominated(map(tuple, costs[(costs <= corner).all(axis=1)].tolist()))


@pytest.mark.parametrize("parts", [1, 3, 20])
@pytest.mark.parametrize("make", [knapsack, assignment])
def test_workers_that_order_the_layers_differently_share_one_tree(make, parts, monkeypatch):
    monkeypatch.setattr(solver, "_DIVE_STEPS_BY_LAYER", 1)
    noise, most_pieces = np.random.default_rng(1), 0
    monkeypatch.setattr(table, "_disagreement", lambda at, _: noise.random(len(at.start) - 1))
    for seed in range(8):
        model, _ = make(random.Random(seed), 4 + seed % 3, [3, 100][seed % 2])
        workers = itertools.cycle([NativeSolver(lower(model).problem) for _ in range(3)])
        layers = next(workers).layers
        # The later runs have a box that cuts off a part of the front.
        corner = np.array(layers.span) * [5, 4][seed // 4] // 5
        nodes, known, share = [None], np.empty((0, len(corner)), np.int64), 0
        while nodes:
            sweep = next(workers).sweep_subtree(Subtree(corner, known, 1e-6, nodes.pop(), parts))
            assert sweep.finished == (not sweep.rest)
            assert len(sweep.rest) <= parts + 1
            nodes += pickle.loads(pickle.dumps(sweep.rest))
            known, share = np.vstack([known, sweep.costs]), share + sweep.share
            most_pieces = max(most_pieces, len(sweep.rest))
        assert undominated(map(tuple, known.tolist())) == brute_force(layers, corner)
        assert share == pytest.approx(1)
    assert most_pieces > parts / 2


@pytest.mark.parametrize("objectives", [1, 2, 3, 5])
def test_dominance_between_nodes_keeps_every_point_where_items_tie(objectives):
    for seed in range(6):
        rng, model = random.Random(seed), ps.Model()
        weights, *costs = ([rng.randint(1, 4) for _ in range(16)] for _ in range(objectives + 1))
        take = model.bools("take", 16)
        model.add(ps.dot(weights, take) >= 20)
        for row in costs:
            model.minimize(ps.dot(row, take))
        taken = np.arange(1 << 16)[:, None] >> np.arange(16) & 1
        points = np.unique(taken[taken @ weights >= 20] @ np.transpose(costs), axis=0)
        run = ps.solve(model, backend="native", workers=1)
        expected = []
        while len(points):
            expected.append(tuple(points[0].tolist()))
            points = points[(points < points[0]).any(axis=1)]
        assert sorted(point.objectives for point in run) == expected


@pytest.mark.parametrize("capacity", [3, 200, 700, 5000])
def test_the_multiplier_of_one_row_gives_the_bound_of_the_fractional_knapsack(capacity):
    rng = random.Random(capacity)
    weights, profits = np.array([[rng.randint(1, 100) for _ in range(20)] for _ in range(2)])
    lagrangian = Lagrangian(
        SimpleNamespace(
            layer=np.arange(40) // 2,
            start=np.arange(0, 41, 2),
            cliques=[],
            coefficient=np.kron(weights, [0, 1])[:, None],
            capacity=np.array([capacity]),
        )
    )
    multiplier = lagrangian.multipliers(np.kron(profits, [1.0, 0])[:, None] * np.ones(LANES))[0, 0]

    def bound(price):
        return np.minimum(profits, price * weights).sum() - price * capacity

    assert bound(multiplier) == pytest.approx(max(map(bound, [0, *profits / weights])), rel=1e-3)


def layers_of(model):
    return detect(lower(model).problem)


def test_queens_written_as_shuffled_pairs_are_an_assignment_with_whole_diagonals():
    size, rng = 7, random.Random(1)
    squares = list(itertools.product(range(size), repeat=2))
    rng.shuffle(squares)
    model = ps.Model()
    queen = {square: model.bool(f"q{square[0]}{square[1]}") for square in squares}
    for (a, b), (c, d) in itertools.combinations(squares, 2):
        if a == c or b == d or abs(a - c) == abs(b - d):
            model.add(queen[a, b] + queen[c, d] <= 1)
    for row in range(size):
        model.add(sum(queen[row, column] for column in range(size)) >= 1)
    model.minimize(sum(rng.randint(0, 9) * each for each in queen.values()), name="cost")
    layers = layers_of(model)
    assert len(layers.start) - 1 == size
    assert sorted(set(layers.column)) == list(range(size))
    assert len(layers.capacity) == 0


def test_a_total_named_by_an_equation_is_not_branched_on():
    model = ps.Model()
    take, total = model.bools("take", 40), model.integer("total", 0, 500)
    model.add(total == ps.dot(range(1, 41), take))
    model.maximize(total, name="total")
    model.minimize(sum(take), name="items")
    layers = layers_of(model)
    assert (len(layers.start) - 1, len(layers.capacity)) == (40, 1)
    # The k largest items, until 500 can be reached exactly.
    expected = [(min(500, sum(range(41 - k, 41))), k) for k in range(17)]
    points = ps.solve(model).result().points
    assert sorted(point.objectives for point in points) == expected
    assert all(point.solution["total"] == point.objectives[0] for point in points)


def test_numbers_past_the_kernels_are_refused_by_name_and_auto_goes_elsewhere():
    model = ps.Model()
    x, y = model.bools("x", 2)
    model.minimize(2**70 * x - y, name="f")
    with pytest.raises(ps.UnsupportedError, match="native"):
        ps.solve(model, backend="native").result()
    assert [point.objectives for point in ps.solve(model)] == [(-1,)]


def portfolio():
    rng, model = random.Random(1), ps.Model()
    take = model.bools("take", 60)
    cost, staff, *values = (ps.dot([rng.randint(1, 100) for _ in take], take) for _ in range(4))
    for value in values:
        model.maximize(value)
    return model, take, cost, staff


@pytest.mark.parametrize(
    "rules",
    [
        lambda take, cost: [cost >= 1501],
        lambda take, cost: [sum(take[1:5]) >= 3, sum(take[1:6]) <= 2],
    ],
)
def test_auto_sees_that_rows_contradict_each_other(rules):
    model, take, cost, _ = portfolio()
    for rule in [cost <= 1500, *rules(take, cost)]:
        model.add(rule)
    assert ps.solve(model, time_limit=30).result().status == "infeasible"


def test_an_integer_that_loosens_a_row_is_no_switch():
    model, _, cost, staff = portfolio()
    model.add(cost <= 1500)
    model.add(staff <= 300 * model.integer("teams", 0, 15))
    assert ps.solve(model).header.backend == "native"


@pytest.mark.parametrize(("most", "rows", "first"), [(15, 2, True), (63, 1, True), (63, 2, False)])
def test_digits_go_first_only_under_a_single_row(most, rows, first):
    model = ps.Model()
    amounts = model.integers("amount", 12, 0, most)
    for row in range(rows):
        model.add(ps.dot([3 + (5 + row) * at % 17 for at in range(12)], amounts) <= 40 * most)
    model.maximize(ps.dot(range(1, 13), amounts))
    model.maximize(sum(amounts))
    assert (ps.solve(model).header.backend == "native") == first
