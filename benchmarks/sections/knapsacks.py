"""Knapsacks with one capacity, against PDDMODO."""

from benchmarks.bench import Bench, name
from benchmarks.ratio import ratio, summarise
from benchmarks.report import mebibytes, points, seconds

TITLE = "Knapsacks with one capacity"

INSTANCES = (
    *("tamby-200x2", "tamby-100x3", "random-100x3", "random-40x4"),
    *("tamby-50x4", "random-60x4", "random-40x5", "random-30x6"),
)
# PDDMODO is the only peer here, so it gets as long as several Python peers together.
_CAPS = 5


def run(bench: Bench) -> None:
    report, ratios, skipped = bench.report, {}, []
    report.table("instance", "points", "paretosat", "PDDMODO", "ratio", "our MiB", "its MiB")
    for path in bench.named(INSTANCES):
        ours, peer = bench.ours(path), bench.pddmodo(path, _CAPS * bench.cap)
        speed = ratios[name(path)] = ratio(ours, peer)
        report.row(
            *(f"`{name(path)}`", points(ours), seconds(ours), seconds(peer), speed),
            *(mebibytes(ours), mebibytes(peer)),
        )
        if peer is None:
            skipped.append(f"`{name(path)}`")
    if skipped:
        report.skip(f"PDDMODO has no binary for {', '.join(skipped)}.")
    summarise(report, ratios)
