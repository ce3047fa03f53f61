"""What a user waits for: start-up, compilation, and the first point."""

import json
import sys
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.bench import Bench, name
from benchmarks.measurement import ROOT, Process, launch
from benchmarks.report import figure
from benchmarks.sections.compared import compared_instances
from paretosat.backends.registry import NAMES

TITLE = "The whole process"

_COMMAND = (sys.executable, "-m", "paretosat")
_SMALL = (*_COMMAND, "solve", ROOT / "instances" / "knapsack-8x2.json")
_NAMED = (*_COMMAND, "solve", ROOT / "instances" / "knapsack-20x3.json", "--backend")
# Not `--limit`: on a busy machine, compiling would pass it and read as a crash.
_COMPILE_CAP = 600


def _is_compiled(backend: str) -> bool:
    sources = (ROOT / "paretosat" / "backends" / backend).rglob("*.py")
    return any("kernels.jit" in source.read_text("utf-8") for source in sources)


def run(bench: Bench) -> None:
    report = bench.report
    report.table("work", "measured")

    def row(work: str, measured: str, processes: list[Process]) -> None:
        failures = [process for process in processes if process.code]
        report.faults += [
            f"exit {each.code}: {json.dumps(each.stderr[-200:])}" for each in failures
        ]
        report.row(work, "**failed**" if failures else measured)

    for work, command in ("`--help`", (*_COMMAND, "--help")), ("a small instance", _SMALL):
        runs = [launch(command, bench.limit) for _ in range(3)]
        row(work, figure(median(each.seconds for each in runs)), runs)

    for backend in filter(_is_compiled, NAMES):
        with TemporaryDirectory() as cache:
            empty = {"XDG_CACHE_HOME": cache, "NUMBA_CACHE_DIR": ""}
            cold, warm = (launch((*_NAMED, backend), _COMPILE_CAP, empty) for _ in range(2))
        row(
            f"compiling `{backend}`",
            figure(cold.processor_seconds - warm.processor_seconds),
            [cold, warm],
        )
        announced = sum("compiling" in each.stderr.lower() for each in (cold, warm))
        report.row(f"compiling `{backend}` announced", f"in {announced} of 2 runs")

    waits = {
        name(path): ours.details.get("first_point") or ours.seconds
        for path in compared_instances(bench)
        if (ours := bench.ours(path)).timed
    }
    if waits:
        slowest = max(waits, key=waits.__getitem__)
        report.row("longest wait for a first point", f"{figure(waits[slowest])} on `{slowest}`")
