"""How many times as fast we are as a peer."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from statistics import geometric_mean

from benchmarks.measurement import Measurement
from benchmarks.report import Report, figure


@dataclass(frozen=True)
class Ratio:
    """None without a peer's time, and 0 if we gave no right front."""

    value: float | None
    capped: bool = False

    def __str__(self) -> str:
        if not self.value:
            return "" if self.value is None else "no front"
        return (">" if self.capped else "") + figure(self.value)


def ratio(ours: Measurement, peer: Measurement | None) -> Ratio:
    if not ours.finished:
        return Ratio(0)
    if peer is None or not peer.timed:
        return Ratio(None)
    return Ratio(peer.seconds / ours.seconds, not peer.finished)


def rate(result: Measurement) -> float:
    """Points a second."""
    return len(result.front) / result.seconds if result.timed else 0


def rate_ratio(ours: Measurement, peers: Iterable[Measurement]) -> Ratio:
    """Our points a second over the best peer's: the ratio of times, if both finished.

    A peer with no point counts as having one, which makes the ratio a lower bound.
    """
    timed = [peer for peer in peers if peer.timed]
    if not rate(ours):
        return Ratio(0)
    if not timed:
        return Ratio(None)
    if best := max(map(rate, timed)):
        return Ratio(rate(ours) / best)
    return Ratio(rate(ours) * max(peer.seconds for peer in timed), capped=True)


def fastest(peers: Iterable[Measurement]) -> Measurement | None:
    """A capped peer counts as its cap; one that was wrong or failed does not count."""
    timed = [peer for peer in peers if peer.timed]
    return min(timed, key=lambda peer: (peer.seconds, not peer.finished), default=None)


def summarise(report: Report, ratios: Mapping[str, Ratio]) -> None:
    """Give the section its summary row: the geometric mean, and the least ratio by instance."""
    values = {instance: each.value for instance, each in ratios.items() if each.value is not None}
    if not values:
        return
    worst = min(values, key=values.__getitem__)
    typical = geometric_mean(values.values()) if values[worst] else 0
    capped = any(each.capped for each in ratios.values())
    report.summarise(len(values), Ratio(typical, capped), ratios[worst], f"`{worst}`")
