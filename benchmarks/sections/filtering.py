"""The best rows of a table: the command on a large file, and data frames against paretoset."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import numpy as np

import paretosat as ps
from benchmarks.bench import Bench
from benchmarks.measurement import launch
from benchmarks.ratio import Ratio, summarise
from benchmarks.report import figure

TITLE = "Filtering a table"

_ROWS = 1_000_000


def run(bench: Bench) -> None:
    if bench.wants("million-rows"):
        _command(bench)
    if not (bench.peers and find_spec("paretoset")):
        bench.report.skip("paretoset is left out, or is not installed.")
        return
    from paretoset import paretoset

    bench.report.table("data frame", "rows kept", "paretosat, ms", "paretoset, ms", "ratio")
    ratios = {}
    for name, frame in _frames(bench):
        columns = [column for column in frame if column != "group"]
        per = ["group"] * ("group" in frame)
        senses = ["min"] * len(columns) + ["diff"] * len(per)
        ours, kept = _timed(partial(ps.undominated, minimize=columns, per=per), frame)
        theirs, mask = _timed(partial(paretoset, sense=senses, distinct=False), frame)
        if not kept.equals(frame[mask]):
            bench.report.faults.append(f"{name}: the rows kept differ from paretoset's")
        ratios[name] = Ratio(theirs / ours)
        times = figure(1000 * ours), figure(1000 * theirs)
        bench.report.row(f"`{name}`", f"{len(kept):,}", *times, ratios[name])
    summarise(bench.report, ratios)


def _command(bench: Bench) -> None:
    cents = np.random.default_rng(bench.seed).integers(10**6, size=(_ROWS, 3))
    with TemporaryDirectory() as folder:
        path = Path(folder, "rows.csv")
        with path.open("w", encoding="utf-8") as file:
            file.write("name,a,b,c\n")
            for number, (a, b, c) in enumerate(zip(*(cents.T / 100).tolist(), strict=True)):
                file.write(f"item {number},{a:.2f},{b:.2f},{c:.2f}\n")
        flags = ("--minimize", "a", "--minimize", "b", "--maximize", "c", "--format", "csv")
        process = launch((sys.executable, "-m", "paretosat", "filter", path, *flags), bench.limit)
    kept = [int(line.split(",")[0].split()[1]) for line in process.stdout.splitlines()[1:]]
    if process.code or kept != _by_sweep(cents * [1, 1, -1]):
        bench.report.faults.append("million-rows: filter failed, or kept the wrong rows")
    bench.report.table("`filter` on a CSV", "rows kept", "seconds", "MiB")
    size = figure(process.peak_bytes / 2**20)
    bench.report.row(f"{_ROWS:,} rows, 3 objectives", len(kept), figure(process.seconds), size)


def _by_sweep(points: Any) -> list[int]:
    """A row with the least sum is undominated. Keep it, drop what it covers, and repeat."""
    kept, rows = [], np.arange(len(points))
    while len(rows):
        best = points[points.sum(axis=1).argmin()]
        kept += rows[(points == best).all(axis=1)].tolist()
        stays = (points < best).any(axis=1)
        points, rows = points[stays], rows[stays]
    return sorted(kept)


def _frames(bench: Bench) -> Iterator[tuple[str, Any]]:
    import pandas as pd

    random = np.random.default_rng(bench.seed)
    shapes = {
        f"uniform-{rows}x{columns}": pd.DataFrame(random.random((rows, columns)))
        for rows, columns in ((1000, 3), (_ROWS, 2), (_ROWS, 3), (50_000, 5), (5000, 8))
    }
    shapes["all-kept-5000x3"] = pd.DataFrame(random.dirichlet([1, 1, 1], 5000))
    shapes["ties-100000x3"] = pd.DataFrame(random.integers(100, size=(100_000, 3)))
    grouped = pd.DataFrame(random.random((100_000, 3)))
    shapes["groups-100000x3"] = grouped.assign(group=random.integers(100, size=len(grouped)))
    return (
        (name, frame.rename(columns=str)) for name, frame in shapes.items() if bench.wants(name)
    )


def _timed(work: Callable[[Any], Any], frame: Any) -> tuple[float, Any]:
    """The best of three runs, so that importing and compiling do not count."""
    times = []
    for _ in range(3):
        start = perf_counter()
        result = work(frame)
        times.append(perf_counter() - start)
    return min(times), result
