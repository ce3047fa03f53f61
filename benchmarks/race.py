"""A table of us against the fastest of several Python peers."""

from collections.abc import Sequence
from pathlib import Path

from benchmarks.bench import Bench, name
from benchmarks.peers import PYTHON_PEERS
from benchmarks.ratio import Ratio, fastest, ratio
from benchmarks.report import mebibytes, points, seconds


class Race:
    def __init__(self, bench: Bench, peers: Sequence[str]) -> None:
        self._bench, self._peers = bench, peers
        titles = [PYTHON_PEERS[peer][0] for peer in peers]
        bench.report.table(
            "instance", "points", "paretosat", *titles, "ratio", "our MiB", "best peer's MiB"
        )

    def row(self, path: Path, order: Sequence[str]) -> Ratio:
        """Run the peers of `order`, the likely best first, and print the row."""
        ours = self._bench.ours(path)
        results = self._bench.race(order, path)
        best = fastest(results.values())
        speed = ratio(ours, best)
        self._bench.report.row(
            *(f"`{name(path)}`", points(ours), seconds(ours)),
            *(seconds(results.get(peer)) for peer in self._peers),
            *(speed, mebibytes(ours), mebibytes(best)),
        )
        return speed
