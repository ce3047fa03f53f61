"""Knapsacks with one capacity, against PDDMODO."""

from benchmarks.bench import Bench, name
from benchmarks.ratio import ratio
from benchmarks.report import mebibytes, points, seconds

TITLE = "Knapsacks with one capacity"

TARGETS = {
    "tamby-200x2": 5,
    "tamby-100x3": 5,
    "random-100x3": 5,
    "random-40x4": 1,
    "tamby-50x4": 1,
    "random-60x4": 1,
    "random-40x5": 1,
    "random-30x6": 1,
}


def run(bench: Bench) -> None:
    report = bench.report
    if not bench.pddmodo_folder:
        report.text("PDDMODO is skipped: `--pddmodo` names no folder.")
    report.table(
        *("instance", "points", "paretosat", "PDDMODO", "ratio", "target", "verdict"),
        *("our MiB", "its MiB"),
    )
    for path in bench.named(list(TARGETS)):
        ours, peer, target = bench.ours(path), bench.pddmodo(path), TARGETS[name(path)]
        speed = ratio(ours, peer)
        verdict = report.target(
            f"`{name(path)}`: ratio {target} to PDDMODO", str(speed), speed.reaches(target)
        )
        report.row(
            *(
                f"`{name(path)}`",
                points(ours),
                seconds(ours),
                seconds(peer),
                speed,
                target,
                verdict,
            ),
            *(mebibytes(ours), mebibytes(peer)),
        )
