"""What `auto` says about its ranking."""

import logging

import paretosat as ps
from paretosat.backends.registry import NAMES
from tests.support.command import paretosat
from tests.support.paths import ROOT


def test_every_back_end_is_rated_and_a_refusal_gives_its_cause(caplog):
    model = ps.Model()
    take = model.bools("take", 3)
    model.minimize(ps.dot([2**70, 3, 5], take))
    model.maximize(sum(take))
    with caplog.at_level(logging.INFO, "paretosat"):
        first = ps.solve(model).result().header.backend
    lines = caplog.messages
    assert all(any(line.startswith(f"{name} is ") for line in lines) for name in NAMES)
    assert any(line.startswith("native refuses") and "2^61" in line for line in lines)
    assert f"choice 1: {first}" in lines


def test_verbose_adds_only_to_standard_error(tmp_path):
    instance, result = ROOT / "instances" / "knapsack-8x2.json", tmp_path / "result.jsonl"
    solve = "solve", instance, "--backend", "sat", "--workers", "1"
    paretosat(*solve, "--output", result)
    for command in (*solve, "--format", "csv"), ("verify", instance, result, "--backend", "cpsat"):
        quiet, verbose = paretosat(*command), paretosat(*command, "--verbose")
        assert (verbose.returncode, verbose.stdout) == (0, quiet.stdout)
        assert "only back end" in verbose.stderr
        assert "paretosat:" not in quiet.stderr
