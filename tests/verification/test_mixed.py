"""Verifying results with a tolerance. The true fronts here are derived in the docstrings."""

import re
from dataclasses import replace
from random import Random

import pytest

import paretosat as ps
from paretosat.model.fingerprint import fingerprint
from paretosat.result import Conflict, Header, Point, Result, Segment, Stats
from tests.support.paths import ROOT


def heat(scale=1, demand=10):
    """Without the pump, (20, 40). With it, (25 + p, 40 - 3p) for p up to 6. `clean` is -smoke."""
    model = ps.Model()
    boiler, pump, buy = model.real("boiler", 0, 10), model.real("pump", 0, 6), model.bool("buy")
    model.add(boiler + pump == demand, "heat")
    model.add(pump <= 6 * buy, "owned")
    model.minimize(scale * (2 * boiler + 3 * pump + 5 * buy), "money")
    model.maximize(-4 * boiler - pump, "clean")
    return model


def pumping(pump, buy=1, scale=1):
    objectives = float(scale * (20 + pump + 5 * buy)), 3.0 * pump - 40
    return Point(objectives, {"boiler": 10.0 - pump, "pump": float(pump), "buy": buy})


def between(first, second, open=(False, False)):
    return Segment((pumping(first), pumping(second)), open)


def result_of(model, points=(), segments=(), status="complete", query=None, **rest):
    names, senses = zip(*((each.name, each.sense) for each in model.objectives), strict=True)
    header = Header(fingerprint(model), query or {}, names, senses, "any", "simplex", 1e-6)
    reason = "gap" if status == "stopped" else None
    return Result(header, tuple(points), status, reason, Stats(), segments=tuple(segments), **rest)


BOILER, OPEN = pumping(0, buy=0), (True, False)
WHOLE = between(0, 6, OPEN)
STOPPED = {"status": "stopped"}
CHEAP = {"query": {"bounds": {"money": 28}}}


@pytest.mark.parametrize(
    ("points", "segments", "rest"),
    [
        ([BOILER], [WHOLE], {}),
        ([BOILER], [between(2, 6, OPEN), between(0, 2, OPEN)], {}),
        ([BOILER], [between(1e-7, 6 - 4e-6, OPEN)], {}),
        ([BOILER], [between(0, 3, OPEN)], CHEAP),
        # The worst miss is at (25 + p, 40 - 3p) with (6 - p) / 11 = 3p / 18, a gap of 6 / 17.
        ([BOILER, pumping(6)], [], {**STOPPED, "gap": 0.353}),
        ([], [WHOLE], STOPPED),
        ([], [], STOPPED),
        ([pumping(6)], [], {"query": {"weights": [1, 1]}}),
        ([BOILER], [], {"query": {"order": ["money", "clean"]}}),
    ],
)
def test_a_true_result_is_verified_on_another_back_end(points, segments, rest):
    verdict = ps.verify(heat(), result_of(heat(), points, segments, **rest))
    assert verdict, verdict.message
    assert "tolerance of 1e-06" in verdict.message
    assert (verdict.backend, verdict.independent) == ("highs", True)


@pytest.mark.parametrize(
    ("points", "segments", "rest", "fault"),
    [
        ([BOILER], [], {}, "missing"),
        ([], [between(0, 6)], {}, "dominated|missing"),
        ([BOILER], [between(0, 5.999, OPEN)], {}, "missing"),
        ([BOILER], [between(0, 2, OPEN), between(2.001, 6)], {}, "missing"),
        ([BOILER], [between(0, 3, OPEN), between(2, 6)], {}, "overlaps"),
        ([BOILER], [between(0, 6)], {}, "closed end .* is dominated"),
        ([BOILER], [between(0, 6, (True, True))], {}, "open, and nothing dominates"),
        ([BOILER], [between(0, 7, OPEN)], {}, "pump"),
        ([BOILER], [between(6, 0)], {}, "does not trade"),
        ([], [Segment((BOILER, pumping(6)))], {}, "differ in buy"),
        ([replace(BOILER, objectives=(19.999, -40.0))], [WHOLE], {}, "reaches"),
        ([BOILER, BOILER], [WHOLE], {}, "twice"),
        ([BOILER], [WHOLE], CHEAP, "outside the bound"),
        ([BOILER], [between(0, 2.99, OPEN)], CHEAP, "missing"),
        ([BOILER, pumping(6)], [], {**STOPPED, "gap": 0.352}, "more than the gap"),
        ([], [], {"status": "infeasible"}, "there is a solution"),
        ([], [WHOLE], {"status": "infeasible"}, "holds a solution"),
        ([BOILER], [], {"query": {"weights": [1, 1]}}, "not the best"),
        ([pumping(0)], [], {"query": {"order": ["money", "clean"]}}, "not the best"),
    ],
)
def test_a_false_result_is_refuted(points, segments, rest, fault):
    verdict = ps.verify(heat(), result_of(heat(), points, segments, **rest))
    assert verdict.status == "refuted"
    assert re.search(fault, verdict.message), verdict.message


