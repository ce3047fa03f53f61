"""A model of independent knapsacks: split into its parts, against solved whole."""

from random import Random

from benchmarks.bench import Bench
from benchmarks.report import figure

TITLE = "A separable model"

INSTANCE = "separable-10x15"


def run(bench: Bench) -> None:
    if not bench.wants(INSTANCE):
        return
    import paretosat as ps

    random, model, totals = Random(bench.seed), ps.Model(), []
    for part in range(10):
        take = model.bools(f"take{part}", 15)
        weights, *profits = ([random.randint(1, 100) for _ in take] for _ in range(3))
        model.add(ps.dot(weights, take) <= sum(weights) // 2)
        totals.append([ps.dot(row, take) for row in profits])
    for parts in zip(*totals, strict=True):
        model.maximize(sum(parts))
    split = ps.solve(model, workers=1).result()
    cap = max(bench.cap, 10 * split.stats.solve_seconds)
    whole = ps.solve(model, algorithm="box", backend="cpsat", workers=1, time_limit=cap).result()
    ours, theirs = ({point.objectives for point in each} for each in (split, whole))
    finished = whole.status == "complete"
    if not (ours == theirs if finished else ours >= theirs):
        bench.report.faults.append(f"{INSTANCE}: the fronts differ")
    seconds, more = (split.stats.solve_seconds, whole.stats.solve_seconds), "" if finished else ">"
    ratio = seconds[1] / seconds[0]
    bench.report.table("instance", "points", "split", "whole on `cpsat`", "ratio")
    cells = figure(seconds[0]), more + figure(seconds[1]), more + figure(ratio)
    bench.report.row(f"`{INSTANCE}`, seed {bench.seed}", len(ours), *cells)
