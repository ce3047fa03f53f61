"""Programs that are too large to finish: how much of the best known front a time limit gives."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from math import inf
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

from benchmarks.bench import Bench, name
from benchmarks.curves import Curve, svg
from benchmarks.measurement import launch, measure

TITLE = "Large programs"

PLOT = "large-programs.svg"
_OURS, _SUMS, _EVOLUTION = "paretosat", "HiGHS sums", "NSGA-II"
_REFERENCE = 1.1
# Runs are repeated while kernels compile, which can take minutes on a busy machine.
_WARMING_CAP = 600
_MOMENTS_OF_A_CURVE = 40

Share = Callable[[Sequence[Sequence[float]]], float]


@dataclass(frozen=True)
class _Column:
    title: str
    form: str
    worst: Callable[[list[float]], float]

    def cell(self, value: float | None) -> str:
        return "" if value is None else "none" if value == inf else format(value, self.form)


def run(bench: Bench) -> None:
    report, longest = bench.report, bench.times[-1]
    paths = bench.instances("large", beside=".best")
    has_pymoo = find_spec("pymoo") is not None
    columns = [
        *(_Column(f"in {limit:g} s", ".1%", min) for limit in bench.times),
        *(_Column(peer, ".1%", min) for peer in (_SUMS, _EVOLUTION)),
        _Column("candidate gap", ".1%", max),
        _Column("plans", ",.0f", min),
        _Column("MiB", ",.0f", max),
        _Column("whole process", ".1f", max),
    ]
    if paths:
        report.text(
            "Shares of the best known hypervolume, from points, segments and candidates together, "
            f"on one worker. The peers and the last four columns are for {longest:g} s."
        )
    report.table("instance", *(column.title for column in columns))
    rows, panels = [], {}
    for path in paths:
        share = share_of_best(path)
        if not (ours := _ours(bench, path, share)):
            report.faults.append(f"{name(path)}: failed")
            continue
        curves = panels[name(path)] = {_OURS: ours[0]} | _peers(bench, path, share, has_pymoo)
        peers = [curves[peer][-1][1] if peer in curves else None for peer in (_SUMS, _EVOLUTION)]
        rows.append([*(each for _, each in ours[0]), *peers, *ours[1]])
        report.row(f"`{name(path)}`", *map(_Column.cell, columns, rows[-1]))
    if not rows:
        return
    given = [[each for each in values if each is not None] for values in zip(*rows, strict=True)]
    pairs = list(zip(columns, given, strict=True))
    report.row("median", *(each.cell(median(values)) if values else "" for each, values in pairs))
    report.row(
        "worst", *(each.cell(each.worst(values)) if values else "" for each, values in pairs)
    )
    _compare(bench, panels)
    title = "Share of the best known hypervolume, against time"
    report.image(title, PLOT, svg(title, panels, longest))
    if bench.peers and not has_pymoo:
        report.skip("NSGA-II is skipped, because pymoo is not installed.")


def share_of_best(path: Path) -> Share:
    """Objectives are scaled to the ranges of the best known front."""
    import moocore
    import numpy as np

    from benchmarks.peers.matrices import read

    sign = read(path).sign
    best = sign * np.loadtxt(path.with_suffix(".best"), ndmin=2)
    lowest, spans = best.min(axis=0), np.ptp(best, axis=0)

    def volume(points: Any) -> float:
        scaled = (points - lowest) / np.where(spans, spans, 1)
        inside = scaled[(scaled < _REFERENCE).all(axis=1)]
        return float(moocore.hypervolume(inside, ref=_REFERENCE)) if len(inside) else 0.0

    whole = volume(best)
    return lambda points: volume(sign * np.reshape(points, (-1, len(spans)))) / whole


def _ours(bench: Bench, path: Path, share: Share) -> tuple[Curve, list[float]] | None:
    """The longest run has a process of its own, with no warming, as a user's would."""
    *shorter, longest = bench.times
    warm = measure("benchmarks.ours.large", (path, "warm", *shorter), _WARMING_CAP)
    start = perf_counter()
    cold = measure("benchmarks.ours.large", (path, "cold", longest), longest)
    seconds = perf_counter() - start
    if not (warm.finished and cold.finished):
        return None
    *_, last = runs = [*warm.details["runs"], *cold.details["runs"]]
    curve = [(limit, share(each["points"])) for limit, each in zip(bench.times, runs, strict=True)]
    gap = inf if last["gap"] is None else last["gap"]
    return curve, [gap, last["plans"], cold.peak_bytes / 2**20, seconds]


def _peers(bench: Bench, path: Path, share: Share, has_pymoo: bool) -> dict[str, Curve]:
    from benchmarks.peers.matrices import read

    if not bench.peers:
        return {}
    seconds, script = bench.times[-1], bench.sample_script
    if script:
        curves = {_SUMS: _scripted(script, path, seconds, share)}
    else:
        curves = {_SUMS: _sampled("highs_sums", path, seconds, share)}
    if has_pymoo and read(path).suits_evolution:
        curves[_EVOLUTION] = _sampled("nsga2", path, seconds, share)
    for peer in (peer for peer, curve in curves.items() if not curve):
        bench.report.faults.append(f"{name(path)}: the peer {peer} failed")
    return {peer: curve for peer, curve in curves.items() if curve}


def _sampled(peer: str, path: Path, seconds: float, share: Share) -> Curve:
    """What came just after the limit counts for its last moment."""
    result = measure("benchmarks.peers.sampling", (peer, path, seconds), seconds)
    if not result.finished:
        return []
    found = [(min(second, seconds), point) for second, *point in result.details["found"]]
    moments = [seconds * (step / _MOMENTS_OF_A_CURVE) for step in range(_MOMENTS_OF_A_CURVE + 1)]
    return [(at, share([point for second, point in found if second <= at])) for at in moments]


def _scripted(script: Path, path: Path, seconds: float, share: Share) -> Curve:
    command = [sys.executable, script, path.with_suffix(".model.json"), seconds]
    if (process := launch(command, 60 + 2 * seconds)).code:
        process.unfinished(seconds)
        return []
    return [(seconds, share([[*map(float, line.split())] for line in process.stdout.splitlines()]))]


def _compare(bench: Bench, panels: dict[str, dict[str, Curve]]) -> None:
    ends = {at: {solver: c[-1][1] for solver, c in curves.items()} for at, curves in panels.items()}
    behind = [f"`{at}`" for at, shares in ends.items() if shares[_OURS] < max(shares.values())]
    if bench.peers:
        bench.report.text(f"A peer is ahead on {', '.join(behind) or 'none of them'}.")
