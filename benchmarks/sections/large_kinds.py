"""Large models of other kinds than linear programs: what a time limit leaves the user with."""

from benchmarks.bench import Bench
from benchmarks.large_models import MODELS
from benchmarks.measurement import measure

TITLE = "Large models of other kinds"


def run(bench: Bench) -> None:
    report, limit = bench.report, bench.times[-1]
    report.text(f"Seed {bench.seed}, and a limit of {limit:g} s.")
    report.table("model", "points", "candidates", "candidate gap", "seconds", "MiB")
    for name in filter(bench.wants, MODELS):
        result = measure("benchmarks.ours.large_kinds", (name, bench.seed, limit), limit)
        if not result.finished:
            report.faults.append(f"{name}: failed")
            continue
        points, candidates, gap, seconds = result.details["figures"]
        shown = "none" if gap is None else f"{gap:.1%}"
        memory = f"{result.peak_bytes / 2**20:.0f}"
        report.row(f"`{name}`", f"{points:,}", f"{candidates:,}", shown, f"{seconds:.1f}", memory)
