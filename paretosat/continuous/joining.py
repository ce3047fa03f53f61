"""From the proven pieces of an envelope to the points and segments of a front."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from paretosat.continuous.envelope import EnvelopePiece, Vertex
from paretosat.lowering.mixed.problem import MixedSolution


class MixedSegment(NamedTuple):
    """A segment of a front, or a point if `first` is `last`."""

    first: MixedSolution
    last: MixedSolution
    open: tuple[bool, bool] = (False, False)

    @property
    def is_point(self) -> bool:
        return self.first is self.last


@dataclass(slots=True)
class _Stretch:
    first: Vertex
    last: Vertex
    given: bool
    leftmost: float
    """The least `x` that it must match: its own, or that of the slivers that it replaced."""
    bend: float = 0.0
    """How far joining pieces has moved it, at most."""


class Joiner:
    """Takes pieces from left to right. It holds each segment back until it has seen the next.

    A piece that a neighbour matches to within `sliver` is left out. Pieces with the same integers
    are joined while that moves them by no more than `bend`. Neither error adds up.
    """

    def __init__(
        self, integer: NDArray[np.bool_], *, sliver: float, bend: float, noise: float
    ) -> None:
        self._integers = np.flatnonzero(integer)
        self._sliver, self._bend, self._noise = sliver, bend, noise
        self._held: _Stretch | None = None
        self._previous_end: Vertex | None = None

    def push(self, piece: EnvelopePiece) -> MixedSegment | None:
        """The segment that this piece shows to be finished, if it was not given before."""
        first, last, held = piece.vertex(piece.left), piece.vertex(piece.right), self._held
        if first.y - last.y <= self._noise:
            last = first
        elif last.x - first.x <= self._noise:
            first = last
        new = _Stretch(first, last, piece.given, first.x)
        if held and (self._join(held, new) or last.y >= held.last.y - self._sliver):
            return None
        segment = None
        if held and first.x <= held.leftmost + self._sliver:
            new.leftmost = held.leftmost
        else:
            segment = self.release(first)
        self._held = new
        return segment

    def release(self, following: Vertex | None = None) -> MixedSegment | None:
        """The segment that is held, given where the next one begins."""
        held, before, self._held = self._held, self._previous_end, None
        if held is None:
            return None
        first, last, near = held.first, held.last, self._sliver
        self._previous_end = last
        if held.given:
            return None
        if first is last:
            return MixedSegment(first.solution, first.solution)
        left = before is not None and before.y <= first.y + near and before.x < first.x - near
        right = (
            following is not None and following.x <= last.x + near and following.y < last.y - near
        )
        return MixedSegment(first.solution, last.solution, (left, right))

    def _join(self, held: _Stretch, new: _Stretch) -> bool:
        if held.given or new.given or held.first is held.last or new.first is new.last:
            return False
        width, fall = new.last.x - held.first.x, held.first.y - new.last.y
        if new.first.x - held.last.x > self._sliver or fall <= 0:
            return False
        bend = held.bend + max(
            abs(fall * (joint.x - held.first.x) + width * (joint.y - held.first.y)) / (fall + width)
            for joint in (held.last, new.first)
        )
        ours, theirs = held.first.solution.values, new.last.solution.values
        if bend > self._bend or (ours[self._integers] != theirs[self._integers]).any():
            return False
        held.last, held.bend = new.last, bend
        return True
