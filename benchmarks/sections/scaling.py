"""How far a cluster would speed up a run, by simulation."""

import json
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.bench import Bench, name
from benchmarks.report import figure

TITLE = "Simulated scaling"

# No instance with a known front takes bnb long enough, so one is generated.
ITEMS = 170
GENERATED = f"generated-{ITEMS}x3"
RUNS = {GENERATED: "bnb", "queens-16x3": "bnb", "random-50x3": "box"}
WORKERS = (1, 8, 512)


def run(bench: Bench) -> None:
    bench.report.table(
        "instance", "driver", "workers", "time", "speed-up", "calls", "work", "coordinator busy"
    )
    if bench.wants(GENERATED):
        with TemporaryDirectory() as scratch:
            _rows(bench, generate(Path(scratch)))
    for path in bench.named(list(RUNS)):
        _rows(bench, path)


def generate(folder: Path) -> Path:
    random, path = Random(1), folder / f"{GENERATED}.json"
    weights, *profits = ([random.randint(1, 300) for _ in range(ITEMS)] for _ in range(4))
    rows = {"profits": profits, "weights": [weights], "capacities": [sum(weights) // 2]}
    path.write_text(json.dumps({"problem": "knapsack", **rows}))
    return path


def _rows(bench: Bench, path: Path) -> None:
    from benchmarks.simulation import simulate

    report, algorithm = bench.report, RUNS[name(path)]
    alone, expected = 0.0, bench.known_front(path)
    for workers in WORKERS:
        simulated = simulate(path, algorithm, workers, bench.limit)
        result, row = simulated.result, (f"`{name(path)}`", algorithm, workers)
        if result.status == "stopped":
            report.row(*row, "**capped**", "", "", "", "")
            return
        front = sorted(point.objectives for point in result.points)
        alone, expected = alone or simulated.seconds, expected or front
        if front != expected:
            report.faults.append(f"{name(path)} ({workers} simulated workers): wrong")
        report.row(
            *row,
            figure(simulated.seconds),
            figure(alone / simulated.seconds),
            f"{result.stats.sat_calls + result.stats.unsat_calls:,}",
            figure(simulated.work),
            f"{simulated.coordination / simulated.seconds:.0%}",
        )
