"""The covering argument, on minimised floats. It shares no code with the drivers, on purpose.

Pieces match every solution to within a margin if no solution lies in the zones that they leave.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf

import numpy as np

from paretosat.lowering.builder import Poll
from paretosat.lowering.mixed.problem import Floats
from paretosat.verification import cover


@dataclass(frozen=True, eq=False)
class SlantedBox:
    """The points up to a corner whose weighted sum is at most a level."""

    corner: Floats
    weights: Floats | None = None
    level: float = inf

    def lowered(self, margin: Floats) -> "SlantedBox":
        drop = 0.0 if self.weights is None else float(self.weights @ margin)
        return SlantedBox(self.corner - margin, self.weights, self.level - drop)

    def holds(self, point: Floats) -> bool:
        under = self.weights is None or self.weights @ point <= self.level
        return bool(under and (point <= self.corner).all())


@dataclass(frozen=True, eq=False)
class ClaimedPiece:
    """A segment, or a point as a segment whose ends are equal."""

    start: Floats
    end: Floats

    def dominating(self) -> SlantedBox:
        """What is at least as good as some point of the piece."""
        corner, lengths = np.maximum(self.start, self.end), np.abs(self.end - self.start)
        if not lengths.all():
            return SlantedBox(corner)
        normal = lengths[::-1] / lengths.prod()
        return SlantedBox(corner, normal, float(normal @ self.start))

    def matches(self, point: Floats) -> bool:
        """Whether some point of the piece is at least as good as this one."""
        zone = self.dominating()
        above = zone.weights is None or zone.weights @ point >= zone.level
        return bool(above and (point >= np.minimum(self.start, self.end)).all())


def holding(zones: Sequence[SlantedBox], objectives: int) -> Callable[[Floats], bool]:
    """A test for a point that lies in any of the zones. It may be infinite."""
    flat, shape = np.zeros(objectives), (-1, objectives)
    corners = np.reshape([zone.corner for zone in zones], shape)
    weights = np.reshape([flat if zone.weights is None else zone.weights for zone in zones], shape)
    levels = np.array([zone.level for zone in zones])

    def holds(point: Floats) -> bool:
        sums = (weights * np.where(weights > 0, point, 0)).sum(axis=1)
        return bool(((sums <= levels) & (point <= corners).all(axis=1)).any())

    return holds


def uncovered(pieces: Sequence[ClaimedPiece], objectives: int, poll: Poll) -> Iterator[SlantedBox]:
    """Zones that hold all that no piece matches. With two objectives, pieces come in order."""
    if not pieces:
        yield SlantedBox(np.full(objectives, inf))
    elif objectives == 2:
        yield SlantedBox(np.array([pieces[0].start[0], inf]))
        yield SlantedBox(np.array([inf, pieces[-1].end[1]]))
        for before, after in pairwise(pieces):
            # Where there is no step, this box lies in the zone of one of the two.
            if after.start[0] > before.end[0] and before.end[1] > after.start[1]:
                yield SlantedBox(np.array([after.start[0], before.end[1]]))
        yield from (piece.dominating() for piece in pieces)
    else:
        yield from _boxes_left(np.array([piece.start for piece in pieces]), poll)


def _boxes_left(points: Floats, poll: Poll) -> Iterator[SlantedBox]:
    """Ranks compare as the values do, so the boxes are those of integer points."""
    columns = [np.unique(column, return_inverse=True) for column in points.T]
    ranked = set(zip(*(ranks.tolist() for _, ranks in columns), strict=True))
    levels = [np.append(values, inf) for values, _ in columns]
    for box in cover.uncovered(ranked, tuple(len(values) for values, _ in columns), poll):
        corner = [each[min(at + 1, len(each) - 1)] for each, at in zip(levels, box, strict=True)]
        yield SlantedBox(np.array(corner))
