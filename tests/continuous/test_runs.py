"""Limits, files, refusals and back ends, in runs on models with continuous variables."""

import json

import numpy as np
import pytest

import paretosat as ps
from paretosat.backends.offer import MixedOffer, Suitability
from paretosat.backends.simplex.entry import BACKEND as SIMPLEX
from paretosat.lowering.mixed.lower import lower_mixed
from paretosat.workers.budget import Budget
from tests.support.pieces import beyond, pieces_of, ranges_of, samples
from tests.support.slow import slow_down


def pump(most=6, scale=1):
    """Without the pump (16, 24). With it, from (20, 24), which that dominates, to (26, 12)."""
    model = ps.Model()
    gas, power = model.real("gas", 0), model.real("power", 0)
    buy = model.bool("buy")
    model.add(gas + power == 8, name="demand")
    model.add(power <= most * buy, name="owned")
    model.minimize(scale * (2 * gas + 3 * power + 4 * buy), name="money")
    model.minimize(3 * gas + power, name="smoke")
    return model


def plants(count=12):
    """Each plant is a little cleaner than the last for its cost, and some must first be built."""
    model = ps.Model()
    used, built = model.reals("used", count, 0, 1), model.bools("built", 3)
    for plant in range(3):
        model.add(used[plant] <= built[plant])
    model.minimize(sum(used) + 2 * sum(built), name="cost")
    model.maximize(ps.dot([(count - plant) ** 2 for plant in range(count)], used), name="saved")
    return model


def test_a_segment_is_open_where_a_point_ties_with_it():
    for limits in ({}, {"time_limit": 60}, {"gap": 0.01}, {"max_points": 5}):
        result = ps.solve(pump(), **limits).result()
        assert (result.status, result.tolerance) == ("complete", 1e-6)
        assert pieces_of(result, (1, 1)) == [(16, 24, 16, 24, 0, 0), (20, 24, 26, 12, 1, 0)]


def test_units_do_not_change_the_front():
    for scale in (0.000001, 10**8):
        result = ps.solve(pump(scale=scale)).result()
        expected = [(16, 24, 16, 24, 0, 0), (20, 24, 26, 12, 1, 0)]
        assert np.array(pieces_of(result, (1 / scale, 1))) == pytest.approx(np.array(expected))


def test_collinear_pieces_of_one_chain_are_one_segment():
    model = ps.Model()
    shares = model.reals("shares", 6, 0, 1)
    model.minimize(sum(shares))
    model.maximize(2 * sum(shares))
    assert pieces_of(ps.solve(model).result(), (1, 1)) == [(0, 0, 6, 12, 0, 0)]


def test_a_chain_may_be_longer_than_one_job_finds():
    model = ps.Model()
    shares = model.reals("shares", 150, 0, 1)
    model.minimize(sum(shares))
    model.maximize(ps.dot(range(1, 151), shares))
    ends = [segment.ends[1].objectives for segment in ps.solve(model)]
    expected = [(taken, sum(range(151 - taken, 151))) for taken in range(1, 151)]
    assert np.array(ends) == pytest.approx(np.array(expected))


def test_leaving_the_loop_loses_nothing():
    whole, run = ps.solve(plants(), workers=1).result(), ps.solve(plants(), workers=1)
    for _ in range(3):
        for _ in run:
            break
        assert (run.status, run.reason) == ("stopped", "interrupt")
    given = pieces_of(whole, (1, -1))
    assert beyond(samples(given), given[:3], ranges_of(given)).max() <= run.gap
    assert run.candidates
    assert pieces_of(run.result(), (1, -1)) == given


def test_every_prefix_of_a_file_resumes_to_the_same_front(tmp_path):
    path = tmp_path / "front.jsonl"
    whole = pieces_of(ps.solve(plants(), output=path, workers=1).result(), (1, -1))
    lines = path.read_text().splitlines(keepends=True)
    for kept in range(1, len(lines) + 1):
        path.write_text("".join(lines[:kept]) + "".join(lines[kept : kept + 1])[:9])
        result = ps.solve(plants(), output=path, resume=True, workers=1).result()
        assert np.array(pieces_of(result, (1, -1))) == pytest.approx(np.array(whole))
        assert pieces_of(ps.read_result(path), (1, -1)) == pieces_of(result, (1, -1))


def test_a_run_that_stopped_with_points_resumes_to_the_whole_front(tmp_path):
    path = tmp_path / "front.jsonl"
    first = ps.solve(plants(), output=path, max_points=4).result()
    assert (first.reason, len(first.points) + len(first.segments)) == ("points", 4)
    result = ps.solve(plants(), output=path, resume=True).result()
    whole = pieces_of(ps.solve(plants()).result(), (1, -1))
    assert result.status == "complete"
    assert beyond(samples(whole), pieces_of(result, (1, -1)), ranges_of(whole)).max() <= 1e-6
    assert ps.verify(plants(), path)


def test_a_coarser_file_is_not_resumed_for_a_finer_tolerance(tmp_path):
    path = tmp_path / "front.jsonl"
    ps.solve(plants(), output=path, max_points=2, tolerance=0.001).result()
    with pytest.raises(ps.InputError, match="coarser"):
        ps.solve(plants(), output=path, resume=True)
    assert ps.solve(plants(), output=path, resume=True, tolerance=0.1).result().tolerance == 0.001


