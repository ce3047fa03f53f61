"""Process diagrams of the size of the largest in Žilinskas's talk on bounding fronts."""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.bench import Bench
from benchmarks.measurement import launch
from benchmarks.report import figure

TITLE = "Swimlane layout"

SHAPES = 19
SEEDS = range(5)
_COMMAND = (sys.executable, "-m", "paretosat")


def run(bench: Bench) -> None:
    name = f"swimlanes-{SHAPES}x2"
    if not bench.wants(name):
        return
    report = bench.report
    report.table("seed", "roles", "connectors", "points", "seconds")
    with TemporaryDirectory() as scratch:
        path = Path(scratch) / f"{name}.json"
        for seed in SEEDS:
            made = launch((*_COMMAND, "generate", "swimlanes", "--size", SHAPES, "--seed", seed), 0)
            path.write_text(made.stdout)
            instance = json.loads(made.stdout)
            process = launch((*_COMMAND, "solve", path, "--format", "jsonl"), bench.limit)
            if process.code:
                outcome = process.unfinished(bench.limit).status
                if outcome == "failed":
                    report.faults.append(f"{name}, seed {seed}: failed")
            else:
                outcome = json.loads(process.stdout.splitlines()[-1])["points"]
            size = len(set(instance["roles"])), len(instance["connectors"])
            report.row(seed, *size, outcome, figure(process.seconds))
