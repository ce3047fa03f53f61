"""Two workers against one, on long runs of each kind of back end."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import long_runs
from benchmarks.bench import Bench, name
from benchmarks.hardware import cores
from benchmarks.ratio import ratio
from benchmarks.report import mebibytes, seconds

TITLE = "Two workers"

_NAMED = ("assignment-30x3", "mdknapsack-375x2", "paper/queens-16x3", "mushroom_mlic")
_CAP = 15


def run(bench: Bench) -> None:
    if cores() < 2:
        bench.report.skip("Skipped: only one core is available.")
        return
    bench.report.table("instance", "first choice", "one worker", "two workers", "ratio", "MiB")
    with TemporaryDirectory() as scratch:
        folder, seed = Path(scratch), bench.seed
        generated = long_runs.knapsack(folder, seed, 170, 1), long_runs.tour(folder, seed, 14)
        for path in *bench.named(_NAMED), *(each for each in generated if bench.wants(name(each))):
            _row(bench, path)


def _row(bench: Bench, path: Path) -> None:
    # Other sections have measured one worker on the named instances, with no cap of their own.
    cap = None if bench.known_front(path) else min(_CAP, bench.limit)
    one = bench.ours(path, cap=cap)
    if one.finished:
        bench.fronts[path] = one.front
    two = bench.ours(path, workers=2, cap=cap)
    cells = seconds(one), seconds(two), ratio(two, one), mebibytes(two)
    bench.report.row(f"`{name(path)}`", one.details.get("method", ""), *cells)
