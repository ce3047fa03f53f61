"""Two hard instances, with the best Python peer left to finish."""

from benchmarks.bench import Bench, name
from benchmarks.ratio import ratio
from benchmarks.report import mebibytes, points, seconds

TITLE = "Run to the end"

INSTANCES = ("knapsack-25x4", "queens-14x3")
TARGET = 60


def run(bench: Bench) -> None:
    report = bench.report
    report.table(
        "instance", "points", "paretosat", "CP-SAT boxes", "ratio", "verdict", "our MiB", "its MiB"
    )
    for path in bench.named(INSTANCES):
        ours, peer = bench.ours(path), bench.peer("cpsat_boxes", path, None)
        speed = ratio(ours, peer)
        verdict = report.target(
            f"`{name(path)}`: ratio {TARGET} to CP-SAT boxes", str(speed), speed.reaches(TARGET)
        )
        report.row(
            *(f"`{name(path)}`", points(ours), seconds(ours), seconds(peer), speed, verdict),
            *(mebibytes(ours), mebibytes(peer)),
        )
