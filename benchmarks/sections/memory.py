"""Peak memory on the instances that are compared with a peer."""

from benchmarks.bench import Bench, name
from benchmarks.report import mebibytes
from benchmarks.sections.compared import compared_instances

TITLE = "Memory"


def run(bench: Bench) -> None:
    results = {name(path): bench.ours(path) for path in compared_instances(bench)}
    bench.report.table("instances", "finished", "largest peak in MiB", "on")
    if results:
        largest = max(results, key=lambda instance: results[instance].peak_bytes)
        finished = sum(result.finished for result in results.values())
        bench.report.row(len(results), finished, mebibytes(results[largest]), f"`{largest}`")
