"""Generated models of many kinds, against CP-SAT over boxes on a CpModel of the same data."""

from benchmarks import kinds
from benchmarks.bench import Bench, name
from benchmarks.rate_race import race_by_rate

TITLE = "Other kinds of model"


def run(bench: Bench) -> None:
    bench.report.text(f"Seed {bench.seed}.")
    paths = [kinds.path(kind, bench.seed) for kind in kinds.SIZES]
    chosen = [path for path in paths if bench.wants(name(path))]
    race_by_rate(bench, chosen, ["cpsat_kind"], bench.hard_cap, 2 * bench.hard_cap)
