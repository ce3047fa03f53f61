"""How far a cluster would speed up a run, by a simulation that is checked against real workers."""

from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import long_runs
from benchmarks.bench import Bench, name
from benchmarks.hardware import cores
from benchmarks.measurement import measure
from benchmarks.ratio import ratio
from benchmarks.report import figure, seconds

TITLE = "Simulated scaling"

_CAP = 25
_LONG = 200
"""With a limit of at least this, it also measures runs that take one worker about a minute."""


def run(bench: Bench) -> None:
    columns = "one local worker", "cluster", "time", "speed-up", "work", "coordinator busy"
    bench.report.table("instance", "back end", "points", *columns)
    many, two = [(64, "simulated")], [(2, "simulated")]
    if cores() > 1 and find_spec("distributed"):
        two.append((2, "real"))
    else:
        bench.report.skip("Real workers are skipped: they need two cores and Dask.")
    with TemporaryDirectory() as scratch:
        folder, seed, cap = Path(scratch), bench.seed, min(_CAP, bench.limit)
        if bench.limit >= _LONG:
            for items in 100, 90:
                path = long_runs.knapsack(folder, seed, items, 3)
                _rows(bench, path, "simplex", many, bench.limit)
            _rows(bench, long_runs.tour(folder, seed, 16), "enumerate", many, bench.limit)
        _rows(bench, long_runs.knapsack(folder, seed, 70, 3), "simplex", many, cap)
        _rows(bench, long_runs.tour(folder, seed, 15), "enumerate", many + two, cap)
    for path in bench.named(["assignment-30x3"]):
        _rows(bench, path, "simplex", many + two, cap)


def _rows(
    bench: Bench, path: Path, backend: str, clusters: list[tuple[int, str]], cap: float
) -> None:
    if not bench.wants(name(path)):
        return
    report = bench.report
    one = bench.ours(path, algorithm="bnb", backend=backend, cap=cap)
    for workers, kind in clusters:
        many = measure("benchmarks.ours.cluster", (path, backend, workers, kind), 2 * cap)
        if not many.timed or (one.finished and many.finished and many.front != one.front):
            cause = "wrong" if many.timed else many.status
            report.faults.append(f"{name(path)} ({workers} {kind} workers): {cause}")
            continue
        work, busy = many.details.get("work"), many.details.get("coordination")
        report.row(
            f"`{name(path)}`",
            backend,
            f"{len(many.front):,}",
            seconds(one),
            f"{workers} {kind}",
            seconds(many),
            ratio(many, one),
            figure(work) if work else "",
            f"{busy / many.seconds:.0%}" if busy else "",
        )
