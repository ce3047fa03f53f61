"""The best decision among ring functions, as a control loop asks for it, against `cpsat`."""

import json
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.bench import Bench
from benchmarks.measurement import measure
from benchmarks.ratio import ratio
from benchmarks.report import figure, seconds
from paretosat.problems.recipes import generate

TITLE = "Piecewise objectives"

# Pieces and functions.
SIZES = ((100, 3), (4000, 10))
_SEED = 0


def run(bench: Bench) -> None:
    report = bench.report
    report.table("instance", "first", "median", "slowest", "`cpsat`", "ratio to the slowest")
    for size in SIZES:
        name = "rings-{}x{}".format(*size)
        if not bench.wants(name):
            continue
        with TemporaryDirectory() as folder:
            path = Path(folder, f"{name}.json")
            path.write_text(json.dumps(generate("rings", *size, _SEED)))
            ours = measure("benchmarks.ours.decide", (path, "auto", _SEED), bench.limit)
            cpsat = measure("benchmarks.ours.decide", (path, "cpsat", _SEED), bench.cap)
        for backend, result in ("auto", ours), ("cpsat", cpsat):
            if result.status in ("wrong", "failed"):
                report.faults.append(f"{name} on {backend}: {result.status}")
        times = ours.details.get("times")
        typical = (figure(times[0]), figure(median(times))) if times else ("", "")
        lead = ratio(ours, cpsat)
        report.row(f"`{name}`", *typical, seconds(ours), seconds(cpsat), lead)
