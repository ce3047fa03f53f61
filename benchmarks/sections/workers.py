"""Two workers against one, on the long runs."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.bench import Bench, name
from benchmarks.hardware import cores
from benchmarks.ratio import least, ratio
from benchmarks.report import mebibytes, seconds
from benchmarks.sections.scaling import GENERATED, generate

TITLE = "Two workers"

TARGET = 1.6
LONG_SECONDS = 5
_LEAST_ROWS = 3


def run(bench: Bench) -> None:
    with TemporaryDirectory() as scratch:
        extra = [generate(Path(scratch))] if bench.wants(GENERATED) else []
        _compare(bench, [*bench.instances(), *extra])


def _compare(bench: Bench, instances: list[Path]) -> None:
    report, ratios = bench.report, []
    if cores() < 2:
        report.text("Skipped: only one core is available.")
    else:
        report.table("instance", "one worker", "two workers", "ratio", "MiB with two")
        paths = [path for path in instances if bench.ours(path).finished]
        paths.sort(key=lambda path: -bench.ours(path).seconds)
        for rank, path in enumerate(paths):
            one = bench.ours(path)
            if one.seconds < LONG_SECONDS and rank >= _LEAST_ROWS:
                break
            bench.fronts[path] = one.front
            two = bench.ours(path, workers=2)
            speed = ratio(two, one)
            if one.seconds >= LONG_SECONDS:
                ratios.append(speed)
            report.row(f"`{name(path)}`", seconds(one), seconds(two), speed, mebibytes(two))
    worst = least(ratios)
    report.target(
        f"two workers: ratio {TARGET} on runs of {LONG_SECONDS} s or more (least ratio)",
        str(worst) if ratios else "no such run",
        worst.reaches(TARGET),
    )
