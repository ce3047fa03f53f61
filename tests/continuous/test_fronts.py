"""Fronts of models with continuous variables, against a reference in exact fractions."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import paretosat as ps
from tests.support.known import instance
from tests.support.pieces import SHARES, assert_is_front, beyond, pieces_of, ranges_of, samples
from tests.support.polygons import Case, front, random_case
from tests.support.slow import slow_down


@pytest.mark.parametrize(("backend", "workers"), [("simplex", 1), ("highs", 1), ("auto", 3)])
def test_random_fronts_match_piece_for_piece(backend, workers, seeds=range(30)):
    for seed in seeds:
        case = random_case(seed)
        assert_is_front(ps.solve(case.model(), backend=backend, workers=workers).result(), case)


def test_a_chain_may_begin_with_an_upright_edge():
    case = Case(
        [([2, -1, 2, 0], 3), ([-2, 0, 2, -1], 4), ([1, -1, 0, 1], 1)],
        [[-2, 2, 0, -2, 0], [1, -3, 1, 3, 1]],
        [-1, 1],
    )
    assert_is_front(ps.solve(case.model(), backend="highs", workers=1).result(), case)


def test_a_bound_cuts_the_front(seeds=range(40, 60)):
    for seed in seeds:
        case = random_case(seed)
        if whole := front(case):
            limit = Fraction(round((whole[0][0] + whole[-1][2]) * 2), 4)
            sign = case.signs[0]
            bound = f"f0 {'<=' if sign > 0 else '>='} {float(sign * limit)}"
            assert_is_front(ps.solve(case.model(), bound=bound, workers=1).result(), case, limit)


@pytest.mark.parametrize("tolerance", [0.2, 0.02])
def test_a_coarse_tolerance_holds_both_ways(tolerance, seeds=range(60, 80)):
    for seed in seeds:
        case = random_case(seed)
        if expected := front(case):
            result = ps.solve(case.model(), tolerance=tolerance, workers=1).result()
            given, ranges = pieces_of(result, case.signs), ranges_of(expected)
            assert beyond(samples(expected), given, ranges).max() <= tolerance
            assert beyond(samples(given), expected, ranges).min() >= -tolerance


@pytest.mark.parametrize("limit", [{"gap": 0.05}, {"max_points": 2}, {"max_points": 7}])
def test_a_stopped_run_has_points_of_the_front_and_a_true_gap(limit, monkeypatch, seeds=range(20)):
    slow_down(monkeypatch, 0.01)
    for seed in seeds:
        case = random_case(seed)
        expected, result = front(case), ps.solve(case.model(), workers=1, **limit).result()
        if expected and result.tolerance:
            given, ranges = pieces_of(result, case.signs), ranges_of(expected)
            assert len(given) <= limit.get("max_points", 100)
            assert beyond(samples(expected), given, ranges).max() <= result.gap + 1e-9
            assert beyond(samples(given), expected, ranges).min() >= -1e-6
            assert result.gap <= limit.get("gap", 1)


def test_what_highs_does_for_large_models_holds_on_small_ones(monkeypatch, seeds=range(100, 130)):
    """It restores earlier bases, and adds and drops the rows of the box."""
    monkeypatch.setattr("paretosat.backends.highs.engine.MANY_ENTRIES", 0)
    slow_down(monkeypatch, 0.01)
    for seed in seeds:
        case = random_case(seed)
        assert_is_front(ps.solve(case.model(), backend="highs", workers=1).result(), case)
        result = ps.solve(case.model(), backend="highs", workers=1, gap=0.05).result()
        if expected := front(case):
            given, ranges = pieces_of(result, case.signs), ranges_of(expected)
            assert beyond(samples(expected), given, ranges).max() <= (result.gap or 0) + 1e-6
            assert beyond(samples(given), expected, ranges).min() >= -1e-6


def test_three_objectives_give_undominated_points_to_a_true_gap(seeds=range(12)):
    for seed in seeds:
        case = random_case(seed, objectives=3)
        result = ps.solve(case.model(), gap=0.1, workers=1).result()
        polygons = [np.array(sorted(each), float) for each in case.polygons() if each]
        if not polygons or not result.tolerance:
            continue
        pairs = [pair for each in polygons for pair in combinations([*each, each.mean(axis=0)], 2)]
        solutions = np.concatenate([(1 - SHARES) * a + SHARES * b for a, b in pairs])
        corners = [point for each in case.polygons() for point in each]
        optima = np.array([min(corners, key=lambda p: (p[k], p)) for k in range(3)], float)
        ranges = np.ptp(optima, axis=0)
        ranges = np.where(ranges > 0, ranges, np.maximum(1, abs(optima[0])))
        given = np.array([case.minimised(point) for point in result])
        excess = (given[:, None] - solutions[None]) / ranges
        assert result.reason in ("gap", None)
        assert excess.max(axis=2).min(axis=0).max() <= result.gap + 1e-9 <= 0.1 + 1e-9
        assert not ((excess >= -1e-12).all(axis=2) & (excess > 1e-5).any(axis=2)).any()


def test_weights_and_an_order_give_the_best_point(seeds=range(15)):
    for seed in seeds:
        case = random_case(seed)
        if corners := [point for each in case.polygons() for point in each]:
            model, last = case.model(), min(corners, key=lambda point: point[::-1])
            for preference in ({"order": "f1"}, {"weights": [0, 1]}):
                [point] = ps.solve(model, **preference)
                assert case.minimised(point) == pytest.approx(last, abs=1e-7)
            [point] = ps.solve(model, weights=[2, 3])
            least = min(2 * x + 3 * y for x, y in corners)
            assert np.dot(case.minimised(point), [2, 3]) == pytest.approx(least, abs=1e-7)


@pytest.mark.parametrize(
    "name",
    [
        "pumps",
        "mixed/bomip-20x2",
        "mixed/bomip-40x2",
        "mixed/bomip-80x2",
        "mixed/mixedfacility-16x2",
    ],
)
def test_a_file_gives_its_known_front(name):
    path, pieces = instance(f"{name}.lp")
    known = np.array(pieces, float).tolist()
    result = ps.solve(ps.load(path), backend="simplex").result()
    given, ranges = pieces_of(result, (1, 1)), ranges_of(known)
    assert result.status == "complete"
    assert beyond(samples(known)[::10], given, ranges).max() <= 1e-6
    assert beyond(samples(given)[::10], known, ranges).max() <= 1e-4