@pytest.mark.parametrize("scale", [10**-6, 10**7])
def test_the_tolerance_follows_the_units(scale):
    model, point = heat(scale), pumping(0, 0, scale)
    for last, status in (6, "verified"), (5.999, "refuted"):
        segment = Segment((pumping(0, 1, scale), pumping(last, 1, scale)), OPEN)
        assert ps.verify(model, result_of(model, [point], [segment])).status == status


def above_plane(count):
    """The front is where the coordinates sum to 1."""
    model = ps.Model()
    shares = [model.real(f"x{at}", 0, 1) for at in range(count)]
    model.add(sum(shares) >= 1)
    for at, share in enumerate(shares):
        model.minimize(share, f"f{at}")
    return model


def at(*values):
    values = tuple(map(float, values))
    return Point(values, {f"x{place}": value for place, value in enumerate(values)})


def test_a_feasible_segment_behind_the_front_is_refuted():
    model = above_plane(2)
    for bend, status in (0.5, "verified"), (0.5001, "refuted"):
        segments = [Segment((at(0, 1), at(0.5, bend))), Segment((at(0.5, bend), at(1, 0)))]
        for rest in {}, STOPPED:
            assert ps.verify(model, result_of(model, [], segments, **rest)).status == status


def test_a_gap_is_proven_with_three_objectives():
    """The corners miss the centre by 2 / 3, and no other point by more."""
    model, corners = above_plane(3), [at(1, 0, 0), at(0, 1, 0), at(0, 0, 1)]
    assert ps.verify(model, result_of(model, corners, **STOPPED, gap=0.667))
    assert not ps.verify(model, result_of(model, corners, **STOPPED, gap=0.666))
    assert not ps.verify(model, result_of(model, corners))
    behind = result_of(model, [*corners, at(0.4, 0.4, 0.4)], **STOPPED)
    assert "dominated" in ps.verify(model, behind).message


@pytest.mark.parametrize(
    ("names", "status"),
    [(("heat",), "verified"), (("owned",), "refuted"), (("heat", "owned"), "refuted")],
)
def test_a_conflict_is_checked(names, status):
    model, conflict = heat(demand=17), Conflict(names, (), True)
    result = result_of(model, status="infeasible", conflict=conflict)
    assert ps.verify(model, result).status == status


def test_the_maker_is_not_independent_and_a_time_limit_stops():
    result = result_of(heat(), [BOILER], [WHOLE], backends=("highs",))
    verdict = ps.verify(heat(), result)
    assert verdict
    assert not verdict.independent
    assert ps.verify(heat(), result, time_limit=1e-9).status == "stopped"


def test_a_discrete_result_meets_highs_only_by_name():
    model = ps.load(ROOT / "instances" / "knapsack-8x2.json")
    verdict = ps.verify(model, ps.solve(model, backend="highs").result())
    assert verdict
    assert verdict.independent
    assert "tolerance" not in verdict.message
    named = ps.verify(model, ps.solve(model).result(), backend="highs")
    assert named
    assert "tolerance of highs" in named.message


def test_a_model_that_is_discrete_at_heart_is_verified_exactly():
    model = ps.Model()
    work, finish = model.integer("work", 0, 3), model.real("finish", 0)
    model.add(finish >= 2 * work)
    model.minimize(finish, "time")
    model.maximize(work, "done")
    points = [Point((2 * at, at), {"work": at, "finish": 2 * at}) for at in range(4)]
    result = result_of(model, points)
    result = replace(result, header=replace(result.header, tolerance=None))
    assert ps.verify(model, result).message == "the front is whole, at 4 points"
    assert ps.verify(model, replace(result, points=result.points[1:])).status == "refuted"


@pytest.mark.parametrize("backend", ["simplex", "highs"])
@pytest.mark.parametrize("seed", range(6))
def test_a_solved_front_is_verified_and_refuted_without_its_longest_segment(seed, backend):
    random, model = Random(seed), ps.Model()
    flows, opened = model.reals("flow", 4, 0, 9), model.bools("open", 4)
    model.add(sum(flows) >= 12)
    for flow, is_open in zip(flows, opened, strict=True):
        model.add(flow <= 9 * is_open)
    for name, step in ("cost", 1), ("smoke", -1):
        weights = sorted(random.sample(range(1, 30), 4))[::step] + random.sample(range(30), 4)
        model.minimize(ps.dot(weights, flows + opened), name)
    result = ps.solve(model, backend=backend, workers=1).result()
    verdict = ps.verify(model, result)
    assert verdict, verdict.message
    assert verdict.independent
    *rest, longest = sorted(
        result.segments, key=lambda each: each.ends[1].objectives[0] - each.ends[0].objectives[0]
    )
    shortened = Segment((longest.ends[0], longest.at(0.99)), (longest.open[0], False))
    for segments in rest, [*rest, shortened]:
        assert ps.verify(model, replace(result, segments=tuple(segments))).status == "refuted"


