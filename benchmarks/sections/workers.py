"""Two workers against one, on the long runs."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.bench import Bench, name
from benchmarks.hardware import cores
from benchmarks.ratio import ratio
from benchmarks.report import mebibytes, seconds
from benchmarks.sections.compared import compared_instances
from benchmarks.sections.scaling import GENERATED, generate

TITLE = "Two workers"

_LONGEST_RUNS = 3


def run(bench: Bench) -> None:
    with TemporaryDirectory() as scratch:
        extra = [generate(Path(scratch))] if bench.wants(GENERATED) else []
        _compare(bench, [*compared_instances(bench), *extra])


def _compare(bench: Bench, instances: list[Path]) -> None:
    report = bench.report
    if cores() < 2:
        report.skip("Skipped: only one core is available.")
    else:
        report.table("instance", "one worker", "two workers", "ratio", "MiB with two")
        paths = [path for path in instances if bench.ours(path).finished]
        paths.sort(key=lambda path: -bench.ours(path).seconds)
        for path in paths[:_LONGEST_RUNS]:
            one = bench.ours(path)
            bench.fronts[path] = one.front
            two = bench.ours(path, workers=2)
            speed = ratio(two, one)
            report.row(f"`{name(path)}`", seconds(one), seconds(two), speed, mebibytes(two))
