"""Scuttle's clause-heavy instances, against the Python peers, and on two workers against one."""

from pathlib import Path

from benchmarks.bench import Bench, name
from benchmarks.hardware import cores
from benchmarks.peers import PYTHON_PEERS
from benchmarks.peers.program import read, span
from benchmarks.race import Race
from benchmarks.ratio import ratio, summarise
from benchmarks.report import mebibytes, seconds

TITLE = "Clauses"

_WORTH_TWO_WORKERS = 0.1
# Each peer may run for longer than we did, so on a long run only the likeliest take part.
_LONG_RUN, _PEERS_OF_A_LONG_RUN = 5.0, 2


def run(bench: Bench) -> None:
    race, ratios = Race(bench, list(PYTHON_PEERS)), {}
    paths = bench.instances("scuttle")
    for path in paths:
        most = _PEERS_OF_A_LONG_RUN if bench.ours(path).seconds > _LONG_RUN else None
        ratios[name(path)] = race.row(path, _order(path)[:most])
    summarise(bench.report, ratios)
    longer = [path for path in paths if bench.ours(path).seconds > _WORTH_TWO_WORKERS]
    if longer and cores() > 1:
        _compare_workers(bench, longer)


def _compare_workers(bench: Bench, paths: list[Path]) -> None:
    bench.report.table("instance", "one worker", "two workers", "ratio", "MiB with two")
    for path in paths:
        one, two = bench.ours(path), bench.ours(path, workers=2)
        speed = ratio(two, one)
        bench.report.row(f"`{name(path)}`", seconds(one), seconds(two), speed, mebibytes(two))


def _order(path: Path) -> list[str]:
    program, general = read(path), ["z3_pareto", "cpsat_boxes", "cpsat_loop"]
    if not program.only_clauses or len(program.objectives) != 2:
        return general
    # RC2 does best when the objective that it bounds is a plain count.
    counts = all(weight == 1 for weight, _ in min(program.objectives, key=span))
    return ["rc2_bound", *general] if counts else [*general, "rc2_bound"]
