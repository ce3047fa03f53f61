"""Instances that nothing was tuned on, from their files and shuffled through `Model`."""

import json
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.bench import Bench
from benchmarks.measurement import Measurement
from benchmarks.peers import PYTHON_PEERS
from benchmarks.ratio import Ratio, fastest, least, mean, ratio
from benchmarks.report import points, seconds
from benchmarks.sections import paper

TITLE = "Fresh seeds and shuffled models"

# Items, objectives, and the target against PDDMODO.
ONE_CAPACITY = ((200, 2, 5), (80, 3, 5), (40, 4, 1), (35, 5, 1), (25, 6, 1))
PAPER = (("knapsack", 30, 2), ("knapsack", 20, 3), ("queens", 10, 3), ("rooks", 10, 3))


def run(bench: Bench) -> None:
    report = bench.report
    report.text(f"Seed {bench.seed}." + ("" if bench.pddmodo_folder else " PDDMODO is skipped."))
    report.table(
        "instance", "points", "peer", "its time", "from the file", "ratio", "shuffled", "ratio"
    )
    with TemporaryDirectory() as scratch:
        for size, objectives, target in ONE_CAPACITY:
            path = _written(bench, Path(scratch), "random", size, objectives)
            if path and (peer := bench.pddmodo(path)):
                worst = least(_row(bench, path, "PDDMODO", peer, peer))
                goal = f"fresh `{path.stem}`, shuffled too: ratio {target} to PDDMODO"
                report.target(goal, str(worst), worst.reaches(target))
        rows = []
        for recipe in PAPER:
            if path := _written(bench, Path(scratch), *recipe):
                # The first peer runs on to its end, since its front is the check on the rest.
                reference = bench.peer(paper.PEERS[0], path, bench.limit)
                if reference.finished:
                    bench.fronts[path] = reference.front
                results = bench.race(paper.PEERS, path, 0)
                best = fastest(results.values()) or reference
                title = next(PYTHON_PEERS[key][0] for key in results if results[key] is best)
                rows.append(_row(bench, path, title, best, reference))
    for column, form in enumerate(("from the file", "shuffled")):
        ratios = [row[column] for row in rows]
        average, worst = mean(ratios), least(ratios)
        report.target(
            f"fresh `paper` recipes, {form}: geometric mean ratio {paper.TARGET}, slower on none",
            f"{average}, least {worst}" if rows else "",
            average.reaches(paper.TARGET) and worst.reaches(1),
        )


def _row(
    bench: Bench, path: Path, title: str, peer: Measurement, reference: Measurement
) -> list[Ratio]:
    if not reference.finished:
        bench.report.row(f"`{path.stem}`", "no front to check by", title, seconds(peer), *[""] * 4)
        return [Ratio(None)] * 2
    bench.fronts[path] = reference.front
    plain, shuffled = bench.ours(path), bench.ours(path, shuffled=True)
    ratios = [ratio(plain, peer), ratio(shuffled, peer)]
    bench.report.row(
        *(f"`{path.stem}`", points(reference), title, seconds(peer)),
        *(seconds(plain), ratios[0], seconds(shuffled), ratios[1]),
    )
    return ratios


def _written(bench: Bench, folder: Path, kind: str, size: int, objectives: int) -> Path | None:
    path = folder / f"{kind}-{size}x{objectives}.json"
    if not bench.wants(path.stem):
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
