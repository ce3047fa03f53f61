"""A linear program that HiGHS cannot settle is solved another way, or leaves a true gap."""

from itertools import count

import highspy
import numpy as np
import pytest

import paretosat as ps
from paretosat.backends.highs.mixed_solver import HighsMixedSolver
from paretosat.backends.mixed import Unsettled
from tests.support.pieces import assert_is_front, beyond, pieces_of, ranges_of, samples
from tests.support.polygons import front, random_case

CASES = [
    case
    for case in map(random_case, range(40))
    if sum(each[0] < each[2] for each in front(case)) >= 2
][:3]


@pytest.mark.parametrize("case", CASES)
def test_highs_may_end_unknown_twice_on_any_solve(case, monkeypatch):
    status = highspy.Highs.getModelStatus
    for failing in range(0, 1000, 7):
        calls = count()

        def unknown(highs, calls=calls, failing=failing):
            is_failing = next(calls) in (failing, failing + 1)
            return highspy.HighsModelStatus.kUnknown if is_failing else status(highs)

        monkeypatch.setattr(highspy.Highs, "getModelStatus", unknown)
        assert_is_front(ps.solve(case.model(), backend="highs", workers=1).result(), case)
        if next(calls) <= failing:
            break


def failing_on_question(number, monkeypatch):
    """HiGHS never settles that question, however often it is asked. Gives all that it is asked."""
    asked, least = [], HighsMixedSolver.least

    def fails(solver, box, weights, *rest):
        if (question := (box.tolist(), weights.tolist())) not in asked:
            asked.append(question)
        if asked.index(question) == number:
            raise Unsettled("HiGHS ended with 'Unknown'")
        return least(solver, box, weights, *rest)

    monkeypatch.setattr(HighsMixedSolver, "least", fails)
    return asked


@pytest.mark.parametrize("case", CASES)
def test_a_question_that_is_never_settled_leaves_a_true_gap(case, monkeypatch, caplog, tmp_path):
    expected, left_open, path = front(case), 0, tmp_path / "front.jsonl"
    for number in count():
        with monkeypatch.context() as patch:
            asked = failing_on_question(number, patch)
            run = ps.solve(case.model(), backend="highs", workers=1, output=path, force=True)
            result = run.result()
        if result.status == "complete":
            assert_is_front(result, case)
        else:
            assert result.reason == "precision"
            assert "left open, as HiGHS ended with 'Unknown'" in caplog.text
            if given := pieces_of(result, case.signs):
                left_open += 1
                ranges = ranges_of(expected)
                assert beyond(samples(expected), given, ranges).max() <= result.gap
                assert beyond(samples(given), expected, ranges).min() >= -1e-6
            assert ps.verify(case.model(), path)
            assert ps.solve(case.model(), output=path, resume=True).result().status == "complete"
            assert ps.verify(case.model(), path)
        if len(asked) <= number:
            break
    assert left_open


def test_three_objectives_go_on_without_a_box(monkeypatch):
    model = ps.Model()
    shares = model.reals("shares", 3, 0, 1)
    model.add(sum(shares) >= 1)
    for share in shares:
        model.minimize(share)
    least = HighsMixedSolver.least

    def fails_in_one_corner(solver, box, *rest):
        if np.isfinite(box).all() and box[0] < 0.3 and box[1] < 0.6:
            raise Unsettled("HiGHS ended with 'Unknown'")
        return least(solver, box, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(HighsMixedSolver, "least", fails_in_one_corner)
        result = ps.solve(model, backend="highs", gap=0.1, workers=1).result()
    assert (result.reason, result.gap > 0.1, len(result) > 6) == ("precision", True, True)
    assert result.to_numpy().sum(axis=1) == pytest.approx(np.ones(len(result)))
    assert ps.verify(model, result)
