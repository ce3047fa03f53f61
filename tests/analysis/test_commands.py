import json
from dataclasses import replace

import pytest

from paretosat.result import Conflict
from tests.support.command import paretosat
from tests.support.results import result_of_rows, saved


@pytest.fixture
def run(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    rows, solutions = [(0, 0), (4, 6), (10, 10)], [{"x": [n, 7], "y": "=a"} for n in range(3)]
    for name, status in ("front.jsonl", "complete"), ("part.jsonl", "stopped"):
        saved(
            result_of_rows(rows, ["min", "max"], solutions=solutions, status=status),
            tmp_path / name,
        )

    def run(command):
        done = paretosat(*command.split())
        return done.returncode, done.stdout, done.stderr

    return run


def test_pick_writes_point_records_that_say_they_are_partial(run):
    code, out, err = run("pick part.jsonl --represent 1 --format jsonl")
    record = json.loads(out)
    assert (code, record["type"], record["objectives"]) == (0, "point", [4, 6])
    assert (record["partial"], record["coverage_error"]) == (True, 0.6)
    assert "partial" in err
    assert "partial" in run("pick part.jsonl")[1]
    assert "partial" in run("compare part.jsonl front.jsonl")[1]


@pytest.mark.parametrize("options", ["", "--weights 1,1", "--format csv", "--format jsonl"])
def test_pick_names_the_conflict_of_an_infeasible_result(run, tmp_path, options):
    conflict = Conflict(("budget", "one per team"), ("f1 <= 3",), minimal=True)
    saved(replace(result_of_rows([], ["min", "max"]), conflict=conflict), tmp_path / "none.jsonl")
    code, out, err = run(f"pick none.jsonl {options}")
    assert code == 0
    assert (err if "--format" in options else out).splitlines() == [
        "infeasible: no solution exists, so there is nothing to pick",
        "these conflict, and without any one of them the rest can be met:",
        "  constraint budget",
        "  constraint one per team",
        "  bound f1 <= 3",
    ]


def test_the_format_follows_the_extension(run, tmp_path):
    assert run("pick front.jsonl --order f2 --output one.csv")[0] == 0
    assert (tmp_path / "one.csv").read_text() == "f1,f2,x[0],x[1],y\n10,10,2,7,'=a\n"
    record = json.loads(run("compare front.jsonl one.csv --format jsonl")[1])
    assert (record["found"], record["missed"]) == (1, [[0, 0], [4, 6]])
    row = run("compare front.jsonl part.jsonl --format csv")[1].splitlines()[1]
    assert row == "part.jsonl,3,3,1,1,0,0,0,1,0,0"


@pytest.mark.parametrize("target", ["front.jsonl", "part.jsonl"])
def test_a_result_is_never_overwritten(run, tmp_path, target):
    before = (tmp_path / target).read_text()
    assert run(f"pick front.jsonl --output {target}")[0] == 2
    assert (tmp_path / target).read_text() == before


@pytest.mark.parametrize(("objectives", "digits"), [(2, 1), (2, 25), (12, 8), (1, 200)])
def test_tables_fit_80_columns(run, tmp_path, objectives, digits):
    names = [f"\x1b[2J a long name {place}" for place in range(objectives)]
    rows, solutions = [[10**digits] * objectives], [{"x": list(range(99))}]
    name = "n" * 90 + ".jsonl"
    saved(
        result_of_rows(rows, ["min"] * objectives, names=names, solutions=solutions),
        tmp_path / name,
    )
    for command in f"pick {name}", f"compare {name} {name}":
        code, out, _ = run(command)
        assert code == 0
        assert "\x1b" not in out
        assert max(map(len, out.splitlines())) <= 80


def test_pick_shows_neighbours_totals_and_the_gap(run, tmp_path):
    rows = [(0, 0), (3, 4), (4, 6), (7, 8), (10, 10)]
    solutions = [{name: int(name == taken) for name in "abcde"} for taken in "abcde"]
    query = {"table": {"require": ["cost <= 9"]}}
    result = result_of_rows(
        rows, ["min", "max"], solutions=solutions, status="stopped", query=query
    )
    points = tuple(replace(point, totals={"cost": at}) for at, point in enumerate(result))
    header = replace(result.header, limits={"cost": "<= 9"})
    saved(replace(result, header=header, points=points, gap=0.25), tmp_path / "plans.jsonl")
    out = " ".join(run("pick plans.jsonl --reference 4,6")[1].split())
    assert out.startswith(
        "min max <= 9 f1 f2 cost solution choice 4 6 2 c better f1 3 4 1 b better f2 7 8 3 d"
        " one step from the choice: better f1: gains 1 in f1; costs 2 in f2; adds b; drops c"
        " better f2: gains 2 in f2; costs 3 in f1; adds d; drops c"
    )
    assert "by more than 25% of their range" in out
    assert "gap" not in run("pick front.jsonl --order f1")[1]
    saved(replace(result, gap=1.0), tmp_path / "early.jsonl")
    assert "gap: nothing is proven" in run("pick early.jsonl")[1]
