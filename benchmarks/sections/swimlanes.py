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
SEEDS = range(10)
TARGET_SECONDS = 10
_COMMAND = (sys.executable, "-m", "paretosat")


def run(bench: Bench) -> None:
    name = f"swimlanes-{SHAPES}x2"
    if not bench.wants(name):
        return
    report, times, finished = bench.report, [], 0
    report.table("seed", "roles", "connectors", "points", "seconds")
    with TemporaryDirectory() as scratch:
        path = Path(scratch) / f"{name}.json"
        for seed in SEEDS:
            made = launch((*_COMMAND, "generate", "swimlanes", "--size", SHAPES, "--seed", seed), 0)
            path.write_text(made.stdout)
            instance = json.loads(made.stdout)
            process = launch((*_COMMAND, "solve", path, "--format", "jsonl"), bench.limit)
            times.append(process.seconds)
            if process.code:
                outcome = process.unfinished(bench.limit).status
                if outcome == "failed":
                    report.faults.append(f"{name}, seed {seed}: failed")
            else:
                outcome = json.loads(process.stdout.splitlines()[-1])["points"]
                finished += 1
            size = len(set(instance["roles"])), len(instance["connectors"])
            report.row(seed, *size, outcome, figure(process.seconds))
    report.target(
        f"swimlanes: {SHAPES} shapes in {TARGET_SECONDS} s (slowest seed)",
        f"{figure(max(times))} s, {finished} of {len(SEEDS)} finished",
        finished == len(SEEDS) and max(times) <= TARGET_SECONDS,
    )
