"""A table of us against peers by points a second, so that a capped run still counts."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from benchmarks.bench import Bench, is_part, name
from benchmarks.peers import MODEL_PEERS, installed
from benchmarks.ratio import rate, rate_ratio, summarise
from benchmarks.report import mebibytes, progress


def race_by_rate(
    bench: Bench, paths: Sequence[Path], peers: Sequence[str], our_cap: float, peer_cap: float
) -> None:
    """Where no front is known, a finished peer's front serves as the known one."""
    report, ratios = bench.report, {}
    titles: Mapping[str, str] = {peer: MODEL_PEERS[peer][0] for peer in peers}
    for peer in peers:
        if not installed(peer):
            report.skip(f"{titles[peer]} needs {MODEL_PEERS[peer][1]}, which is not installed.")
    report.table(
        "instance", "points", "paretosat", *titles.values(), "ratio", "our MiB", "best peer's MiB"
    )
    for path in paths:
        results = {peer: bench.peer(peer, path, peer_cap) for peer in bench.available(peers)}
        best = max(results.values(), key=rate, default=None)
        if best and best.finished and bench.known_front(path) is None:
            bench.fronts[path] = best.front
        ours, front = bench.ours(path, cap=our_cap), bench.known_front(path)
        if front is None and ours.finished:
            front = ours.front
            if best and not is_part(best.front, front):
                report.faults.append(f"{name(path)}: our front lacks a point of the peer's")
        speed = ratios[name(path)] = rate_ratio(ours, results.values())
        report.row(
            *(f"`{name(path)}`", "" if front is None else f"{len(front):,}", progress(ours)),
            *(progress(results.get(peer)) for peer in peers),
            *(speed, mebibytes(ours), mebibytes(best)),
        )
    summarise(report, ratios)
