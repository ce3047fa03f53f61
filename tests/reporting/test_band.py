"""The band of a stopped run, and its candidates in a figure."""

import random
from dataclasses import replace
from itertools import product

import pytest

import paretosat as ps
from paretosat.reporting.axes import axes_of
from paretosat.reporting.band import band_of
from tests.support.results import heat, stopped


def covers(band, x, y):
    corners = list(zip(band["x"], band["y"], strict=True))
    edges = zip(corners, corners[1:] + corners[:1], strict=True)
    crossed = (
        (ax > x) != (bx > x) and y < ay + (by - ay) * (x - ax) / (bx - ax)
        for (ax, ay), (bx, by) in edges
    )
    return sum(crossed) % 2 == 1


@pytest.mark.parametrize("seed", range(12))
def test_the_band_is_what_no_plan_dominates_and_nothing_rules_out(seed):
    rng = random.Random(seed)
    signs, offset = [rng.choice([1, -1]) for _ in range(2)], rng.choice([0, 10**30])
    plans = [(0, 10), (2, 6), (5, 4), (6, 1), (10, 0)]
    proven, margins = rng.sample(plans, seed % 3), (3, 2) if seed % 4 else None
    lines = [((1, 1), 4, None), ((1, 0), -1, None), ((1, 2), 13, (4, 5)), ((1, 0), 8, (9, 0))]
    lines = rng.sample(lines, 2)

    def turned(values):
        return tuple(offset + sign * value for sign, value in zip(signs, values, strict=True))

    bounds = []
    for (a, b), level, box in lines:
        weights = a * signs[0], b * signs[1]
        bounds.append(ps.Bound(weights, level + offset * sum(weights), turned(box) if box else ()))
    result = stopped(
        map(turned, proven),
        [turned(plan) for plan in plans if plan not in proven],
        ["min" if sign > 0 else "max" for sign in signs],
        candidate_margins=margins,
        bounds=tuple(bounds),
    )
    axes = axes_of(result)
    band = band_of(result, axes)
    for x, y in product([at + 0.3 for at in range(-5, 10)], [at + 0.4 for at in range(-5, 10)]):
        is_open = (
            not any(a <= x and b <= y for a, b in plans)
            and not any(x <= a and y <= b for a, b in proven)
            and (not margins or any(a - 3 <= x and b - 2 <= y for a, b in plans))
            and all(
                a * x + b * y >= level or (box and (x > box[0] or y > box[1]))
                for (a, b), level, box in lines
            )
        )
        place = [
            float(offset - axis.origin) + sign * value
            for axis, sign, value in zip(axes, signs, (x, y), strict=True)
        ]
        assert covers(band, *place) == bool(is_open), (x, y)


def test_nothing_lies_below_a_proven_segment():
    result = replace(heat(), status="stopped", candidate_margins=(5.0, 5.0))
    band = band_of(result, axes_of(result))
    places = (28, 30), (28, 32), (31.5, 20), (23, 39.9)
    assert [covers(band, *place) for place in places] == [False, False, True, False]


def test_a_figure_draws_candidates_apart_and_lets_them_outscore_a_point():
    result = stopped([(5, 4)], [(0, 0), (10, 10)], candidate_gap=0.1, candidate_margins=(1, 1))
    traces = {trace.name: trace for trace in result.plot().data}
    assert traces["candidate, not proven"].x == (0, 10)
    assert traces["point: no weighted sum finds it"].x == (5,)
    assert traces["better plans may lie here"].fill == "toself"


def test_with_no_bound_or_more_objectives_there_is_no_band():
    assert [trace.fill for trace in stopped([], [(0, 0), (1, 1)]).plot().data] == [None, None]
    result = stopped([], [(1, 2, 3)], ["min"] * 3, names="abc", candidate_margins=(1, 1, 1))
    assert [trace.name for trace in result.plot().data] == ["candidate, not proven"]
