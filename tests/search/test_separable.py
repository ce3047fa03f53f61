import itertools
import random
from dataclasses import replace
from operator import add

import pytest

import paretosat as ps
from paretosat.search import selection
from paretosat.search.scheduler import Step
from paretosat.search.separable import driver, sums
from tests.support.answers import points
from tests.support.dominance import undominated


@pytest.fixture(autouse=True)
def small_models_are_split(monkeypatch):
    ranked = selection.ranked_offers

    def never_easy(*arguments):
        return (replace(offer, easy=False) for offer in ranked(*arguments))

    monkeypatch.setattr(selection, "ranked_offers", never_easy)


def knapsack(x, rng):
    weights = [rng.randint(1, 5) for _ in x]
    return [lambda x, _: sum(w * v for w, v in zip(weights, x, strict=True)) <= sum(weights)]


def arrangement(x, rng):
    table = [rng.randint(0, 2) for _ in range(3)]
    return [
        lambda x, f: f.all_different(x),
        lambda x, f: f.lookup(table, x[0]) + x[1] * x[2] >= 1,
        lambda x, f: f.any_of([f.maximum(x[0], x[1]) == 2, x[0] <= 0]),
    ]


class Plain:
    all_different = staticmethod(lambda x: len(set(x)) == len(x))
    lookup = staticmethod(lambda table, index: table[index])
    any_of, maximum = any, max


def separate(seed, objectives, scale=9):
    """A model of three parts and a loose variable, and how many solutions reach each point."""
    rng, model = random.Random(seed), ps.Model()
    totals, counts = [0] * objectives, {(0,) * objectives: 1}
    for index, (make, size) in enumerate(
        [(knapsack, 3), (arrangement, 3), (None, 1), (knapsack, 3)]
    ):
        x = model.integers(f"x{index}", size, 0, 2)
        rules = make(x, rng) if make else []
        for rule in rules:
            model.add(rule(x, ps))
        costs = [[rng.randint(-scale, scale) for _ in x] for _ in range(objectives)]
        totals = [total + ps.dot(row, x) for total, row in zip(totals, costs, strict=True)]
        before, counts = counts, {}
        for values in itertools.product(range(3), repeat=size):
            if all(rule(values, Plain) for rule in rules):
                own = [sum(c * v for c, v in zip(row, values, strict=True)) for row in costs]
                for point, count in before.items():
                    point = tuple(map(add, point, own))
                    counts[point] = counts.get(point, 0) + count
    for total in totals:
        model.minimize(total)
    return model, {point: counts[point] for point in undominated(counts)}


@pytest.mark.parametrize("seed", [0, 2000])
@pytest.mark.parametrize(("objectives", "scale"), [(1, 9), (2, 9), (3, 9), (4, 2), (3, 10**20)])
def test_the_sum_of_the_parts_is_the_front(objectives, scale, seed, monkeypatch):
    monkeypatch.setattr(sums, "_SUMS_AT_ONCE", 50)
    model, front = separate(objectives + seed, objectives, scale)
    result = ps.solve(model).result()
    assert (result.header.algorithm, result.status) == ("separable", "complete")
    assert points(result) == list(front)


def test_bounds_and_all_solutions_hold():
    model, front = separate(1, 2, scale=2)
    middle = list(front)[len(front) // 2][0]
    result = ps.solve(model, bound=f"f1 <= {middle}", all_solutions=True).result()
    assert points(result) == [p for p, n in front.items() if p[0] <= middle for _ in range(n)]
    assert ps.verify(model, result)
    assert ps.solve(model, bound=f"f1 <= {min(front)[0] - 1}").result().status == "infeasible"


def test_one_part_without_a_solution_is_named():
    model, _ = separate(2, 2)
    model.add(sum(model.bools("y", 3)) >= 4, name="too many")
    assert ps.solve(model).result().conflict.constraints == ("too many",)


def test_slow_parts_give_proven_points_early_and_a_stopped_run_resumes(monkeypatch, tmp_path):
    model, front = separate(3, 3)
    with monkeypatch.context() as patch:
        patch.setattr(driver, "undominated_sums", lambda *_: itertools.repeat(Step(1, 0)))
        early = ps.solve(model, max_points=4, time_limit=60, output=tmp_path / "a.jsonl").result()
    assert len(set(points(early)) & set(front)) == 4
    assert points(ps.solve(model, output=tmp_path / "a.jsonl", resume=True).result()) == list(front)


def test_one_worker_gives_the_same_points_under_a_limit_on_a_slow_machine(monkeypatch):
    model, _ = separate(3, 3)
    runs = []
    for tick in 0, 1:
        clock = itertools.count(0, tick)
        monkeypatch.setattr("paretosat.workers.budget.perf_counter", clock.__next__)
        runs.append(ps.solve(model, max_points=8, workers=1).result())
    assert (runs[0].header.algorithm, len(runs[0])) == ("separable", 8)
    assert runs[0].points == runs[1].points


def test_a_gap_is_proven():
    model, front = separate(4, 3)
    result = ps.solve(model, gap=0.2).result()
    assert result.reason == "gap" and len(result.points) < len(front)
    assert ps.verify(model, result)
