"""CP-SAT models through `from_cpsat`, against the loop that their authors would write."""

from benchmarks.bench import Bench, name
from benchmarks.rate_race import race_by_rate

TITLE = "Adopted CP-SAT models"


def run(bench: Bench) -> None:
    if not (files := sorted(bench.adopted_folder.glob("*.py"))):
        bench.report.skip("Skipped: it needs CP-SAT models, in the folder of `--adopted`.")
        return
    paths = [path for path in files if bench.wants(name(path))]
    race_by_rate(bench, paths, ["cpsat_sweep"], bench.hard_cap, 2 * bench.hard_cap)
