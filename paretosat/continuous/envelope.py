"""The lower envelope of chains of solutions, in the plane of two minimised objectives.

Its height at `x` is the least `y` of any point on a chain at or left of `x`. So it is made of
sloped pieces, and of flat ones that run right from a solution until something lower begins.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from paretosat.lowering.mixed.problem import MixedSolution


class Vertex(NamedTuple):
    """A solution, and its objectives as shares of their ranges."""

    x: float
    y: float
    solution: MixedSolution


@dataclass(eq=False, slots=True)
class EnvelopePiece:
    """The segment from `left` to `right` of the line through two solutions with the same integers.

    It is flat if `first` is `last`.
    """

    left: float
    right: float
    first: Vertex
    last: Vertex
    slope: float = 0.0
    """How far it falls for each unit to the right."""
    proven: bool = False
    given: bool = False
    """Whether the run gave it earlier. If it is sloped, nothing replaces it."""
    unsettled: bool = False
    """Whether no solver could say what lies under it."""

    def height(self, x: float) -> float:
        return self.first.y - self.slope * (x - self.first.x)

    def vertex(self, x: float) -> Vertex:
        first, last = self.first, self.last
        if first is last or x == first.x:
            return first
        if x == last.x:
            return last
        share, one, other = (x - first.x) / (last.x - first.x), first.solution, last.solution
        point = one.point + share * (other.point - one.point)
        values = one.values + share * (other.values - one.values)
        return Vertex(x, self.height(x), MixedSolution(point, values))

    def cut(self, left: float, right: float) -> "EnvelopePiece":
        if left == self.left and right == self.right:
            return self
        return replace(self, left=left, right=right)


class Envelope:
    """`pieces` run from left to right with no gap. The caller may take some off the left."""

    def __init__(self, first: Vertex, right: float, noise: float) -> None:
        """Coordinates that differ by no more than `noise` count as equal."""
        self.pieces = [EnvelopePiece(first.x, right, first, first)]
        self._right, self._noise = right, noise

    def outline(self) -> tuple[list[float], list[float]]:
        """The `x` and the `y` of both ends of each piece."""
        ends = [(x, piece.height(x)) for piece in self.pieces for x in (piece.left, piece.right)]
        return [x for x, _ in ends], [y for _, y in ends]

    def add(self, chain: Iterable[Vertex], *, given: bool = False) -> None:
        """Lower it to a chain, whose solutions share their integers. In a tie it stays as it is."""
        vertices = self._falling(chain)
        new = [
            EnvelopePiece(a.x, b.x, a, b, (a.y - b.y) / (b.x - a.x), given, given)
            for a, b in pairwise(vertices)
        ]
        new.append(
            EnvelopePiece(vertices[-1].x, self._right, vertices[-1], vertices[-1], given=given)
        )
        runs: list[tuple[EnvelopePiece, float, float]] = []
        for piece, left, right in self._lower_spans(new):
            if runs and runs[-1][0] is piece:
                left = runs.pop()[1]
            runs.append((piece, left, right))
        self.pieces = [piece.cut(left, right) for piece, left, right in runs]

    def _falling(self, chain: Iterable[Vertex]) -> list[Vertex]:
        """Those that no other dominates, each moved to the end of a piece if it is that near."""
        noise, cuts = self._noise, [piece.left for piece in self.pieces]
        kept: list[Vertex] = []
        for vertex in sorted(chain, key=lambda vertex: vertex.x):
            near = bisect_left(cuts, vertex.x - noise)
            if near < len(cuts) and cuts[near] <= vertex.x + noise:
                vertex = Vertex(cuts[near], vertex.y, vertex.solution)
            if not kept or vertex.y < kept[-1].y - noise:
                while kept and vertex.x <= kept[-1].x + noise:
                    kept.pop()
                kept.append(vertex)
        return kept

    def _lower_spans(
        self, new: list[EnvelopePiece]
    ) -> Iterator[tuple[EnvelopePiece, float, float]]:
        at, begin = 0, new[0].left
        for old in self.pieces:
            left = old.left
            if old.right <= begin or (old.given and old.slope):
                yield old, left, old.right
                continue
            if left < begin:
                yield old, left, begin
                left = begin
            while left < old.right:
                while new[at].right <= left:
                    at += 1
                right = min(old.right, new[at].right)
                yield from self._lower_of(old, new[at], left, right)
                left = right

    def _lower_of(
        self, old: EnvelopePiece, new: EnvelopePiece, left: float, right: float
    ) -> list[tuple[EnvelopePiece, float, float]]:
        gain_left = old.height(left) - new.height(left)
        gain_right = old.height(right) - new.height(right)
        tie = self._noise * (1 + min(old.slope, new.slope))
        if gain_left <= tie and gain_right <= tie:
            return [(old, left, right)]
        if gain_left >= -tie and gain_right >= -tie:
            return [(new, left, right)]
        before, after = (new, old) if gain_left > 0 else (old, new)
        crossing = left + (right - left) * gain_left / (gain_left - gain_right)
        if crossing <= left + self._noise:
            return [(after, left, right)]
        if crossing >= right - self._noise:
            return [(before, left, right)]
        return [(before, left, crossing), (after, crossing, right)]
