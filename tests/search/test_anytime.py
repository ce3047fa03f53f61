"""Early points, the gap, and the one best point."""

import itertools
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from operator import le

import moocore
import numpy as np
import pytest

import paretosat as ps
from paretosat.archive import Archive
from paretosat.geometry.ray import Ray
from paretosat.lowering.problem import Solution
from paretosat.search import anytime
from paretosat.search.gap import Gap
from paretosat.workers.budget import Budget
from tests.support.dominance import undominated
from tests.support.known import instance
from tests.support.slow import slow_down

BACKENDS = ["sat", "cpsat", "native"]


def knapsack(seed, items=9, objectives=3):
    """A model in mixed senses and units, its objectives' signs as gains, and its front."""
    rng = random.Random(seed)
    signs = [1, -1, 1, 1, -1, 1][:objectives]
    rows = [[Decimal(rng.randint(-2, 30)) / 10**j for _ in range(items)] for j in range(objectives)]
    weights = [rng.randint(1, 9) for _ in range(items)]
    model = ps.Model()
    take = model.bools("take", items)
    model.add(ps.dot(weights, take) <= sum(weights) // 2)
    for index, (sign, row) in enumerate(zip(signs, rows, strict=True)):
        (model.maximize if sign > 0 else model.minimize)(ps.dot(row, take) + 7, name=f"f{index}")
    gains = {
        tuple(s * (sum(itertools.compress(row, taken)) + 7) for s, row in zip(signs, rows))  # noqa: B905
        for taken in itertools.product((0, 1), repeat=items)
        if sum(itertools.compress(weights, taken)) <= sum(weights) // 2
    }
    return model, signs, undominated(gains, [-1] * objectives)[::-1]


def gains(result, signs):
    return [tuple(s * v for s, v in zip(signs, p.objectives, strict=True)) for p in result.points]


def true_gap(given, front):
    given, front = np.array(given, float), np.array(front, float)
    ranges = np.maximum(1e-12, np.ptp(given, axis=0))
    nearest = np.full(len(front), np.inf)
    for point in given:
        nearest = np.minimum(nearest, ((front - point) / ranges).max(axis=1))
    return min(1, nearest.max())


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("algorithm", ["auto", "tpa", "box", "aem", "gia"])
def test_a_stopped_run_reports_a_gap_that_holds(algorithm, backend):
    model, signs, front = knapsack(1, items=8)
    for most in 1, 5, len(front) - 2:
        result = ps.solve(model, algorithm=algorithm, backend=backend, max_points=most).result()
        given = gains(result, signs)
        assert len(set(given)) == most and set(given) <= set(front)
        assert true_gap(given, front) <= result.gap + 1e-9
    # A gap of 1 holds for any points. Only gia proves no box empty, and so can claim no less.
    assert result.gap < 1 or algorithm == "gia"


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_run_that_stops_at_its_gap_is_within_it(backend, monkeypatch):
    monkeypatch.setattr(anytime, "_FIRST_POINTS", 2)
    for seed, target in itertools.product(range(4), (0.1, 0.3, 0.6)):
        model, signs, front = knapsack(seed, items=8)
        result = ps.solve(model, backend=backend, gap=target, workers=1).result()
        assert true_gap(gains(result, signs), front) <= result.gap + 1e-9 <= target + 2e-6


def gap_of(points, target=None):
    archive = Archive((0, 0), (100, 100))
    for point in points:
        archive.add_point(Solution(point, ()))
    return Gap(archive, Budget(None), target), archive


def test_the_gap_is_rounded_up():
    gap, _ = gap_of([(0, 0)])
    gap.narrow(Fraction(1, 3))
    assert gap.value == 0.333334


def test_the_gap_is_a_share_of_the_range_of_the_given_points_and_not_of_the_front():
    """The missing point is better by 10, where the given ones span 20 and the front spans 60."""
    given = [(10, 20), (30, 0)]
    gap, archive = gap_of(given)
    next(anytime.farthest_first([Solution((0, 60), ())], archive, gap, Budget(None)))
    assert gap.value >= 10 / 20


@pytest.mark.parametrize("first_points", [2, 100])
@pytest.mark.parametrize("objectives", [1, 2, 3, 5, 6])
@pytest.mark.parametrize("limit", [{"time_limit": 600}, {"max_points": 10**6}, {"gap": 1e-9}])
def test_limits_that_are_not_reached_lose_no_point(limit, objectives, first_points, monkeypatch):
    monkeypatch.setattr(anytime, "_FIRST_POINTS", first_points)
    model, signs, front = knapsack(
        objectives, items=9 if objectives < 5 else 5, objectives=objectives
    )
    for backend in "native", "sat":
        result = ps.solve(model, backend=backend, **limit).result()
        assert sorted(gains(result, signs)) == sorted(front)
        assert result.status == "complete" or (result.reason, "gap" in limit) == ("gap", True)


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_spread_beside_a_long_run_repeats_no_point(backend, monkeypatch, caplog):
    slow_down(monkeypatch, 10)
    caplog.set_level("DEBUG", "paretosat")
    model, signs, front = knapsack(4, items=8)
    result = ps.solve(model, backend=backend).result()
    assert (result.status, result.gap) == ("complete", 0)
    assert "the early cover" in caplog.text
    assert sorted(gains(result, signs)) == sorted(front)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("mobkp/random-200x2.json", {"gap": 0.01}),
        ("mobkp/random-50x3.json", {"gap": 0.1}),
        ("mobkp/random-50x3.json", {"gap": 0.02}),
        ("mobkp/random-100x2.json", {"gap": 0.05, "algorithm": "tpa"}),
        ("paper/rooks-10x3.json", {"gap": 0.2, "backend": "cpsat"}),
    ],
)
def test_a_gap_stops_the_run_short_and_holds_against_the_known_front(name, options):
    path, front = instance(name)
    result = ps.solve(ps.load(path), **options).result()
    assert (result.status, result.reason) == ("stopped", "gap")
    assert len(result.points) < len(front) / 2
    assert true_gap([p.objectives for p in result], front) <= result.gap <= options["gap"] + 1e-6


