"""From an LP or MPS file of a million nonzeros to the solver's first call, against HiGHS."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.bench import Bench
from benchmarks.measurement import measure
from benchmarks.report import figure, mebibytes, seconds

TITLE = "Reading"

FILES = (
    *("short-rows.lp", "long-rows.lp", "decimal.lp", "distinct.lp", "unbounded.lp"),
    *("mixed.lp", "mixed.mps"),
)


def run(bench: Bench) -> None:
    report = bench.report
    report.table("file", "HiGHS", "`ps.load`", "to the first call", "times HiGHS", "MiB")
    for file in FILES:
        if not bench.wants(Path(file).stem):
            continue
        with TemporaryDirectory() as folder:
            path = Path(folder, file)
            theirs = measure("benchmarks.peers.highs_reading", (path, bench.seed), bench.limit)
            ours = measure("benchmarks.ours.reading", (path, "c0"), bench.limit)
        if not ours.finished or ours.details["rows"] != theirs.details.get("rows"):
            report.faults.append(f"{file}: it was not read whole")
            continue
        times = seconds(theirs), figure(ours.details["read"]), seconds(ours)
        report.row(f"`{file}`", *times, figure(ours.seconds / theirs.seconds), mebibytes(ours))
