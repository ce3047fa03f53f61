"""The benchmark runs, and tells a right front from a wrong one. Nothing here judges a speed."""

import json
import subprocess
import sys
from itertools import permutations, product

import pytest

import paretosat as ps
from benchmarks import kinds, page
from benchmarks.bench import Bench
from benchmarks.measurement import ROOT, Measurement, measure
from benchmarks.peers import PYTHON_PEERS, cpsat_kind, installed
from benchmarks.ratio import Ratio, fastest, rate_ratio, ratio, summarise
from benchmarks.report import Report
from benchmarks.sections import SECTIONS

SCORES = [
    [
        [(7 * row * row + step * column + row * column) % 11 for column in range(5)]
        for row in range(5)
    ]
    for step in (2, 5)
]
# Two of three must be true. The pairs cost (3, 4), (5, 3) and (6, 1), and the last clause adds
# 2 to the second objective of the last pair, which (5, 3) then dominates.
CLAUSES = """\
h 1 2 0
h 1 3 0
h 2 3 0
o1 1 -1 0
o1 2 -2 0
o1 4 -3 0
o2 3 -1 0
o2 1 -2 0
o2 2 1 -3 0
"""


def written(folder, name, text, front):
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(text)
    lines = [" ".join(map(str, point)) + "\n" for point in front]
    (folder / name).with_suffix(".front").write_text("".join(lines))
    return folder / name


def queens_front():
    points = {
        tuple(sum(board[row][column] for row, column in enumerate(columns)) for board in SCORES)
        for columns in permutations(range(5))
        if all(len({c + way * row for row, c in enumerate(columns)}) == 5 for way in (1, -1))
    }
    return sorted(
        p for p in points if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in points)
    )


def queens(tmp_path, front):
    text = json.dumps({"problem": "queens", "scores": SCORES})
    return written(tmp_path / "paper", "queens-5x2.json", text, front)


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path, ["*"], cap=60, limit=60, pddmodo_folder=None, seed=1)


@pytest.mark.parametrize("peer", PYTHON_PEERS)
def test_a_peer_finds_the_front(peer, bench, tmp_path):
    if not installed(peer):
        pytest.skip(f"{peer} is not installed")
    paths = {written(tmp_path / "scuttle", "pairs.mcnf", CLAUSES, []): [(3, 4), (5, 3)]}
    if peer != "rc2_bound":
        paths[queens(tmp_path, [])] = queens_front()
    for path, front in paths.items():
        result = bench.peer(peer, path, 60)
        assert result.front == front
        assert result.status == "wrong"  # the file beside it lists no point


def test_a_peer_that_hits_the_cap_counts_as_the_cap(bench):
    result = bench.peer("cpsat_loop", ROOT / "instances" / "knapsack-20x3.json", 0.001)
    assert (result.status, result.seconds) == ("capped", 0.001)


def test_a_shuffled_model_has_the_same_front(bench, tmp_path):
    assert bench.ours(queens(tmp_path, queens_front()), shuffled=True).finished


