"""The time for each point, at ten times the points, outside the back end."""

from benchmarks.bench import Bench
from benchmarks.measurement import measure
from benchmarks.report import figure

TITLE = "Growth"

POINTS = (1_000, 10_000)
# The group, the part of it, and the number of objectives.
PARTS = (
    ("driver", "box", 3),
    ("driver", "gia", 3),
    ("driver", "oia", 3),
    ("region", "region", 2),
    ("region", "region", 3),
    ("region", "region", 4),
    ("output", "jsonl", 3),
    ("output", "csv", 3),
    ("output", "table", 3),
)


def run(bench: Bench) -> None:
    report = bench.report
    sizes = [f"µs a point at {count:,}" for count in POINTS]
    report.table("part", "objectives", *sizes, "growth")
    for group, part, objectives in PARTS:
        if not bench.wants(part):
            continue
        title = group if part == group else f"{group} `{part}`"
        results = [
            measure("benchmarks.ours.growth", (part, objectives, count), bench.cap)
            for count in POINTS
        ]
        if all(result.finished for result in results):
            few, many = (1e6 * each.seconds / n for each, n in zip(results, POINTS, strict=True))
            report.row(title, objectives, figure(few), figure(many), figure(many / few))
        else:
            report.row(title, objectives, *(result.status for result in results), "")
            if any(result.status == "failed" for result in results):
                report.faults.append(f"growth of {title}: failed")
