"""Two hard instances, with the best Python peer left to finish."""

from benchmarks.bench import Bench, name
from benchmarks.ratio import ratio
from benchmarks.report import mebibytes, points, seconds

TITLE = "Run to the end"

INSTANCES = ("paper/knapsack-25x4", "paper/queens-14x3")


def run(bench: Bench) -> None:
    report = bench.report
    report.table("instance", "points", "paretosat", "CP-SAT boxes", "ratio", "our MiB", "its MiB")
    for path in bench.named(INSTANCES):
        ours, peer = bench.ours(path), bench.peer("cpsat_boxes", path, None)
        speed = ratio(ours, peer)
        report.row(
            *(f"`{name(path)}`", points(ours), seconds(ours), seconds(peer), speed),
            *(mebibytes(ours), mebibytes(peer)),
        )
