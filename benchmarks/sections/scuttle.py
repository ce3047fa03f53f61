"""Scuttle's clause-heavy instances, against the Python peers."""

from pathlib import Path

from benchmarks.bench import Bench, name
from benchmarks.peers import PYTHON_PEERS
from benchmarks.peers.program import read, span
from benchmarks.race import Race
from benchmarks.ratio import summarise

TITLE = "Clauses"


def run(bench: Bench) -> None:
    race = Race(bench, list(PYTHON_PEERS))
    ratios = {name(path): race.row(path, _order(path)) for path in bench.instances("scuttle")}
    summarise(bench.report, ratios)


def _order(path: Path) -> list[str]:
    program, general = read(path), ["z3_pareto", "cpsat_boxes", "cpsat_loop"]
    if not program.only_clauses or len(program.objectives) != 2:
        return general
    # RC2 does best when the objective that it bounds is a plain count.
    counts = all(weight == 1 for weight, _ in min(program.objectives, key=span))
    return ["rc2_bound", *general] if counts else [*general, "rc2_bound"]
