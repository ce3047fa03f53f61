"""`auto` against the best back end that a user could have named."""

from pathlib import Path

from benchmarks.bench import Bench, name
from benchmarks.ratio import fastest, rate_ratio, ratio, summarise
from benchmarks.report import progress
from benchmarks.sections import programs
from paretosat.backends.registry import names_with

TITLE = "The choice of back end"

INSTANCES = (
    *("paper/queens-12x3", "tamby-200x2", "packup-3", "set-cover"),
    *("covering-200x2", "facility-6x3", "ilp-30x3", "tour-9x2", "funds-20x2"),
)


def _cap(bench: Bench, path: Path) -> float | None:
    """That of the instance's own section, whose measurement is then reused."""
    return {"programs": programs.our_cap(bench), "everyday": bench.hard_cap}.get(path.parent.name)


def run(bench: Bench) -> None:
    exact = names_with("exact")
    bench.report.table("instance", "`auto`", *(f"`{backend}`" for backend in exact), "ratio")
    ratios = {}
    for path in bench.named(INSTANCES):
        auto = bench.ours(path, cap=_cap(bench, path))
        cap = auto.seconds or bench.cap
        named = [bench.ours(path, backend=backend, cap=cap) for backend in exact]
        speed = ratio(auto, fastest(named)) if auto.finished else rate_ratio(auto, named)
        cells = ("" if each.status == "refused" else progress(each) for each in named)
        bench.report.row(f"`{name(path)}`", progress(auto), *cells, speed)
        ratios[name(path)] = speed
    summarise(bench.report, ratios)
