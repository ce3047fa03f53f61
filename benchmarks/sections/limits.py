"""What a run on a long table holds when its time limit ends it."""

from benchmarks.bench import Bench
from benchmarks.measurement import measure
from benchmarks.report import mebibytes, seconds

TITLE = "At a time limit"


def run(bench: Bench) -> None:
    report, limit = bench.report, bench.hard_cap
    report.text(f"Seed {bench.seed}, and a limit of {limit:g} s.")
    report.table("instance", "points", "candidates", "proven gap", "seconds", "MiB")
    for rows in 2_000, 20_000:
        if not bench.wants(instance := f"table-{rows}"):
            continue
        result = measure("benchmarks.ours.limited", (rows, bench.seed, limit), limit)
        if result.status == "failed":
            report.faults.append(f"{instance}: failed")
        held = result.details
        counts = (f"{held[key]:,}" if held else "" for key in ("points", "candidates"))
        gap = "" if held.get("gap") is None else f"{held['gap']:.2%}"
        report.row(f"`{instance}`", *counts, gap, seconds(result), mebibytes(result))
