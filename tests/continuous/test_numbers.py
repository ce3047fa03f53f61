"""Numbers that are far from 0 or far apart give the true front, or a refusal that names them."""

import math
import random
import re
from dataclasses import replace
from fractions import Fraction

import pytest

import paretosat as ps
from paretosat.lowering.discretise import discretised
from tests.support.pieces import beyond, pieces_of, ranges_of, samples
from tests.support.polygons import front, joined, random_case

BACKENDS = pytest.mark.parametrize("backend", ["auto", "highs"])


def verified(model, path, **options):
    result = ps.solve(model, output=path, workers=1, force=True, **options).result()
    verdict = ps.verify(model, path)
    assert verdict, verdict.message
    return result


@BACKENDS
@pytest.mark.parametrize(
    ("shift", "unit"),
    [(10**8, 1), (-(10**6), 1), (1_700_000_000, 50), (0, Fraction(1, 10**6)), (0, 10**9)],
)
def test_where_the_reals_lie_does_not_change_the_front(
    backend, shift, unit, tmp_path, seeds=range(8)
):
    for seed in seeds:
        case = random_case(seed)
        model, expected = case.model(shift, unit), front(case)
        if discretised(model, all_solutions=False):
            continue
        result = verified(model, tmp_path / "front.jsonl", backend=backend)
        assert result.status == ("complete" if expected else "infeasible")
        if expected:
            given, ranges = pieces_of(result, case.signs), ranges_of(expected)
            assert beyond(samples(expected), given, ranges).max() <= 1e-6, seed
            assert beyond(samples(given), expected, ranges).min() >= -1e-6, seed


def bent(seed, shift, far, is_declared):
    """Its maxima, products and conditions need big-Ms. Its front ignores `shift` and `far`."""
    pick, model = random.Random(seed), ps.Model()
    reals = model.reals("x", 2, *([shift, shift + 7] if is_declared else []))
    model.add([each for real in reals for each in (real >= shift, real <= shift + 7)])
    on, count = model.bool("on"), model.integer("count", far - 1, far + 1) - far
    x, y = (real - shift for real in reals)

    def linear():
        return ps.dot([pick.randint(-5, 5) for _ in range(5)], [x, y, on, count, 1])

    model.add(ps.implies(on, linear() + abs(linear()) <= 9))
    model.add(linear() + ps.minimum(linear(), linear()) <= 3)
    model.minimize(linear() + ps.minimum(linear(), linear()))
    model.minimize(linear() + 2 * count * y)
    return model


@pytest.mark.parametrize("is_declared", [True, False])
def test_a_big_m_far_from_zero_loses_no_solution(is_declared, tmp_path):
    for seed in range(12):
        near = pieces_of(ps.solve(bent(seed, 0, 0, True)).result(), (1, 1))
        far = verified(bent(seed, 10**6, 17 * 10**11, is_declared), tmp_path / "front.jsonl")
        assert far.status == ("complete" if near else "infeasible")
        if near:
            given, ranges = pieces_of(far, (1, 1)), ranges_of(near)
            assert abs(beyond(samples(near), given, ranges)).max() <= 2e-6, seed


def test_a_conflict_verifies_without_the_constraints_that_bound_an_objective(tmp_path):
    model = ps.Model()
    level, on = model.real("level"), model.bool("on")
    for name, rule in {"floor": level >= -5, "roof": level <= 5, "need": level >= 7}.items():
        model.add(rule, name=name)
    model.minimize(level * on)
    model.maximize(level)
    assert verified(model, tmp_path / "none.jsonl").conflict.constraints == ("roof", "need")


def test_a_resumed_candidate_of_a_model_with_a_maximum_is_given_again(tmp_path):
    path, model = tmp_path / "front.jsonl", ps.Model()
    shares = model.reals("shares", 4, 0, 1)
    model.minimize(sum(shares) + ps.maximum(shares))
    model.maximize(ps.dot([9, 5, 2, 1], shares))
    with ps.solve(model, output=path, workers=1) as run:
        next(run)
    assert run.candidates
    with ps.solve(model, output=path, resume=True, workers=1) as again:
        next(again)
    assert {at.objectives for at in again.candidates} == {at.objectives for at in run.candidates}


