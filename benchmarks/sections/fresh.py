"""Instances that nothing was tuned on, from their files and shuffled through `Model`."""

import json
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.bench import Bench, name
from benchmarks.measurement import Measurement
from benchmarks.peers import PYTHON_PEERS
from benchmarks.ratio import Ratio, fastest, ratio, summarise
from benchmarks.report import points, seconds
from benchmarks.sections import paper

TITLE = "Fresh seeds and shuffled models"

# Items and objectives. At these sizes PDDMODO takes about 0.3 to 4 s, depending on the seed.
ONE_CAPACITY = ((180, 2), (80, 3), (52, 4), (40, 5), (37, 6), (33, 7), (30, 8), (28, 9), (26, 10))
PAPER = (("knapsack", 30, 2), ("knapsack", 20, 3), ("queens", 10, 3), ("rooks", 10, 3))


def run(bench: Bench) -> None:
    report = bench.report
    report.text(f"Seed {bench.seed}.")
    ratios: dict[str, Ratio] = {}
    skipped = []
    report.table(
        "instance", "points", "peer", "its time", "from the file", "ratio", "shuffled", "ratio"
    )
    with TemporaryDirectory() as scratch:
        (folder := Path(scratch, "fresh")).mkdir()
        for size, objectives in ONE_CAPACITY:
            if path := _written(bench, folder, "random", size, objectives):
                if peer := bench.pddmodo(path, bench.limit):
                    ratios[name(path)] = _row(bench, path, "PDDMODO", peer, peer)
                else:
                    skipped.append(f"`{name(path)}`")
        for recipe in PAPER:
            if path := _written(bench, folder, *recipe):
                # The first peer runs on to its end, since its front is the check on the rest.
                reference = bench.peer(paper.PEERS[0], path, bench.limit)
                if reference.finished:
                    bench.fronts[path] = reference.front
                results = bench.race(paper.PEERS, path)
                best = fastest(results.values()) or reference
                title = next(PYTHON_PEERS[key][0] for key in results if results[key] is best)
                ratios[name(path)] = _row(bench, path, title, best, reference)
    if skipped:
        report.skip(f"PDDMODO has no binary for {', '.join(skipped)}.")
    summarise(report, ratios)


def _row(bench: Bench, path: Path, title: str, peer: Measurement, reference: Measurement) -> Ratio:
    """Print the row, and give the worse of its two ratios."""
    if not reference.finished:
        bench.report.row(f"`{name(path)}`", "no front to check by", title, seconds(peer), *[""] * 4)
        return Ratio(None)
    bench.fronts[path] = reference.front
    plain, shuffled = bench.ours(path), bench.ours(path, shuffled=True)
    ratios = [ratio(plain, peer), ratio(shuffled, peer)]
    bench.report.row(
        *(f"`{name(path)}`", points(reference), title, seconds(peer)),
        *(seconds(plain), ratios[0], seconds(shuffled), ratios[1]),
    )
    return min(ratios, key=lambda each: each.value or 0)


def _written(bench: Bench, folder: Path, kind: str, size: int, objectives: int) -> Path | None:
    path = folder / f"{kind}-{size}x{objectives}.json"
    if not bench.wants(name(path)):
        return None
    random = Random(f"{bench.seed} {path.stem}")

    def draw(rows: int, low: int, high: int) -> list[list[int]]:
        return [[random.randint(low, high) for _ in range(size)] for _ in range(rows)]

    instance: dict[str, Any]
    if kind in ("queens", "rooks"):
        instance = {"problem": kind, "scores": [draw(size, 0, size) for _ in range(objectives)]}
    else:
        rows, low = (1, 1) if kind == "random" else (objectives, 10)
        weights = draw(rows, low, 100)
        instance = {
            "problem": "knapsack",
            "profits": draw(objectives, low, 100),
            "weights": weights,
            "capacities": [sum(row) // 2 for row in weights],
        }
    path.write_text(json.dumps(instance))
    return path
