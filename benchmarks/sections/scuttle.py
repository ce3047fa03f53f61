"""Scuttle's clause-heavy instances, against the Python peers."""

from pathlib import Path

from benchmarks.bench import Bench, name
from benchmarks.peers import PYTHON_PEERS
from benchmarks.peers.program import read, span
from benchmarks.race import Race
from benchmarks.ratio import least

TITLE = "Clauses"

TARGETS = {"spot5": 3, "mushroom_mlic": 3}


def run(bench: Bench) -> None:
    race, paths, ratios = Race(bench, list(PYTHON_PEERS)), bench.instances("scuttle"), []
    for path in paths:
        goal = TARGETS.get(name(path), 1)
        ratios.append(speed := race.row(path, _order(path), goal))
        if name(path) in TARGETS:
            bench.report.target(f"`{name(path)}`: ratio {goal}", str(speed), speed.reaches(goal))
    right, worst = sum(bench.ours(path).finished for path in paths), least(ratios)
    every = right == len(paths) if paths else None
    bench.report.target("`scuttle`: every front", f"{right} of {len(paths)}", every)
    bench.report.target("`scuttle`: slower on none (least ratio)", str(worst), worst.reaches(1))


def _order(path: Path) -> list[str]:
    program, general = read(path), ["z3_pareto", "cpsat_boxes", "cpsat_loop"]
    if not program.only_clauses or len(program.objectives) != 2:
        return general
    # RC2 does best when the objective that it bounds is a plain count.
    counts = all(weight == 1 for weight, _ in min(program.objectives, key=span))
    return ["rc2_bound", *general] if counts else [*general, "rc2_bound"]
