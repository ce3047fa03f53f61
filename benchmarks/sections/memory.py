"""Peak memory on every instance that has a known front."""

from benchmarks.bench import Bench, name
from benchmarks.report import mebibytes, points, seconds

TITLE = "Memory"


def run(bench: Bench) -> None:
    report, results, unread = bench.report, {}, []
    report.table("instance", "points", "method", "time", "MiB")
    for path in bench.instances():
        ours = bench.ours(path)
        if ours.status == "unread":
            unread.append(f"`{path.name}`")
            continue
        results[name(path)] = ours
        method = ours.details.get("method", "")
        report.row(f"`{name(path)}`", points(ours), method, seconds(ours), mebibytes(ours))
    if unread:
        report.text(f"paretosat does not read {', '.join(unread)}.")
    measured, met = "", None
    if results:
        largest = max(results, key=lambda instance: results[instance].peak_bytes)
        unfinished = sum(not result.finished for result in results.values())
        measured = f"{mebibytes(results[largest])} MiB on `{largest}`"
        measured += f"; {unfinished} unfinished" if unfinished else ""
        measured += f"; {len(unread)} not read" if unread else ""
        met = results[largest].peak_bytes < 2**30 and not unfinished
    report.target("every file under 1 GiB", measured, met)