def test_an_unbounded_front_is_refused_unless_a_bound_ends_it():
    model = ps.Model()
    made = model.real("made", 0)
    model.minimize(made, name="cost")
    model.maximize(2 * made, name="profit")
    for options in ({}, {"weights": [1, 1]}, {"order": "profit"}):
        with pytest.raises(ps.InputError, match="unbounded: 'profit'"):
            ps.solve(model, **options).result()
    assert pieces_of(ps.solve(model, bound="cost <= 5").result(), (1, 1)) == [(0, 0, 5, 10, 0, 0)]


def test_an_infeasible_model_has_a_conflict():
    result = ps.solve(pump(), bound="smoke <= 11").result()
    assert result.status == "infeasible"
    assert result.conflict == ps.Conflict(("demand", "owned"), ("smoke <= 11",), True)


@pytest.mark.parametrize("backend", ["simplex", "highs"])
@pytest.mark.parametrize("power", [3, 8, 14])
def test_a_loose_big_m_gives_the_true_front(backend, power):
    result = ps.solve(pump(most=10**power), backend=backend).result()
    assert pieces_of(result, (1, 1)) == [(16, 24, 16, 24, 0, 0), (20, 24, 28, 8, 1, 0)]


@pytest.mark.parametrize("backend", ["simplex", "highs"])
def test_a_big_m_may_stand_on_either_side_and_switch_either_way(backend):
    model = ps.Model()
    level, high = model.real("level", 0, 10), model.bool("high")
    model.add(level >= 6 - 10**8 * (1 - high))
    model.add(level <= 2 + 10**8 * high)
    model.minimize(level)
    model.maximize(level)
    result = ps.solve(model, backend=backend).result()
    assert pieces_of(result, (1, 1)) == [(0, 0, 2, 2, 0, 0), (6, 6, 10, 10, 0, 0)]


def test_a_time_limit_gives_the_points_that_were_held_back(monkeypatch):
    whole = pieces_of(ps.solve(plants()).result(), (1, -1))
    slow_down(monkeypatch, 0.01)
    assert pieces_of(ps.solve(plants(), time_limit=600).result(), (1, -1)) == whole
    run = ps.solve(plants(), time_limit=600)
    next(run)
    run.stop()
    given = pieces_of(run.result(), (1, -1))
    assert beyond(samples(whole), given, ranges_of(whole)).max() <= run.gap <= 0.01


def test_dask_workers_find_the_same_front():
    distributed = pytest.importorskip("distributed")
    settings = {"processes": False, "protocol": "inproc://", "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(n_workers=2, threads_per_worker=1, **settings) as client:
        result = ps.solve(plants(), client=client).result()
    whole = pieces_of(ps.solve(plants()).result(), (1, -1))
    assert np.array(pieces_of(result, (1, -1))) == pytest.approx(np.array(whole))


@pytest.mark.parametrize(
    "options", [{"all_solutions": True}, {"algorithm": "gia"}, {"backend": "sat"}]
)
def test_discrete_options_are_refused(options, tmp_path):
    with pytest.raises(ps.UnsupportedError, match="continuous variables"):
        ps.solve(pump(), output=tmp_path / "front.jsonl", **options)
    assert not list(tmp_path.iterdir())


def test_only_an_inexact_run_states_a_tolerance(tmp_path):
    model = ps.Model()
    slow, end = model.integer("slow", 0, 2), model.real("end", 0)
    model.add(end >= 3 + 2 * slow)
    model.minimize(end)
    model.maximize(slow)
    for backend, tolerance, format in (("auto", None, 1), ("highs", 0.5, 2)):
        path = tmp_path / f"{backend}.jsonl"
        result = ps.solve(model, backend=backend, tolerance=0.5, output=path).result()
        assert sorted(point.objectives for point in result) == [(3, 0), (5, 1), (7, 2)]
        assert result.tolerance == tolerance
        assert json.loads(path.read_text().splitlines()[0])["format"] == format


@pytest.mark.parametrize("calls", [0, 3, 8])
def test_a_back_end_that_gives_up_midway_is_dropped(calls, monkeypatch):
    sound = SIMPLEX.mixed_offer(lower_mixed(plants()), Budget(None))
    left = iter(range(calls))

    def make(problem):
        solver = sound.load()(problem)
        least = solver.least

        def failing(*question):
            if next(left, None) is None:
                raise ps.UnsupportedError("it cannot go on")
            return least(*question)

        solver.least = failing
        return solver

    whole = pieces_of(ps.solve(plants(), workers=1).result(), (1, -1))
    offers = [MixedOffer("failing", lambda: make, Suitability.IDEAL), sound]
    monkeypatch.setattr("paretosat.search.selection.mixed_offers", lambda *_: offers)
    result = ps.solve(plants(), workers=1).result()
    assert np.array(pieces_of(result, (1, -1))) == pytest.approx(np.array(whole))
    assert result.backends == ("failing", "simplex")[not calls :]


@pytest.mark.parametrize("big", [1e3, 1e6, 1e8])
def test_a_loose_big_m_does_not_leak_through_a_fixed_switch(big):
    """Gas alone gives (16, 24). The pump costs 4, then trades 1 of money for 2 of smoke."""
    model = ps.Model()
    gas, pump, spare = (model.real(name, 0) for name in ("gas", "pump", "spare"))
    buy = model.bool("buy")
    model.add([gas + pump - spare == 8, pump <= big * buy])
    model.minimize(2 * gas + 3 * pump + 4 * buy)
    model.minimize(3 * gas + pump)
    result = ps.solve(model, backend="highs").result()
    [point], [segment] = result.points, result.segments
    ends = [value for each in (point, *segment.ends) for value in each.objectives]
    assert ends == pytest.approx([16, 24, 20, 24, 28, 8], abs=1e-4)