@pytest.mark.parametrize(("missing", "code"), [(0, 0), (1, 1)])
def test_a_run_fails_only_on_a_wrong_front(missing, code, tmp_path):
    queens(tmp_path, queens_front()[missing:])
    command = [sys.executable, "-m", "benchmarks", "paper", "memory", "--data", tmp_path]
    copy = tmp_path / "performance.md"
    copy.write_text(before := (ROOT / "docs" / "performance.md").read_text("utf-8"), "utf-8")
    options = ["--cap", "0.01", "--write", copy]
    done = subprocess.run([*command, *options], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == code, done.stderr
    assert "### Summary" in done.stdout
    after = copy.read_text("utf-8")
    assert after == before if missing else "| `paper/queens-5x2` |" in after
    assert ("**wrong**" in done.stdout) == bool(missing)


NEED_DATA = (
    "knapsacks to-the-end paper scuttle programs hard-programs mixed everyday adopted choice "
    "large memory verifying spread bounding drivers"
)


@pytest.mark.parametrize("section", NEED_DATA.split())
def test_without_its_instances_a_section_names_the_option_and_has_no_table(
    section, bench, tmp_path, capsys
):
    bench.data = bench.adopted_folder = tmp_path / "absent"
    bench.run(SECTIONS[section])
    printed = capsys.readouterr().out
    assert ("`--adopted`" if section == "adopted" else "`--data`") in printed
    assert "|" not in printed
    assert bench.report.complete_sections() == {}


def test_a_section_says_when_none_of_its_instances_was_chosen(bench, tmp_path, capsys):
    queens(tmp_path, queens_front())
    bench.only = ["rooks-*"]
    bench.run(SECTIONS["paper"])
    assert "`--only`" in capsys.readouterr().out


def test_an_instance_is_told_from_its_namesake_in_the_clone_by_its_folder(bench, tmp_path):
    path = queens(tmp_path, [])
    bench.only = ["queens-*"]
    assert bench.named(["paper/queens-5x2"]) == [path]
    assert bench.named(["queens-5x2"]) == []


def test_the_guide_lists_every_section():
    guide = (ROOT / "benchmarks" / "README.md").read_text("utf-8")
    assert [section for section in SECTIONS if f"`{section}`" not in guide] == []


@pytest.mark.parametrize("part", ["box", "region", "jsonl"])
def test_growth_can_time_each_group(part):
    assert measure("benchmarks.ours.growth", (part, 3, 20), 60).finished


def test_ratios_go_by_the_fastest_peer_that_was_not_wrong():
    ours = Measurement(seconds=2)
    peers = [Measurement("wrong", 1), Measurement("capped", 8), Measurement(seconds=80)]
    assert ratio(ours, fastest(peers)) == Ratio(4, capped=True)


@pytest.mark.parametrize(
    ("ratios", "row"),
    [
        ({"a": Ratio(9), "b": Ratio(4), "c": Ratio(None)}, "| T | 2 | 6.0 | 4.0 | `b` |"),
        ({"a": Ratio(9, capped=True), "b": Ratio(4)}, "| T | 2 | >6.0 | 4.0 | `b` |"),
        ({"a": Ratio(0), "b": Ratio(4)}, "| T | 2 | no front | no front | `a` |"),
    ],
)
def test_the_summary_has_the_geometric_mean_and_the_worst(ratios, row):
    report = Report()
    report.section("T")
    summarise(report, ratios)
    assert report.summary == {"T": row}


def test_only_complete_sections_replace_those_of_the_page():
    head = "| comparison | instances | typical ratio | worst ratio | worst instance |\n|---|\n"
    form = head + "| A | {} |\n\n## Results\n\n### A\n\n{}\n\n### B\n\nold\n\n{}## Method\n"
    report = Report()
    for title, write in (
        ("A", report.text),
        ("B", report.skip),
        ("C", report.table),
        ("D", report.text),
    ):
        report.section(title)
        write("new")
    after = page.updated(form.format(1, "old", ""), report.complete_sections(), {"A": "| A | 2 |"})
    assert after == form.format(2, "new", "### D\n\nnew\n\n")


@pytest.mark.parametrize("peer", ["cpsat_program", "highs_program"])
def test_a_peer_finds_the_front_of_an_integer_program(peer, bench, tmp_path):
    points = {(3 * x - y, 2 * y - x) for x, y in product(range(8), repeat=2) if x + 2 * y <= 7}
    front = [
        p for p in points if not any(q != p and min(q[0] - p[0], q[1] - p[1]) >= 0 for q in points)
    ]
    path = written(tmp_path / "programs", "small.lp", "", front)
    model = {
        "sense": "max",
        "objectives": [[[0, 3], [1, -1]], [[0, -1], [1, 2]]],
        "rows": [{"terms": [[0, 1], [1, 2.0]], "low": None, "high": 7}],
        "bounds": [[0, None], [0, 7]],
    }
    path.with_suffix(".model.json").write_text(json.dumps(model))
    assert bench.instances() == [path]
    assert bench.peer(peer, path, 60).front == sorted(front)


@pytest.mark.parametrize("kind", kinds.SIZES)
def test_both_models_of_a_kind_have_one_front(kind):
    instance = kinds.generate(kind, 1, {"roster": 3, "jobshop": 3}.get(kind, 5))
    ours = ps.solve(instance.model(), backend="cpsat", workers=1).result()
    assert sorted(point.objectives for point in ours) == sorted(cpsat_kind.front(instance)) != []


@pytest.mark.parametrize(
    ("points", "status"), [([(1, 2)], "capped"), ([(2, 2)], "wrong"), ([(1, 2)] * 2, "wrong")]
)
def test_the_points_of_a_capped_run_are_checked(points, status, bench, tmp_path, monkeypatch):
    path = written(tmp_path, "two.lp", "", [(1, 2), (2, 1)])
    monkeypatch.setattr("benchmarks.bench.measure", lambda *_: Measurement("capped", 1, points))
    assert bench.ours(path).status == status


def test_capped_runs_are_compared_by_points_a_second():
    ours, silent = Measurement(seconds=2, front=[(0,)] * 12), Measurement("capped", 4)
    peers = [silent, Measurement("capped", 4, [(0,)] * 8), Measurement("wrong", 1, [(0,)] * 9)]
    assert rate_ratio(ours, peers) == Ratio(3)
    assert rate_ratio(ours, [silent]) == Ratio(24, capped=True)
    assert rate_ratio(silent, peers) == Ratio(0)
