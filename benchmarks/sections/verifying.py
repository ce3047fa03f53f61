"""`verify` against the solve that it checks, both as whole processes with the same workers."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from benchmarks.bench import Bench, name
from benchmarks.measurement import Process, launch
from benchmarks.report import figure
from benchmarks.sections.programs import HARD, our_cap
from paretosat.run.options import available_cores

TITLE = "Verifying"

KNAPSACKS = ("random-50x3", "tamby-200x2")
_PYTHON = (sys.executable, "-m")


def run(bench: Bench) -> None:
    report, workers = bench.report, available_cores()
    programs = [path for path in bench.instances("programs") if name(path) not in HARD]
    report.table("instance", "solved on", "checked on", "solve", "verify", "verify / solve")
    ratios = {}
    with TemporaryDirectory() as folder:
        for path in *bench.named(KNAPSACKS), *programs:
            result = Path(folder, f"{name(path)}.jsonl")
            solving = "solve", path, "--workers", workers, "--output", result
            checking = "benchmarks.ours.verify", path, result, workers, our_cap(bench)
            solve = _warm((*_PYTHON, "paretosat", *solving), bench.limit)
            check = None if solve.code else _warm((*_PYTHON, *checking), bench.limit)
            outcome = json.loads(check.stdout) if check and not check.code else {}
            if not check or outcome.get("verdict") not in ("verified", "stopped"):
                report.faults.append(f"verifying {name(path)}: {outcome.get('verdict', 'failed')}")
                report.row(f"`{name(path)}`", "", "", "", "**failed**", "")
                continue
            is_capped, share = outcome["verdict"] == "stopped", outcome["share"]
            seconds = check.seconds / share if is_capped and share else check.seconds
            label = "" if not is_capped else "estimated " if share else ">"
            ratios[name(path)] = seconds / solve.seconds
            makers = json.loads(result.read_text("utf-8").splitlines()[-1])["backends"]
            times = figure(solve.seconds), label + figure(seconds)
            cells = "+".join(makers), outcome["checker"] or "", *times
            report.row(f"`{name(path)}`", *cells, label + figure(ratios[name(path)]))
    if ratios:
        worst = max(ratios, key=ratios.__getitem__)
        report.text(
            f"With {workers} workers, the typical ratio is "
            f"{figure(geometric_mean(ratios.values()))}, "
            f"and the worst is {figure(ratios[worst])}, on `{worst}`."
        )


def _warm(command: Sequence[object], limit: float) -> Process:
    """A run that had to compile is made again."""
    process = launch(command, limit)
    return launch(command, limit) if "Compiling" in process.stderr else process
