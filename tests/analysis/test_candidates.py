"""`pick`, `compare` and data frames take candidates on request, and otherwise say so."""

import json
from dataclasses import replace

import pytest

import paretosat as ps
from tests.support.command import paretosat
from tests.support.results import heat, random_front, saved, stopped

RUN = stopped(
    [(0, 0), (10, 10)], [(6, 9), (2, 7)], gap=1.0, candidate_gap=0.1, candidate_margins=(1, 1)
)
FRONT = stopped([(0, 0), (2, 7), (6, 9), (10, 10)], [], status="complete", reason=None)


@pytest.mark.parametrize("seed", range(8))
def test_every_way_to_pick_treats_candidates_as_it_would_points(seed):
    whole = random_front(seed)
    part = replace(whole, points=whole.points[::2], candidates=whole.points[1::2], status="stopped")
    ones, last = [1] * len(whole.header.names), whole.header.names[-1]
    for way in {}, {"weights": ones}, {"order": last}, {"reference": ones}, {"represent": 3}:
        picked = ps.pick(part, candidates=True, **way)
        assert picked.points == ps.pick(whole, **way).points
        assert picked.proven == tuple(plan in part.points for plan in picked)
        assert picked.partial


def test_without_the_keyword_candidates_are_left_out_with_a_warning(caplog):
    assert ps.pick(RUN, weights=[1, 1]).proven == (True,)
    assert list(RUN.to_pandas()) == ["cost", "value", "plan"]
    assert caplog.text.count("2 unproven candidates left out; candidates=True") == 2


def test_pick_marks_each_plan_in_every_format(tmp_path):
    path = saved(RUN, tmp_path / "run.jsonl")
    plain = paretosat("pick", path, "--weights", "1,1")
    assert "c1" not in plain.stdout
    assert ("--candidates takes them" in plain.stdout, plain.stderr) == (True, "")

    command = "pick", path, "--weights", "1,1", "--candidates"
    table = paretosat(*command).stdout
    assert [line.split()[-3:] for line in table.splitlines()[2:5]] == [
        ["no", "plan:", "c1"],
        ["yes", "plan:", "p0"],
        ["no", "plan:", "c0"],
    ]
    assert "more than 1 in cost and 1 in value" in table
    lines = paretosat(*command, "--format", "csv").stdout.split()
    assert lines == ["cost,value,plan,proven", "2,7,c1,0"]
    record = json.loads(paretosat(*command, "--format", "jsonl").stdout)
    assert (record["type"], record["proven"]) == ("candidate", False)


def test_compare_takes_the_candidates_of_either_side():
    (without,) = ps.compare(FRONT, RUN)
    assert without.found == 2
    assert "2 unproven candidates left out" in without.notes[-1]
    (score,) = ps.compare(FRONT, RUN, candidates=True)
    assert (score.points, score.proven, score.found, score.hypervolume_ratio) == (4, 2, 4, 1)
    (score,) = ps.compare(RUN, [(0, 0), (2, 8)], candidates=True)
    assert [plan.objectives for plan in score.missed] == [(10, 10), (2, 7), (6, 9)]
    assert (score.missed_proven, score.proven) == ((True, False, False), None)
    assert score.notes == ("it has 1 plan that no plan of the first dominates or equals",)


def test_the_command_compares_the_candidates_of_a_killed_run(tmp_path):
    first, path = saved(FRONT, tmp_path / "front.jsonl"), tmp_path / "run.jsonl"
    saved(RUN, path)
    *lines, _ = path.read_text().replace('"candidate"', '"seen"').splitlines(keepends=True)
    path.write_text("".join(lines))
    titles, row, *_ = (
        paretosat("compare", first, path, "--candidates").stdout.split("%")[0].split("spread")
    )
    assert titles.split()[:3] == ["plans", "proven", "found"]
    assert row.split()[-4:] == ["4", "2", "4", "100"]


def test_a_frame_has_points_then_segments_then_candidates():
    assert RUN.to_pandas(candidates=True).values.tolist() == [
        [0, 0, "p0", True],
        [10, 10, "p1", True],
        [2, 7, "c1", False],
        [6, 9, "c0", False],
    ]
    candidate = ps.Point((40.0, 10.0), {"boiler": 1.0, "pump": 9.0, "buy": 1})
    mixed = replace(heat(), status="stopped", candidates=(candidate,))
    frame = mixed.to_pandas(candidates=True)
    assert frame["proven"].tolist() == [True, True, True, False]
    assert frame["segment"].isna().tolist() == [True, False, False, True]
    picked = ps.pick(mixed, represent=4, candidates=True)
    assert picked.proven == tuple(plan != candidate for plan in picked)
    assert False in picked.proven


def test_a_notebook_shows_candidates_with_no_number():
    page = RUN._repr_html_()
    assert page.count("<td>?</td>") == 2
    assert "1 in cost and 1 in value" in page
