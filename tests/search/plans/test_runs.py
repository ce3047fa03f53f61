"""Candidates through `solve`: targets, progress, files, and what each move finds."""

import json
import logging
import pickle
import threading
from dataclasses import asdict
from functools import partial
from random import Random

import numpy as np
import pytest

import paretosat as ps
from paretosat.backends.offer import Offer
from paretosat.geometry.spread import evenly, spread
from paretosat.search.plans import finding, proofs, standing
from paretosat.search.plans.moves import MOVES
from paretosat.search.plans.shares import LITTLE, MOST, SOME, Stage
from paretosat.workers.budget import Budget
from paretosat.workers.memory import MemoryGuard
from paretosat.workers.solvers import Solvers
from tests.support.clock import StillClock
from tests.support.finders import assert_true_of, finders_first
from tests.support.knapsacks import Knapsack, gainful_knapsack


def stopped(monkeypatch, model, steps=20, **options):
    with monkeypatch.context() as patch:
        finders_first(patch, steps, lambda step: step == steps - 1 and run.stop())
        run = ps.solve(model, **{"workers": 1, **options})
        return run.result()


def too_large(seed=0, items=150):
    random, model = Random(seed), ps.Model()
    take = model.bools("take", items)
    for _ in range(12):
        model.add(ps.dot([random.randint(1, 99) for _ in take], take) <= 20 * items)
    for name in "value", "reach":
        model.maximize(ps.dot([random.randint(1, 99) for _ in take], take), name)
    return model


def depots():
    """It has switches, look-ups and ties, so that every move of a discrete model applies."""
    random, model = Random(1), ps.Model()
    is_open, serves = model.bools("open", 3), model.bools("serves", (3, 3))
    size = model.integer("size", 0, 2)
    for own in serves:
        model.add([sum(own) == 1, *(x <= y for x, y in zip(own, is_open, strict=True))])
    flat = [*is_open, *(x for own in serves for x in own)]
    for table in [0, 9, 4], [9, 0, 3]:
        model.minimize(ps.dot([random.randint(1, 9) for _ in flat], flat) + ps.lookup(table, size))
    return model


@pytest.mark.parametrize(
    "move",
    [move for move in MOVES if move.neighbourhood != "reals"],
    ids=lambda move: "-".join(map(str, move)),
)
def test_each_move_adds_to_a_first_plan(monkeypatch, move):
    first, found = next(iter(MOVES)), []
    monkeypatch.setattr(finding, "suits", lambda *given: given[-1] in (first, move))
    record = finding.Moves.record

    def noting(moves, account, report, *rest):
        found.append(account.move == move and bool(report))
        record(moves, account, report, *rest)
        if move != first:
            moves.accounts.pop(first, None)

    monkeypatch.setattr(finding.Moves, "record", noting)
    result = stopped(monkeypatch, depots(), 8)
    assert any(found)
    assert ps.verify(depots(), result, workers=1).status == "verified"


def test_a_finder_s_wrong_answer_is_no_candidate(monkeypatch):
    from paretosat.finders.finder import Finder, Report

    case = Knapsack(3)
    monkeypatch.setattr(Finder, "report", lambda *_: Report([np.ones(7, int), np.full(7, 2)]))
    assert stopped(monkeypatch, case.model).candidates == ()


def test_a_finder_that_fails_costs_the_run_nothing(monkeypatch, caplog):
    monkeypatch.setattr("paretosat.finders.finder.restricted", None)
    finders_first(monkeypatch, 10)
    result = ps.solve((case := Knapsack(3)).model, workers=1).result()
    assert sorted(point.objectives for point in result) == case.front
    assert "a search for candidates failed" in caplog.text


def test_a_candidate_gap_stops_a_model_that_would_not_end():
    result = ps.solve(too_large(), candidate_gap=0.1, workers=1).result()
    assert (result.status, result.reason) == ("stopped", "gap")
    assert result.candidate_gap <= 0.1
    assert len(result.candidates) > 5


