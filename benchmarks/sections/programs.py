"""Ordinary integer programs, against the faster of CP-SAT and HiGHS over boxes."""

from benchmarks.bench import Bench, name
from benchmarks.rate_race import race_by_rate

TITLE = "Integer programs"

PEERS = ("cpsat_program", "highs_program")
HARD = ("covering-1000x2", "lotsizing-21x3", "mdknapsack-375x2", "packing-100x2")


def our_cap(bench: Bench) -> float:
    """Longer than a peer's, so that most of our fronts are checked whole."""
    return 4 * bench.cap


def run(bench: Bench) -> None:
    paths = [path for path in bench.instances("programs") if name(path) not in HARD]
    race_by_rate(bench, paths, PEERS, our_cap(bench), bench.cap)
