"""The benchmark's section on large programs, on a tiny one. Nothing here judges a speed."""

import json
from itertools import count, product
from xml.etree import ElementTree

import pytest

from benchmarks.__main__ import write
from benchmarks.bench import Bench
from benchmarks.measurement import ROOT, Measurement
from benchmarks.ours import large as ours
from benchmarks.peers.matrices import read
from benchmarks.sections import large

# x + y is at most 2, and both are maximised.
FRONT = [(0, 2), (1, 1), (2, 0)]
TOML = """\
[variables]
x = { min = 0, max = 2 }
y = { min = 0, max = 2 }
[constraints]
room = "x + y <= 2"
[maximize]
first = "x"
second = "y"
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "large").mkdir()
    path = tmp_path / "large" / "tiny.toml"
    model = {
        "sense": "max",
        "objectives": [[[0, 1]], [[1, 1]]],
        "rows": [{"terms": [[0, 1], [1, 1]], "low": None, "high": 2}],
        "bounds": [[0, 2], [0, 2]],
        "integer": [True, True],
    }
    path.write_text(TOML)
    path.with_suffix(".model.json").write_text(json.dumps(model))
    path.with_suffix(".best").write_text("".join(f"{x} {y}\n" for x, y in FRONT))
    return path


def test_a_share_is_of_the_scaled_hypervolume(path):
    """Scaled, the middle point has a square of side 0.6, and each end adds 0.1 by 0.5."""
    share = large.share_of_best(path)
    assert share([*FRONT, (0, 0), (-5, 9)]) == pytest.approx(1)
    assert share([(1, 1)]) == pytest.approx(0.36 / 0.46)
    assert share([]) == 0


@pytest.mark.parametrize(("peer", "needs"), [("highs_sums", "highspy"), ("nsga2", "pymoo")])
def test_a_peer_finds_solutions_and_both_corners(peer, needs, path, monkeypatch):
    pytest.importorskip(needs)
    module, found = pytest.importorskip(f"benchmarks.peers.{peer}"), []
    monkeypatch.setattr(module, "perf_counter", count(step=100).__next__)
    module.sample(read(path), 350, lambda point: found.append((-point[0], -point[1])))
    solutions = {(x, y) for x, y in product(range(3), repeat=2) if x + y <= 2}
    assert {(0, 2), (2, 0)} <= set(found) <= solutions


def test_the_section_writes_its_table_and_its_plot(path, tmp_path, monkeypatch):
    def measure(module, arguments, cap):
        if module == "benchmarks.peers.sampling":
            return Measurement(details={"found": [[1, 1, 1]]})
        runs = [ours._record(ours._solved(path, limit, warm=False)) for limit in arguments[2:]]
        return Measurement(details={"runs": runs})

    monkeypatch.setattr(large, "measure", measure)
    monkeypatch.setattr(large, "find_spec", str)
    script, page = tmp_path / "sample.py", tmp_path / "performance.md"
    script.write_text("print(0, 2)")
    page.write_text((ROOT / "docs" / "performance.md").read_text("utf-8"), "utf-8")
    bench = Bench(tmp_path, ["*"], 60, 60, None, 1, times=(500, 600), sample_script=script)
    bench.run(large)
    write(page, bench.report)
    for label in "`tiny`", "median", "worst":
        assert f"| {label} | 100.0% | 100.0% | 23.9% | 78.3% | 0.0% | 3 |" in page.read_text(
            "utf-8"
        )
    assert f"]({large.PLOT})" in page.read_text("utf-8")
    assert len(ElementTree.parse(tmp_path / large.PLOT).findall(".//{*}polyline")) == 3