def test_one_worker_finds_the_same_candidates_again(monkeypatch):
    first, second = (stopped(monkeypatch, too_large(items=40), 25) for _ in range(2))
    assert first.candidates
    assert (first.candidates, first.bounds) == (second.candidates, second.bounds)


def test_several_workers_find_candidates_side_by_side(monkeypatch):
    from paretosat.finders.finder import Finder

    threads, report, together = set(), Finder.report, threading.Barrier(2)

    def noting(finder, job):
        if finder not in threads:
            threads.add(finder)
            together.wait()
        return report(finder, job)

    monkeypatch.setattr(Finder, "report", noting)
    case = Knapsack(2, items=10)
    finders_first(monkeypatch, 10**9, lambda _: run.candidates and run.stop())
    run = ps.solve(case.model, workers=2)
    assert_true_of(case.front, case.signs, [], run.result())
    assert len(threads) == 2


@pytest.mark.parametrize("gap", [-0.1, float("nan"), float("inf"), "0.1"])
def test_a_bad_candidate_gap_is_refused(gap):
    with pytest.raises(ps.InputError, match="candidate gap must be a share of 0 or more"):
        ps.solve(Knapsack(1).model, candidate_gap=gap)


def test_a_complete_run_has_no_candidates_and_a_gap_of_zero():
    result = ps.solve(Knapsack(1).model, candidate_gap=0.5).result()
    assert (result.status, result.candidates, result.bounds) == ("complete", (), ())
    assert (result.candidate_gap, result.candidate_margins) == (0, (0, 0, 0))


@pytest.mark.parametrize("asked", [{"weights": [2, 0, 1]}, {"order": "f2,f0"}])
def test_a_stopped_search_for_the_best_gives_one_plan_and_its_bound(monkeypatch, asked):
    model, front = gainful_knapsack()
    weights = asked.get("weights", [0, 0, 1])
    best = max(np.dot(weights, point) for point in front)
    result = stopped(monkeypatch, model, **asked)
    (plan,), (bound,) = result.candidates, result.bounds
    assert np.dot(weights, plan.objectives) == best
    factor = bound.weights[2]
    assert list(bound.weights) == [factor * weight for weight in weights]
    assert best <= bound.level / factor < 1.1 * best
    assert result.candidate_gap is None


@pytest.mark.parametrize("has_reals", [False, True])
@pytest.mark.parametrize("is_killed", [False, True])
def test_a_resumed_run_keeps_its_candidates_and_bounds(monkeypatch, tmp_path, has_reals, is_killed):
    model, path = too_large(items=30), tmp_path / "run.jsonl"
    if has_reals:
        model.maximize(spare := model.real("spare", 0, 5), "spare")
        model.add(
            3.3 * spare + sum(model.bools("more", 2)) <= 7 + model.objectives[0].expression / 999
        )
    monkeypatch.setattr("paretosat.search.plans.saver._INTERVAL", 0)
    monkeypatch.setattr("paretosat.search.plans.saver._PATIENCE", 0)
    first = stopped(monkeypatch, model, output=path)
    assert ps.read_result(path).candidate_gap == first.candidate_gap > 0
    if is_killed:
        lines = path.read_text().splitlines(keepends=True)
        path.write_text(
            "".join(x for x in lines if json.loads(x)["type"] not in ("candidate", "end"))
        )
    saved = ps.read_result(path)
    assert saved.candidates and saved.bounds
    second = stopped(monkeypatch, model, 1, output=path, resume=True)
    assert second.bounds[: len(saved.bounds)] == saved.bounds == first.bounds
    for plan in saved.candidates:
        kept = np.array([each.objectives for each in second.candidates], float)
        assert (kept >= np.array(plan.objectives, float) - 1e-6).all(axis=1).any()
    assert ps.verify(model, path, workers=1).status == "verified"