def waiting(start, bounds):
    """The wait is at least 22/7 and at most 30."""
    model = ps.Model()
    time = model.real("time", *bounds)
    model.add([7 * (time - start) >= 22, time <= start + 30])
    model.minimize(time, name="when")
    model.maximize(3 * (time - start), name="charge")
    return model


@pytest.mark.parametrize("bounds", [(1_800_000_000, 1_800_000_030), (0, None), (None, None)])
def test_a_time_stamp_is_written_with_the_digits_that_it_needs(bounds, tmp_path):
    start, path = 1_800_000_000, tmp_path / "front.jsonl"
    verified(waiting(start, bounds), path)
    [segment] = ps.solve(waiting(start, bounds), output=path, resume=True).result().segments
    for end, wait in zip(segment.ends, (22 / 7, 30), strict=True):
        assert end.solution["time"] - start == pytest.approx(wait, abs=3e-7)
        assert end.objectives == pytest.approx((start + wait, 3 * wait), abs=1e-6, rel=0)


def test_a_released_file_with_its_values_cut_to_twelve_digits_still_holds(tmp_path):
    start, path = 1_800_000_000, tmp_path / "front.jsonl"
    model = waiting(start, (start, start + 30))
    ps.solve(model, output=path).result()
    cut, changes = re.subn(r'"time": 1800000003\.14\d+', '"time": 1800000003.140', path.read_text())
    assert changes == 1
    path.write_text(cut)
    assert ps.verify(model, path)
    path.write_text(cut[: cut.index('{"type": "end"')])
    assert ps.solve(model, output=path, resume=True).result().status == "complete"
    # The cut explains no claim that the wait can be 3.14.
    path.write_text(re.sub(r"\[1800000003\.14\d+, 9\.42\d+\]", "[1800000003.140, 9.420]", cut))
    assert ps.verify(model, path).status == "refuted"


def fined(weight):
    """`late` is at least 3/7. Each of `extra` then trades 2 of cost for 5 of worth."""
    model = ps.Model()
    late, extra, rush = model.real("late", 0, 5), model.integer("extra", 0, 2), model.bool("rush")
    model.add([7 * late + 4 * rush >= 7, late + extra + rush <= 6])
    model.minimize(weight * late + 2 * extra + rush, name="cost")
    model.maximize(5 * extra - late, name="worth")
    return model


@BACKENDS
@pytest.mark.parametrize("power", range(2, 21, 2))
def test_a_heavy_weight_gives_every_point_or_is_named(backend, power, tmp_path):
    try:
        result = verified(fined(10**power), tmp_path / "front.jsonl", backend=backend)
    except ps.UnsupportedError as error:
        assert power > 6
        assert f"objective 'cost' has the coefficient {10**power:g} on late" in str(error)
    else:
        assert [point.solution["extra"] for point in result] == [0, 1, 2]


def test_the_best_point_under_a_heavy_weight_verifies(tmp_path):
    [best] = verified(fined(10**10), tmp_path / "best.jsonl", order="cost")
    assert (best.solution["extra"], best.solution["rush"]) == (0, 1)


@pytest.mark.parametrize("power", [10, 16])
def test_one_point_of_a_front_under_a_heavy_weight_is_not_verified(power):
    model = fined(10**power)
    point = ps.Point((3 * 10**power / 7 + 5, 10 - 3 / 7), {"late": 3 / 7, "extra": 2, "rush": 1})
    result = replace(ps.solve(fined(1)).result(), header=ps.solve(model).header, segments=())
    try:
        assert ps.verify(model, replace(result, points=(point,))).status == "refuted"
    except ps.UnsupportedError as error:
        assert power > 10
        assert "not precise enough" in str(error)


@pytest.mark.parametrize("power", [7, 12, 20])
def test_a_constant_is_refused_only_where_floats_cannot_show_the_range(power):
    model = ps.Model()
    made = model.real("made", 0, 1)
    model.minimize(made + 10**power, name="cost")
    model.maximize(made)
    if power < 10:
        assert pieces_of(ps.solve(model).result(), (1, 1)) == [(1e7, 0, 1e7 + 1, 1, 0, 0)]
    else:
        with pytest.raises(ps.UnsupportedError, match=r"'cost' varies so little.*constant"):
            ps.solve(model).result()


