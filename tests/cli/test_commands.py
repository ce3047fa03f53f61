import csv
import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from paretosat import read_result
from paretosat.problems.recipes import generate
from tests.support.command import ENDLESS, FRONT, SAT, SMALL, paretosat, started


@pytest.fixture
def saved(tmp_path):
    def save(instance):
        path = tmp_path / "instance.json"
        path.write_text(json.dumps(instance))
        return path

    return save


def records(text, kind):
    return [record for record in map(json.loads, text.splitlines()) if record["type"] == kind]


def points(text):
    return sorted(tuple(record["objectives"]) for record in records(text, "point"))


def test_generate_pipes_into_solve():
    made = paretosat("generate", "rooks", "--size", 3, "--objectives", 2, "--seed", 4)
    assert json.loads(made.stdout) == generate("rooks", 3, 2, 4)
    done = paretosat("solve", "-", *SAT, "--algorithm", "gia", input=made.stdout)
    assert (done.returncode, done.stderr) == (0, "")
    assert "complete: the front has" in done.stdout
    assert "gia on sat" in done.stdout


@pytest.mark.parametrize(
    ("flags", "expected", "count"),
    [
        ([], FRONT, 3),
        (["--all-solutions"], [*FRONT, (3, 1)], 3),
        (["--bound", "f1 >= 2", "--bound", "f2 >= 2", "--workers", "1"], [(2, 2)], 1),
        (["--bound", "f1 >= 4"], [], 0),
    ],
)
def test_json_lines_hold_the_front_and_how_it_ended(saved, flags, expected, count):
    done = paretosat("solve", saved(SMALL), *SAT, "--format", "jsonl", *flags)
    assert (done.returncode, done.stderr, points(done.stdout)) == (0, "", expected)
    [end] = records(done.stdout, "end")
    assert (end["status"], end["points"]) == ("complete" if count else "infeasible", count)


@pytest.mark.parametrize(
    ("capacity", "flags", "verdict"),
    [(-1, [], "exists"), (1, ["--bound", "f1 >= 4"], "exists within the bounds")],
)
def test_infeasible_says_whether_there_were_bounds(saved, capacity, flags, verdict):
    done = paretosat("solve", saved(SMALL | {"capacities": [capacity]}), *SAT, *flags)
    assert done.returncode == 0
    assert done.stdout.startswith(f"infeasible: no solution {verdict}\n")


@pytest.mark.parametrize(("flag", "reason"), [("--max-points", "points"), ("--time-limit", "time")])
def test_a_limit_stops_the_run_with_exit_code_3(saved, flag, reason):
    done = paretosat("solve", saved(ENDLESS), *SAT, "--format", "jsonl", flag, 1)
    [end] = records(done.stdout, "end")
    assert (done.returncode, end["status"], end["reason"]) == (3, "stopped", reason)


def test_the_extension_picks_the_format_and_an_old_file_is_replaced(saved, tmp_path):
    path = tmp_path / "front.CSV"
    path.write_text("old\n" * 100)
    done = paretosat("solve", saved(SMALL), *SAT, "--output", path)
    assert (done.returncode, done.stdout) == (0, "")
    assert done.stderr.startswith("complete: the front has 3 points")
    rows = csv.DictReader(path.read_text().splitlines())
    assert sorted((int(row["f1"]), int(row["f2"])) for row in rows) == FRONT


@pytest.mark.parametrize(
    ("instance", "flags"), [({"problem": "rooks"}, []), (SMALL, ["--bound", "f1 <= 2"])]
)
def test_bad_input_leaves_the_output_as_it_was(saved, tmp_path, instance, flags):
    old, new = tmp_path / "old.csv", tmp_path / "new.csv"
    old.write_text("kept")
    for path in (old, new):
        assert paretosat("solve", saved(instance), "--output", path, *flags).returncode == 2
    assert old.read_text() == "kept"
    assert not new.exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve", "FILE"),
        ("solve absent.json", "absent.json: cannot read it"),
        ("solve {} --algorithm best", "'best' is not one of auto, gia"),
        ("solve {} --time-limt 3", "--time-limit"),
        ("solve {} --max-points many", "--max-points"),
        ("solve {} --output {}", "would overwrite the instance"),
        ("solve {} --output {}/below.csv", "cannot write to it"),
        ("generate knapsack --size 0", "--size"),
    ],
)
def test_bad_usage_is_one_line_and_exit_code_2(saved, arguments, message):
    path = saved(SMALL)
    done = paretosat(*(word.replace("{}", str(path)) for word in arguments.split()))
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_the_points_and_writes_the_end(saved, tmp_path, number):
    with started("solve", saved(ENDLESS), *SAT, "--format", "jsonl") as process:
        seen = process.stdout.readline() + process.stdout.readline()
        process.send_signal(number)
        path = tmp_path / "result.jsonl"
        path.write_bytes(seen + process.stdout.read())
        assert (process.wait(30), process.stderr.read()) == (130, b"")
    result = read_result(path)
    assert (result.status, result.reason) == ("stopped", "interrupt")
    assert result.points


@pytest.mark.parametrize(("algorithm", "format"), [("gia", "table"), ("oia", "csv")])
def test_a_reader_that_leaves_ends_the_run_quietly(saved, algorithm, format):
    flags = ["--algorithm", algorithm, "--format", format]
    with started("solve", saved(ENDLESS), *SAT, *flags) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(30), process.stderr.read()) == (141, b"")


def test_on_a_terminal_the_live_line_is_shown_and_leaves_no_trace(saved):
    ours, theirs = os.openpty()
    flags = [*SAT, "--time-limit", 30]
    with started("solve", saved(ENDLESS), *flags, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        # A short time limit could end the run on a busy machine before the line is first drawn.
        while shown.count(b"\r\x1b[K") < 3:
            shown += os.read(ours, 65536)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):
            while chunk := os.read(ours, 65536):
                shown += chunk
        os.close(ours)
        assert process.wait(30) == 130
    lines = [line.split("\r\x1b[K") for line in shown.decode().split("\r\n")]
    erased = [part for line in lines for part in line[:-1]]
    assert erased
    assert all(re.search(r" point.*, [\d.]+ s(;|$)", part) for part in erased)
    *table, summary, advice, last = (line[-1] for line in lines)
    assert (" on sat" in summary, "--output plans.jsonl" in advice, last) == (True, True, "")
    assert not any(" call" in line or "\x1b" in line for line in table)


@pytest.mark.parametrize(("flag", "text"), [("--help", "generate"), ("--version", "paretosat 0.")])
def test_help_and_version_import_nothing_heavy(flag, text):
    command = [sys.executable, "-X", "importtime", "-m", "paretosat", flag]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert text in done.stdout
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "ortools", "pysat", "rich"}
