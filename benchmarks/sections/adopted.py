"""CP-SAT models through `from_cpsat`, against the loop that their authors would write."""

from benchmarks.bench import Bench, name
from benchmarks.rate_race import race_by_rate

TITLE = "Adopted CP-SAT models"


def run(bench: Bench) -> None:
    paths = [path for path in sorted(bench.adopted_folder.glob("*.py")) if bench.wants(name(path))]
    race_by_rate(bench, paths, ["cpsat_sweep"], bench.hard_cap, 2 * bench.hard_cap)