def test_a_big_m_that_no_tolerance_can_hold_is_named():
    model = ps.Model()
    flow, bought, built = model.real("flow", 0), model.real("bought", 0), model.bool("built")
    model.add(flow + bought >= 8)
    model.add(flow <= 10**12 * built, name="link")
    model.minimize(flow + 5 * built)
    model.minimize(bought)
    expected = (
        r"constraint 'link' has the coefficient 1e\+12 on built and the coefficient 1 on flow"
    )
    with pytest.raises(ps.UnsupportedError, match=expected):
        ps.solve(model).result()


def sunlit(most, dusk):
    """Each unit of panels saves one of the 10 bought at noon, and next to nothing at dusk."""
    model = ps.Model()
    panels, bought = model.real("panels", 0, most), model.reals("bought", 2, 0)
    model.add(bought[0] + panels >= 10)
    model.add(bought[1] + dusk * panels >= 10, name="dusk")
    model.minimize(panels)
    model.minimize(sum(bought))
    return model


@pytest.mark.parametrize("most", [500, 10**12, None])
def test_the_sine_of_pi_is_taken_as_zero(most, caplog, tmp_path):
    result = verified(sunlit(most, math.sin(math.pi)), tmp_path / "front.jsonl")
    assert joined(pieces_of(result, (1, 1)), 1e-9) == [(0, 20, 10, 10, 0, 0)]
    assert ("'dusk' has the coefficient 1.22465e-16 on panels" in caplog.text) == (most != 500)


def test_a_tiny_coefficient_that_was_typed_is_not_dropped_without_a_bound():
    with pytest.raises(ps.UnsupportedError, match=r"'dusk' has .* 1e-16 on panels"):
        ps.solve(sunlit(None, 1e-16)).result()


def test_a_gap_is_at_most_one_and_a_released_one_above_that_is_read(tmp_path):
    model, path = ps.Model(), tmp_path / "front.jsonl"
    shares = model.reals("shares", 3, 0, 1)
    model.minimize(ps.dot([0.7, 1.3, 2.9], shares))
    model.maximize(ps.dot([3.1, 1.7, 0.3], shares))
    assert ps.solve(model, max_points=1, output=path).result().gap == 1
    text, changes = re.subn(r'"gap": [\d.]+', '"gap": 1.000001', path.read_text())
    path.write_text(text)
    assert (changes, ps.read_result(path).gap) == (1, 1)
    assert ps.solve(model, output=path, resume=True).result().status == "complete"


def test_a_point_may_lie_inside_a_segment_as_a_resumed_run_leaves_it():
    model = ps.Model()
    share, waste = model.real("share", 0, 1), model.real("waste", 0, 1)
    model.minimize(share + waste)
    model.maximize(share)
    whole = ps.solve(model).result()
    inside = (whole.segments[0].at(0.25), whole.segments[0].at(0.75))
    assert ps.verify(model, replace(whole, points=inside))
    behind = ps.Point((0.26, 0.25), {"share": 0.25, "waste": 0.01})
    assert ps.verify(model, replace(whole, points=(behind,))).status == "refuted"


def either(model, u, v, picks):
    model.add(ps.any_of([(u == a) & (v == b) for a, b in picks]))


def nested(model, u, v, picks):
    (a, b), (c, d), (e, _) = picks
    model.add(((u == a) & (v == b)) | ((v == u + d - c) & ((u == c) | (u == e))))


def by_choice(model, u, v, picks):
    size = model.choice("size", ["small", "middle", "large"])
    for name, (a, b) in zip(["small", "middle", "large"], picks, strict=True):
        model.add(ps.implies(size == name, (u == a) & (v == b)))


def by_switches(model, u, v, picks):
    taken = model.bools("taken", 3)
    model.add(sum(taken) == 1)
    for switch, (a, b) in zip(taken, picks, strict=True):
        model.add(ps.implies(switch, (u == a) & (v == b)))


@pytest.mark.parametrize("state", [either, nested, by_choice, by_switches])
def test_a_real_that_each_case_bounds_needs_no_bound_of_its_own(state):
    model = ps.Model()
    u, v = model.real("u"), model.real("v")
    state(model, u, v, [(1.5, 7), (8, 3), (6, 1)])
    model.maximize(u)
    model.maximize(v)
    assert sorted(point.objectives for point in ps.solve(model)) == [(1.5, 7), (8, 3)]
