"""The guided improvement paper's knapsacks, queens and rooks, against the Python peers."""

from benchmarks.bench import Bench
from benchmarks.race import Race
from benchmarks.ratio import least, mean

TITLE = "Knapsacks, queens and rooks"

PEERS = ("cpsat_boxes", "z3_pareto", "cpsat_loop")
TARGET = 30


def run(bench: Bench) -> None:
    race = Race(bench, PEERS)
    ratios = [race.row(path, PEERS) for path in bench.instances("paper")]
    average, worst, target = mean(ratios), least(ratios), bench.report.target
    target(f"`paper`: geometric mean ratio {TARGET}", str(average), average.reaches(TARGET))
    target("`paper`: slower on none (least ratio)", str(worst), worst.reaches(1))
