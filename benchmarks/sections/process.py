"""What a user waits for: start-up, compilation, and the first point."""

import json
import sys
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.bench import Bench, name
from benchmarks.measurement import ROOT, Process, launch
from benchmarks.report import figure

TITLE = "The whole process"

_COMMAND = (sys.executable, "-m", "paretosat")
_SMALL = (*_COMMAND, "solve", ROOT / "instances" / "knapsack-8x2.json")
_NATIVE = (*_COMMAND, "solve", ROOT / "instances" / "knapsack-20x3.json", "--backend", "native")


def run(bench: Bench) -> None:
    report = bench.report
    report.table("work", "measured", "verdict")

    def row(target: str, measured: str, met: bool | None) -> None:
        report.row(target, measured, report.target(target, measured, met))

    def succeeded(*processes: Process) -> bool:
        failures = [process for process in processes if process.code]
        report.faults += [
            f"exit {each.code}: {json.dumps(each.stderr[-200:])}" for each in failures
        ]
        return not failures

    for work, command, target in (
        ("`--help`", (*_COMMAND, "--help"), 0.2),
        ("a small instance", _SMALL, 1),
    ):
        runs = [launch(command, bench.limit) for _ in range(5)]
        wall = median(each.seconds for each in runs)
        row(f"{work} in {target} s", figure(wall), succeeded(*runs) and wall <= target)

    with TemporaryDirectory() as cache:
        empty = {"XDG_CACHE_HOME": cache, "NUMBA_CACHE_DIR": ""}
        cold, warm = (launch(_NATIVE, bench.limit, empty) for _ in range(2))
    compiling = cold.seconds - warm.seconds
    row("compilation under 15 s", figure(compiling), succeeded(cold, warm) and compiling < 15)
    told = ["compiling" in each.stderr.lower() for each in (cold, warm)]
    row("compilation announced, and done once", f"in {sum(told)} of 2 runs", told == [True, False])

    waits = {
        name(path): ours.details.get("first_point") or ours.seconds
        for path in bench.instances()
        if (ours := bench.ours(path)).timed
    }
    late = sorted((each for each in waits if waits[each] > 1), key=waits.__getitem__, reverse=True)
    shown = late or sorted(waits, key=waits.__getitem__)[-1:]
    row(
        "first point within 1 s, on every file",
        ", ".join(f"{figure(waits[each])} on `{each}`" for each in shown),
        not late if waits else None,
    )
