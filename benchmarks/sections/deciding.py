"""The time of `report` and `compare`, at ten times the points."""

from benchmarks.bench import Bench
from benchmarks.measurement import measure
from benchmarks.report import figure

TITLE = "Deciding"

POINTS = (5_000, 50_000)


def run(bench: Bench) -> None:
    report = bench.report
    report.table("command", "objectives", *(f"{count:,} points" for count in POINTS), "growth")
    for objectives in 2, 3, 4:
        if not bench.wants(f"{objectives}-objectives"):
            continue
        results = [
            measure("benchmarks.ours.deciding", (objectives, count), bench.limit)
            for count in POINTS
        ]
        if any(result.status == "failed" for result in results):
            report.faults.append(f"deciding with {objectives} objectives: failed")
        for command in "report", "compare":
            if all(result.finished for result in results):
                few, many = (result.details[command] for result in results)
                cells = [figure(few), figure(many), figure(many / few)]
            else:
                cells = [*(result.status for result in results), ""]
            report.row(f"`{command}`", objectives, *cells)
