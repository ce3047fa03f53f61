"""Small models as people type them, with look-ups, products and unrounded floats."""

from benchmarks.bench import Bench, name
from benchmarks.report import mebibytes, progress

TITLE = "Everyday models"


def run(bench: Bench) -> None:
    bench.report.table("instance", "points", "paretosat", "MiB")
    for path in bench.instances("everyday"):
        ours, front = bench.ours(path, cap=bench.hard_cap), bench.known_front(path) or []
        bench.report.row(f"`{name(path)}`", f"{len(front):,}", progress(ours), mebibytes(ours))
