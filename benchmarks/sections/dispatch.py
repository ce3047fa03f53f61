"""A large linear program to a proven gap, against an epsilon grid."""

from benchmarks.bench import Bench
from benchmarks.measurement import measure
from benchmarks.pieces import distance, ends_of, ranges
from benchmarks.ratio import ratio, summarise
from benchmarks.report import mebibytes, seconds

TITLE = "Power dispatch"

_GAP = 0.01


def run(bench: Bench) -> None:
    report = bench.report
    report.table(
        *("seed", "paretosat", "HiGHS grid", "ratio", "grid beyond ours", "our MiB", "grid's MiB")
    )
    if not bench.wants("dispatch"):
        return
    ours = measure("benchmarks.ours.dispatch", (bench.seed, _GAP), bench.limit)
    grid = measure("benchmarks.peers", ("highs_grid", bench.seed), bench.limit)
    missed = 0.0
    if ours.finished and grid.finished:
        points = ends_of(grid.front)
        missed = distance(points, ends_of(ours.front), ranges(points))
    if not ours.timed or missed > _GAP:
        report.faults.append(f"dispatch: {'wrong' if ours.timed else ours.status}")
    speed = ratio(ours, grid)
    report.row(
        *(bench.seed, seconds(ours), seconds(grid), speed),
        *(f"{missed:.2%}" if grid.finished else "", mebibytes(ours), mebibytes(grid)),
    )
    summarise(report, {"dispatch": speed})
