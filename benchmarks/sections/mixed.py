"""Mixed-integer programs with two objectives, against the same method over plain HiGHS."""

from dataclasses import replace

from benchmarks.bench import Bench, name
from benchmarks.measurement import Measurement, measure
from benchmarks.peers import MODEL_PEERS
from benchmarks.pieces import Floats, distance, ends_of, ranges, shortfalls
from benchmarks.ratio import Ratio, ratio, summarise
from benchmarks.report import figure, mebibytes, seconds

TITLE = "Continuous variables"

_PEER = "highs_mixed"
_FURTHEST = 1e-4
_ON_A_PIECE = 1e-6
# The peer finds most chains before it proves a piece, so a smaller share says little of its pace.
_LEAST_SHARE = 0.2


def _checked(result: Measurement, known: Floats) -> tuple[Measurement, list[float]]:
    """With how far the known front is beyond the result, if that finished, and the reverse."""
    given, scale = ends_of(result.front), ranges(known)
    missed = distance(known, given, scale) if result.finished else 0
    distances = [missed, distance(given, known, scale)]
    return replace(result, status="wrong") if max(distances) > _FURTHEST else result, distances


def _share(result: Measurement, known: Floats) -> float:
    """Of the known pieces, those whose middle it gave."""
    if result.status != "capped":
        return float(result.finished)
    gaps = shortfalls(known.mean(axis=1), ends_of(result.front), ranges(known))
    return float((gaps <= _ON_A_PIECE).mean())


def _progress(result: Measurement, known: Floats) -> str:
    if result.status == "capped":
        return f"{_share(result, known):.0%} in {figure(result.seconds)} s"
    return seconds(result)


def run(bench: Bench) -> None:
    report, ratios = bench.report, {}
    report.table(
        *("instance", "pieces", "paretosat", MODEL_PEERS[_PEER][0], "ratio"),
        *("known beyond ours", "ours beyond known", "our MiB"),
    )
    for path in bench.instances("mixed"):
        known = ends_of(bench.known_front(path) or [])
        arguments = path, "auto", "auto", 1, ""
        ours, distances = _checked(measure("benchmarks.ours.solve", arguments, bench.limit), known)
        if not ours.timed:
            report.faults.append(f"{name(path)}: {ours.status}")
        speed, against = Ratio(None if _share(ours, known) else 0), ""
        if bench.available([_PEER]):
            peer, _ = _checked(measure("benchmarks.peers", (_PEER, path), 4 * bench.cap), known)
            against = _progress(peer, known)
            share = _share(peer, known)
            if ours.timed and share >= _LEAST_SHARE:
                speed = Ratio(_share(ours, known) / ours.seconds / (share / peer.seconds))
            else:
                speed = ratio(ours, peer)
        ratios[name(path)] = speed
        report.row(
            *(f"`{name(path)}`", f"{len(known):,}", _progress(ours, known), against, speed),
            *(f"{each:.0e}" for each in distances),
            mebibytes(ours),
        )
    summarise(report, ratios)