def test_a_file_that_lost_a_segment_or_miscounts_them_is_refuted(tmp_path):
    path = tmp_path / "heat.jsonl"
    ps.solve(heat(), output=path).result()
    assert ps.verify(heat(), path)
    text = path.read_text()
    path.write_text(re.sub(r'\{"type": "segment".*\n', "", text))
    assert "missing" in ps.verify(heat(), path).message
    path.write_text(text.replace('"segments": 1', '"segments": 2'))
    assert ps.verify(heat(), path).message == "the result holds 1 segment, and counts 2"


def test_one_point_of_a_short_front_far_from_zero_is_not_the_whole():
    model = ps.Model()
    share = model.real("x0", 0, 1)
    model.minimize(10**6 + share, "up")
    model.minimize(10**6 - share, "down")
    point = Point((1e6, 1e6), {"x0": 0.0})
    assert "missing" in ps.verify(model, result_of(model, [point])).message


# With the pump, 3 * money - clean is 115, and without it 100. Money is at least 20.
PLANS = (BOILER, pumping(6))


@pytest.mark.parametrize(
    ("bound", "holds"),
    [
        (ps.Bound((3.0, -1.0), 100.0), True),
        (ps.Bound((3.0, -1.0), 100.00001), True),
        (ps.Bound((3.0, -1.0), 100.001), False),
        (ps.Bound((3.0, -1.0), 115.0, (None, -39.0)), True),
        (ps.Bound((3.0, -1.0), 115.001, (None, -39.0)), False),
        (ps.Bound((0.0, 0.0), 1.0, (24.0, -39.0)), True),
        (ps.Bound((0.0, 0.0), 1.0, (26.0, -39.0)), False),
        (ps.Bound((0.0, 0.0), 0.0), True),
    ],
)
@pytest.mark.parametrize("candidates", [(), PLANS])
def test_a_bound_holds_to_the_tolerance_within_its_box(bound, holds, candidates):
    result = result_of(heat(), **STOPPED, candidates=candidates, bounds=(bound,))
    verdict = ps.verify(heat(), result)
    assert bool(verdict) == holds
    assert holds or ("below the bound" in verdict.message and verdict.witness)


@pytest.mark.parametrize(
    ("given", "gap"),
    [
        ({"candidates": PLANS}, 6 / 17),
        ({"candidates": PLANS, "bounds": (ps.Bound((3.0, -1.0), 100.0),)}, 6 / 17),
        ({"points": [BOILER], "candidates": PLANS[1:]}, 6 / 17),
        # The ranges are 11 and 18, and the worst miss has (6 - p) / 11 = 3 (p - 3) / 18.
        ({"points": [BOILER], "segments": [between(0, 3, OPEN)], "candidates": PLANS[1:]}, 3 / 17),
        # One plan spans nothing, so its sizes stand for the ranges. It misses 18 of 40.
        ({"candidates": (BOILER,)}, 18 / 40),
        # The ranges are 1 and 3, and the boiler is 10 cheaper.
        ({"candidates": (pumping(5), pumping(6))}, 10),
        # The ranges are 8 and 9, and the worst miss has (3 - p) / 8 = 3p / 9.
        ({"candidates": (BOILER, pumping(3)), **CHEAP}, 3 / 11),
    ],
)
def test_the_gap_of_the_candidates_holds_just_if_it_is_not_too_small(given, gap):
    result = result_of(heat(), **STOPPED, **given, candidate_gap=gap)
    assert ps.verify(heat(), result)
    for false in {"candidate_gap": gap - 1e-3}, {"candidate_margins": (0.1, 0.1)}:
        verdict = ps.verify(heat(), replace(result, **false))
        assert "beats the points and candidates" in verdict.message


@pytest.mark.parametrize(("level", "holds"), [(100.0, True), (100.001, False)])
def test_the_maker_of_a_bound_helps_a_checker_that_stalls(level, holds, monkeypatch):
    monkeypatch.setattr("paretosat.verification.mixed.prover._FIRST_PATIENCE", 0)
    bounds = (ps.Bound((3.0, -1.0), level),)
    verdict = ps.verify(heat(), result_of(heat(), **STOPPED, candidates=PLANS, bounds=bounds))
    assert (bool(verdict), verdict.independent) == (holds, False)