def test_progress_is_told_each_second_on_the_caller_s_thread(monkeypatch):
    case, clock, told = Knapsack(2, items=10), StillClock(monkeypatch), []

    def tick(_):
        clock.seconds += 0.5

    def tell(progress):
        assert threading.current_thread() is threading.main_thread()
        told.append(progress)

    finders_first(monkeypatch, 20, tick)
    monkeypatch.setattr("paretosat.run.progress._PATIENCE", 0)
    ps.solve(case.model, workers=1, progress=tell).result()
    assert [each.seconds for each in told[:9]] == list(range(1, 10))
    assert told[8].candidates > 0 and told[8].candidate_gap > 0
    assert (told[8].points, told[8].gap) == (0, None)


def test_too_many_candidates_are_thinned_and_the_gap_is_of_those_that_are_left(monkeypatch):
    monkeypatch.setattr(standing, "MOST_CANDIDATES", 6)
    monkeypatch.setattr(standing, "FEWEST_KEPT", 1)
    model, front = gainful_knapsack()
    result = stopped(monkeypatch, model, 30)
    assert len(result.candidates) == 6 < len(front)
    assert_true_of(list(front), [-1] * 3, [], result)


def test_a_spread_has_the_ends_and_then_the_middle():
    line = np.array([(at, 100 - at) for at in range(101)], float)
    assert sorted(spread(line, 5)) == [0, 25, 50, 75, 100]
    assert sorted(evenly(101)) == list(range(101))
    assert np.diff(sorted(evenly(101)[:10])).max() < 25


def test_sums_and_candidates_are_proven_as_points_before_the_drivers_start(monkeypatch, caplog):
    monkeypatch.setattr(proofs, "_LEAD", 0.1)
    monkeypatch.setattr(proofs, "_SHARE_IN_VAIN", 1)
    model, front = gainful_knapsack()
    with caplog.at_level(logging.DEBUG, "paretosat"):
        result = stopped(monkeypatch, model, 40)
    assert result.points
    assert {point.objectives for point in result.points} <= front.keys()
    assert "weighted sums: cpsat gained" in caplog.text
    assert "proofs of candidates: native gained" in caplog.text
    assert "the front: bnb" not in caplog.text


@pytest.mark.parametrize(
    ("spent", "left", "to_finish", "is_gaining", "share"),
    [
        (0.5, np.inf, np.inf, True, 0),
        (30, np.inf, np.inf, True, LITTLE),
        (90, np.inf, np.inf, True, SOME),
        (90, np.inf, 60, True, LITTLE),
        (10, 50, np.inf, True, LITTLE),
        (15, 45, np.inf, True, MOST),
        (15, 45, np.inf, False, SOME),
        (15, 45, 10, True, LITTLE),
    ],
)
def test_a_run_that_may_end_pays_little(spent, left, to_finish, is_gaining, share):
    assert Stage(spent, left, False, True, to_finish, is_gaining).share == share


def test_a_large_solution_reads_like_any_other():
    model = ps.Model()
    x = [model.bool(f"x{at}") for at in range(1200)]
    model.add([each == x[0] for each in x[1:]])
    model.minimize(x[0])
    model.maximize(x[1])
    run = ps.solve(model, workers=1)
    streamed = sorted(run, key=lambda point: point.objectives)
    expected = [ps.Point((at, at), {f"x{n}": at for n in range(1200)}) for at in (0, 1)]
    kept = sorted(run.result().points, key=lambda point: point.objectives)
    assert pickle.loads(pickle.dumps(kept[0])) == expected[0]
    assert asdict(kept[1])["solution"] == expected[1].solution
    assert kept == streamed == expected
    assert kept[0].solution is kept[0].solution
    with pytest.raises(AttributeError, match="solutions"):
        _ = kept[0].solutions


def test_memory_is_taken_from_the_solvers_that_trail(monkeypatch):
    sizes, closed = iter([0, 2**20, 2**30, 2**29]), []
    monkeypatch.setattr("paretosat.workers.memory.resident_bytes", lambda: next(sizes))
    solvers = Solvers(1, Budget(None))
    for work in 3, 9, 1:
        dispatcher = solvers.dispatcher(None, Offer("any", None), print)
        dispatcher.work, dispatcher.close = work, partial(closed.append, work)
    guard = MemoryGuard(solvers)
    guard.check()
    assert closed == []
    guard.check()
    assert closed == [1, 3]
