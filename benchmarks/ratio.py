"""How many times as fast we are as a peer, and whether that meets a target."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from benchmarks.measurement import Measurement
from benchmarks.report import figure


@dataclass(frozen=True)
class Ratio:
    """None without a peer's time, and 0 if we gave no right front, which misses every target."""

    value: float | None
    capped: bool = False

    def __str__(self) -> str:
        if not self.value:
            return "" if self.value is None else "no front"
        return (">" if self.capped else "") + figure(self.value)

    def reaches(self, target: float) -> bool | None:
        return None if self.value is None else self.value >= target


def ratio(ours: Measurement, peer: Measurement | None) -> Ratio:
    if not ours.finished:
        return Ratio(0)
    if peer is None or not peer.timed:
        return Ratio(None)
    return Ratio(peer.seconds / ours.seconds, not peer.finished)


def fastest(peers: Iterable[Measurement]) -> Measurement | None:
    """A capped peer counts as its cap; one that was wrong or failed does not count."""
    timed = [peer for peer in peers if peer.timed]
    return min(timed, key=lambda peer: (peer.seconds, not peer.finished), default=None)


def least(ratios: Sequence[Ratio]) -> Ratio:
    if not ratios:
        return Ratio(None)
    return min(ratios, key=lambda each: (each.value != 0, each.value or 0))


def mean(ratios: Sequence[Ratio]) -> Ratio:
    """The geometric mean, if every ratio has a value."""
    if not (worst := least(ratios)).value:
        return worst
    values = [each.value for each in ratios if each.value]
    return Ratio(geometric_mean(values), any(each.capped for each in ratios))
