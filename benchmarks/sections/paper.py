"""The guided improvement paper's knapsacks, queens and rooks, against the Python peers."""

from benchmarks.bench import Bench, name
from benchmarks.race import Race
from benchmarks.ratio import summarise

TITLE = "Knapsacks, queens and rooks"

PEERS = ("cpsat_boxes", "z3_pareto", "cpsat_loop")


def run(bench: Bench) -> None:
    race = Race(bench, PEERS)
    ratios = {name(path): race.row(path, PEERS) for path in bench.instances("paper")}
    summarise(bench.report, ratios)
