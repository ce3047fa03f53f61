"""Integer programs that take long, with the same cap for every solver."""

from benchmarks.bench import Bench
from benchmarks.rate_race import race_by_rate
from benchmarks.sections.programs import HARD, PEERS

TITLE = "Hard integer programs"


def run(bench: Bench) -> None:
    race_by_rate(bench, bench.named(HARD), PEERS, bench.hard_cap, bench.hard_cap)
