"""What the command says of candidates, while it runs and when it has stopped."""

import csv
import json
from itertools import pairwise
from types import SimpleNamespace

import pytest

import paretosat as ps
from paretosat.cli.advice import advice
from paretosat.cli.live_text import LiveText
from tests.support.command import ENDLESS, SAT, paretosat
from tests.support.results import ending_of, stopped

RESULT = stopped([(0, 0), (40, 8), (80, 30)], [(5, 5)])


def test_the_live_line_has_candidates_and_each_gap_in_the_objectives_units():
    stats = ps.Stats(3, 1, seconds=2.5)
    run = SimpleNamespace(header=RESULT.header, count=2, segment_count=0, stats=stats, gap=0.5)
    text = LiveText(run, proven := list(RESULT.points[:2]))
    assert (
        text.now() == "2 points, gap 50%, 4 calls, 2.5 s; points within 20 in cost and 4 in value"
    )
    proven.append(RESULT.points[2])
    text.note(ps.Progress(2.0, 2, 0, 1200, 0.5, 0.1, (8, 3)))
    assert text.now() == (
        "2 points, gap 50%, 1,200 candidates, gap 10%, 2.5 s; within 8 in cost and 3 in value;"
        " points within 40 in cost and 15 in value"
    )
    run.gap = 1.0
    text.note(ps.Progress(2.0, 2, 0, 1, 1.0, 700.0, (700, 700)))
    assert text.now() == "2 points, 1 candidate, 2.5 s; within 700 in cost and 700 in value"


@pytest.mark.parametrize(
    ("format", "name", "wanted", "unwanted"),
    [
        ("jsonl", "my run.jsonl", ["report 'my run.jsonl'", "' --candidates", "with --resume"], []),
        ("xlsx", "a.xlsx", ["pick a.xlsx --candidates", "--output plans.jsonl"], ["with --resume"]),
        ("table", "-", ["--output plans.jsonl"], ["paretosat pick"]),
    ],
)
def test_a_stopped_run_says_what_to_run_next(format, name, wanted, unwanted, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).touch()
    text = advice(ending_of(RESULT), format, name)
    assert [words for words in wanted + unwanted if words in text] == wanted
    assert advice(ending_of(stopped([(0, 0)], [], status="complete")), format, name) == ""


def test_the_candidate_gap_stops_a_run_whose_csv_marks_each_plan():
    flags = "--candidate-gap", 0.3, "--candidates", "--format", "csv", "--workers", 1
    done = paretosat("solve", "-", *SAT, *flags, input=json.dumps(ENDLESS))
    assert done.returncode == 3
    assert "stopped within the gap" in done.stderr
    assert "leaves out" not in done.stderr
    rows = list(csv.DictReader(done.stdout.splitlines()))
    marks = [row["proven"] for row in rows]
    assert marks == sorted(marks, reverse=True)
    # Both objectives are the same sum, so the worst matched solution is midway between two plans.
    sums = sorted(int(row["f1"]) for row in rows)
    holes = [(high - low) // 2 for low, high in pairwise(sums)] + [sums[0], 2**24 - 1 - sums[-1]]
    assert max(holes) <= 0.3 * (sums[-1] - sums[0])