def test_the_gap_is_saved_and_verified(tmp_path):
    model, signs, front = knapsack(2, items=11)
    result = ps.solve(model, gap=0.3, output=tmp_path / "run.jsonl").result()
    assert ps.read_result(tmp_path / "run.jsonl").gap == result.gap
    assert ps.verify(model, tmp_path / "run.jsonl")
    boast = replace(result, gap=0.9 * true_gap(gains(result, signs), front))
    assert "more than the gap" in ps.verify(model, boast).message
    resumed = ps.solve(model, output=tmp_path / "run.jsonl", resume=True).result()
    assert sorted(gains(resumed, signs)) == sorted(front)


@pytest.mark.parametrize("name", ["mobkp/random-100x3.json", "tamby/tamby-100x3.json"])
def test_fifty_points_hold_nine_tenths_of_the_hypervolume(name):
    path, front = instance(name)
    points = [point.objectives for point in ps.solve(ps.load(path), max_points=50, workers=1)]
    reference = np.min(front, axis=0) - 1
    part, whole = (
        moocore.hypervolume(np.array(each), ref=reference, maximise=True)
        for each in (points, front)
    )
    assert part >= 0.9 * whole


@pytest.mark.parametrize("backend", BACKENDS)
def test_weights_and_orders_go_straight_to_the_best_point_of_the_front(backend):
    for seed, weights in enumerate(["2,1,1", "0,1,0", "0.5,0,300", "1,10,100"]):
        model, signs, front = knapsack(seed, items=7)

        def score(point, weights=weights):
            return sum(Decimal(w) * v for w, v in zip(weights.split(","), point, strict=True))

        result = ps.solve(model, weights=weights, backend=backend, max_points=1).result()
        (point,) = gains(result, signs)
        assert result.status == "complete"
        assert point in front and score(point) == max(map(score, front))
        assert ps.verify(model, result)
        result = ps.solve(model, order="f2,f0", backend=backend).result()
        assert gains(result, signs) == [max(front, key=lambda p: (p[2], p[0], p[1]))]
        assert ps.verify(model, result)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"gap": 5}, "such as 0.01"),
        ({"gap": 0.1, "algorithm": "oia"}, "no gap"),
        ({"weights": "1,1,1", "order": "f0"}, "not both"),
        ({"order": "f0", "gap": 0.1}, "one point"),
    ],
)
def test_options_that_clash_are_refused(options, cause):
    with pytest.raises(ps.InputError, match=cause):
        ps.solve(knapsack(0, items=3)[0], **options)


def test_bisection_finds_the_least_tchebycheff_distance():
    rng = random.Random(0)
    for _ in range(300):
        points = [tuple(rng.randint(0, 40) for _ in range(3)) for _ in range(12)]
        box, step = (tuple(rng.randint(low, 40) for _ in range(3)) for low in (15, 1))
        ray = Ray(box, (-2, 0, 3), step)

        def inside(box, points=points):
            return [p for p in points if all(map(le, p, box))]

        def distance(point, step=step):
            return max(map(Fraction, (point[0] + 2, point[1], point[2] - 3), step))

        found = ray.bisect((0, 0, 0), lambda b: Solution(min(inside(b)), ()) if inside(b) else None)
        assert (found and distance(found.point)) == min(map(distance, inside(box)), default=None)


@pytest.mark.parametrize("power", [2, 4])
def test_the_cover_of_a_dense_front_goes_on_past_a_round_that_adds_nothing(power):
    """Sixty points that are spread along a curve of 400 leave a gap of about 1%."""
    model = ps.Model()
    x = model.integer("x", 0, 399)
    model.maximize(x)
    model.minimize(ps.lookup([value**power for value in range(400)], x))
    # With a time limit, the cover does not race the driver, and gives all the points.
    run = ps.solve(model, backend="enumerate", max_points=60, time_limit=600, workers=1)
    assert run.result().gap < 0.03
