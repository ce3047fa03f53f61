"""An infeasible model names a minimal conflict, and stays infeasible whatever befalls that."""

import json
import random
from itertools import product

import pytest

import paretosat as ps
from paretosat.results.writer import Ending, summary
from paretosat.run import conflict
from tests.support.command import paretosat


@pytest.mark.parametrize("backend", ["sat", "cpsat"])
@pytest.mark.parametrize("seed", range(12))
def test_it_conflicts_and_each_member_is_needed(seed, backend):
    rng = random.Random(seed)
    model = ps.Model()
    x = model.integers("x", 3, 0, 3)
    model.minimize(0.5 * x[0] + x[1], name="cost")
    model.maximize(x[2] + 1, name="gain")
    everything = set(product(range(4), repeat=3))
    meets = {
        "cost <= 3.2": {v for v in everything if 0.5 * v[0] + v[1] <= 3.2},
        "gain >= 2": {v for v in everything if v[2] >= 1},
    }
    bounds = list(meets)
    while set.intersection(*meets.values()):
        weights, most = [rng.randint(-2, 2) for _ in x], rng.randint(0, 4)
        number = len(model.constraints) + 1
        name = f"row {number}" if number % 3 else None
        model.add(ps.dot(weights, x) <= most, name)
        meets[name or f"#{number}"] = {
            v for v in everything if sum(map(int.__mul__, weights, v)) <= most
        }
    found = ps.solve(model, backend=backend, bound=bounds).result().conflict
    members = {*found.constraints, *found.bounds}
    assert found.minimal
    assert not everything.intersection(*map(meets.get, members))
    assert all(everything.intersection(*map(meets.get, members - {one})) for one in members)


def clash():
    model = ps.Model()
    x = model.integer("x", 0, 9)
    model.add(x >= 5, "enough\x1b")
    model.add(x != 7, "spare")
    model.add(x <= 3, "cheap")
    model.minimize(x)
    return model


@pytest.mark.parametrize("call", [1, 2])
@pytest.mark.parametrize("mishap", ["stop", KeyboardInterrupt, ps.SolverError])
def test_a_mishap_leaves_it_infeasible_with_a_conflict_not_called_minimal(
    mishap, call, monkeypatch
):
    run, calls, real = ps.solve(clash(), backend="sat"), [], conflict.lower

    def lower(*arguments):
        calls.append(arguments)
        if len(calls) == call:
            if mishap != "stop":
                raise mishap
            run.stop()
        return real(*arguments)

    monkeypatch.setattr(conflict, "lower", lower)
    if mishap is KeyboardInterrupt:
        with pytest.raises(KeyboardInterrupt):
            run.result()
    result = run.result()
    assert (result.status, result.reason, result.conflict.minimal) == ("infeasible", None, False)
    assert {"enough\x1b", "cheap"} <= set(result.conflict.constraints)
    text = summary(result.header, Ending("infeasible", None, 0, result.stats, (), result.conflict))
    assert "some of them may not be needed" in text and "\x1b" not in text


def test_a_part_that_is_too_hard_is_given_up(monkeypatch):
    monkeypatch.setattr(conflict, "LEAST_SECONDS", 0.3)
    model = ps.Model()
    sits = model.bools("sits", (15, 14))
    apart = [~a[h] | ~b[h] for i, a in enumerate(sits) for b in sits[:i] for h in range(14)]
    model.add(ps.all_of(*apart, *map(ps.any_of, sits)), "pigeons")
    model.add(False, "never")
    model.minimize(0)
    result = ps.solve(model, backend="sat").result()
    assert result.status == "infeasible"
    assert result.conflict == ps.Conflict(("pigeons", "never"), (), False)


def test_a_model_with_solutions_has_no_conflict():
    assert ps.solve(ps.from_pysat([[1]], [[(1, [-1])]])).result().conflict is None


def test_the_command_writes_it_and_it_reads_back(tmp_path):
    (tmp_path / "m.mcnf").write_text("h 1 2 0\nh 3 4 0\nh -2 0\no1 5 -1 0\n")
    done = paretosat("solve", "m.mcnf", "--bound", "f1 <= 4", "--output", "r.jsonl", cwd=tmp_path)
    assert done.returncode == 0
    assert "  constraint #1\n  constraint #3\n  bound f1 <= 4\n" in done.stderr
    end = json.loads((tmp_path / "r.jsonl").read_text().splitlines()[-1])
    assert end["conflict"] == {"constraints": ["#1", "#3"], "bounds": ["f1 <= 4"], "minimal": True}
    expected = ps.Conflict(("#1", "#3"), ("f1 <= 4",), True)
    assert ps.read_result(tmp_path / "r.jsonl").conflict == expected
