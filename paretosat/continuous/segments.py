"""The front of two objectives over continuous variables, as points and segments.

Fixing the integers of a solution leaves a linear program, whose front is a convex chain. Keep the
lower envelope of the chains found. For its leftmost piece that is not proven, ask for a solution
under it: there is none, or its chain lowers the envelope. A piece that no solver can settle is
left out, and the others are proven without it.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import partial
from heapq import heappop, heappush
from itertools import pairwise
from math import inf
from typing import NamedTuple

from paretosat.backends.mixed import MixedSolver, Unsettled
from paretosat.continuous.archive import MixedArchive, Ranges
from paretosat.continuous.envelope import Envelope, EnvelopePiece, Vertex
from paretosat.continuous.joining import Joiner, MixedSegment
from paretosat.continuous.questions import Questions, least_under
from paretosat.geometry.depths import FAR, Floor
from paretosat.lowering.mixed.problem import MixedSolution

# As shares of the margin: what counts as equal, how far joining may move a piece, how near a
# repeated point lies, and how far a chain may be from the true one. With the margin itself and the
# slivers, they add up to less than the tolerance.
_NOISE, _BEND, _REPEAT, _FINENESS = 0.0025, 0.125, 0.25, 0.45
# The front lies between 0 and 1. Chains are followed a little further, so as not to cut them there.
_REACH = 1.5
# A chain may have thousands of vertices. One job finds this many, the nearest to its solution.
_VERTICES_OF_A_JOB = 48

_LOST = "the solver's solution is lost when its integers are made whole"

Outline = tuple[list[float], list[float]]


class _UnderPiece(NamedTuple):
    floor: Floor
    outline: Outline


class _Chain(NamedTuple):
    vertices: list[Vertex]
    edges: list[tuple[MixedSolution, MixedSolution, Floor]]
    """Those that need no further proof, since the model has no integers and so no other chain."""


class Segments:
    """It begins from what the archive has been given, and does not give that again."""

    def __init__(self, questions: Questions, archive: MixedArchive) -> None:
        self._questions, self._archive = questions, archive
        margin, vertex = archive.margin, partial(_vertex, archive.scale)
        self._noise = _NOISE * margin
        self._envelope = Envelope(vertex(archive.optima[0]), 2 * _REACH, self._noise)
        for segment in archive.given:
            self._envelope.add(map(vertex, segment[:2]), given=True)
        self._envelope.add([vertex(archive.optima[1])])
        self._outline = self._envelope.outline()
        self._joiner = Joiner(
            archive.problem.integer, sliver=margin, bend=_BEND * margin, noise=self._noise
        )
        self._asked: dict[int, EnvelopePiece] = {}
        self._finished: Outline = ([], [])
        self._resumes = bool(archive.given)
        self.failure: Unsettled | None = None
        """Why a piece was left out, if one was."""

    @property
    def is_complete(self) -> bool:
        return not (self._envelope.pieces or self.failure)

    def candidates(self) -> Iterator[MixedSolution]:
        return (piece.vertex(piece.left).solution for piece in self._envelope.pieces)

    def proven(self, work_limit: float = inf) -> Iterator[MixedSegment]:
        """From left to right, until the solvers' work passes the limit. A later call goes on."""
        archive = self._archive
        self._asked.clear()
        call = partial(_chain_under, archive.scale, archive.margin)
        for question, chain in self._questions.each(partial(self._take, work_limit), call):
            piece = self._asked.pop(id(question))
            if chain is None:
                piece.proven = True
                archive.floors.append(question.floor)
            elif isinstance(chain, Unsettled):
                self._leave_out(piece, chain)
            else:
                self._lower(piece, chain)
            yield from self._proven_segments()
        yield from self._proven_segments()

    def _take(self, work_limit: float) -> _UnderPiece | None:
        if self._questions.activity.work > work_limit:
            return None
        for at, piece in enumerate(self._envelope.pieces):
            if self._is_done(piece) or piece in self._asked.values() or self._leads_on(at):
                continue
            question = _UnderPiece(self._floor(at), self._outline)
            self._asked[id(question)] = piece
            return question
        return None

    def _floor(self, at: int) -> Floor:
        """What holds if nothing beats this piece by more than the margin."""
        pieces, margin = self._envelope.pieces, self._archive.margin
        piece = pieces[at]
        top = piece.height(piece.left)
        box = piece.right - margin, top - margin
        if not piece.slope:
            return Floor(box, (0.5, 0.5), FAR)
        weights = piece.slope / (1 + piece.slope), 1 / (1 + piece.slope)
        return Floor(box, weights, weights[0] * piece.left + weights[1] * top - margin)

    def _is_proven(self, piece: EnvelopePiece) -> bool:
        """No objective is below 0, so a piece that near to an axis needs no call."""
        return piece.proven or min(piece.right, piece.height(piece.left)) < self._archive.margin

    def _is_done(self, piece: EnvelopePiece) -> bool:
        return piece.unsettled or self._is_proven(piece)

    def _leave_out(self, piece: EnvelopePiece, cause: Unsettled) -> None:
        if piece in self._envelope.pieces:
            piece.unsettled, self.failure = True, cause

    def _leads_on(self, at: int) -> bool:
        """Whether it is flat and the next begins at its height, so one proof covers both."""
        piece, *rest = self._envelope.pieces[at : at + 2]
        return not piece.slope and any(
            following.height(following.left) >= piece.first.y - self._noise for following in rest
        )

    def _lower(self, piece: EnvelopePiece, chain: _Chain) -> None:
        (xs, ys), tolerance = self._finished, self._archive.tolerance
        for x, y, _ in chain.vertices:
            is_passed = bool(xs) and not self.failure and x + tolerance < xs[-1]
            if min(x, y) < -tolerance or (
                is_passed and y + tolerance < _height((xs, ys), x + tolerance)
            ):
                raise self._archive.conditioned.refusal(
                    "the solver found a solution where it had proven there is none"
                )
        self._envelope.add(chain.vertices)
        if piece in self._envelope.pieces:
            self._leave_out(piece, Unsettled(_LOST))
        self._outline = self._envelope.outline()
        floors = {(first, last): floor for first, last, floor in chain.edges}
        for each in self._envelope.pieces if floors else ():
            if floor := floors.get((each.first.solution, each.last.solution)):
                each.proven = True
                self._archive.floors.append(floor)

    def _proven_segments(self) -> Iterator[MixedSegment]:
        pieces, (xs, ys) = self._envelope.pieces, self._finished
        while pieces:
            at = 0
            while not self._is_done(pieces[at]) and self._leads_on(at):
                at += 1
            if not self._is_done(pieces[at]):
                return
            is_proven, piece = self._is_proven(pieces[at]), pieces.pop(0)
            if not is_proven:
                piece.given = True  # so that it only tells its neighbours where they end
                for x in piece.left, piece.right:
                    self._archive.add_candidate(piece.vertex(x).solution)
            xs += piece.left, piece.right
            ys += piece.height(piece.left), piece.height(piece.right)
            segments = self._joiner.push(piece), None if pieces else self._joiner.release()
            yield from (segment for segment in segments if segment and not self._is_repeat(segment))

    def _is_repeat(self, segment: MixedSegment) -> bool:
        """A point of a resumed file may be found again, with other rounding."""
        archive = self._archive
        may_be = self._resumes and segment.is_point
        return may_be and archive.distance(segment.first.point) <= _REPEAT * archive.margin


class _Supported(NamedTuple):
    """A vertex of a chain, and the weight on `x` by which it is least. `y` has the rest."""

    vertex: Vertex
    weight: float

    def excess(self, x: float, y: float) -> float:
        return self.weight * (x - self.vertex.x) + (1 - self.weight) * (y - self.vertex.y)


def _chain_under(
    scale: Ranges, margin: float, solver: MixedSolver, question: _UnderPiece
) -> _Chain | None:
    """The chain of a solution under the floor, in detail only where it may lower the outline."""
    if (found := least_under(solver, scale, question.floor, margin, margin)) is None:
        return None
    solver.meter.limit = inf  # the costly part is done, and would be lost
    box, (near, level, _) = scale.box((_REACH, _REACH)), _vertex(scale, found)

    def least(weight: float) -> _Supported:
        best = solver.least_with_integers_of(found, box, scale.weights((weight, 1 - weight))[0])
        if best is None:
            raise Unsettled(_LOST)
        return _Supported(_vertex(scale, best), weight)

    def queue(a: _Supported, b: _Supported) -> None:
        distance = max(0.0, a.vertex.x - near, near - b.vertex.x)
        is_edge = min(b.vertex.x - a.vertex.x, a.vertex.y - b.vertex.y) > _NOISE * margin
        if is_edge and (not distance or _may_lower(question.outline, a, b)):
            heappush(edges, (distance, a.vertex.x, len(chain), a, b))

    first, last = least(1.0), least(0.0)
    chain = [first.vertex, last.vertex]
    edges: list[tuple[float, float, int, _Supported, _Supported]] = []
    proven, is_only_chain = [], not solver.problem.integer.any()
    queue(first, last)
    while edges and (len(chain) < _VERTICES_OF_A_JOB or not edges[0][0]):
        *_, a, b = heappop(edges)
        fall, width = a.vertex.y - b.vertex.y, b.vertex.x - a.vertex.x
        between = least(fall / (fall + width))
        if between.excess(a.vertex.x, a.vertex.y) > _FINENESS * margin:
            chain.append(between.vertex)
            queue(a, between)
            queue(between, b)
        elif is_only_chain:
            weights = between.weight, 1 - between.weight
            floor = Floor((_REACH, _REACH), weights, -between.excess(0, 0))
            proven.append((a.vertex.solution, b.vertex.solution, floor))
    # Raised here and not by the driver, it lets another back end try.
    if not _reaches(chain, near + margin / 2, level + margin / 2):
        raise Unsettled(_LOST)
    return _Chain(chain, proven)


def _reaches(chain: list[Vertex], x: float, y: float) -> bool:
    """Whether some point of the chain dominates or equals this one."""
    falling: list[Vertex] = []
    # An end of the chain may be dominated, and yet lie right of its neighbour by rounding.
    for vertex in sorted(chain, key=lambda vertex: vertex.x):
        if not falling or vertex.y < falling[-1].y:
            falling.append(vertex)
    return any(vertex.x <= x and vertex.y <= y for vertex in falling) or any(
        a.x <= x < b.x and a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x) <= y
        for a, b in pairwise(falling)
    )


def _may_lower(outline: Outline, a: _Supported, b: _Supported) -> bool:
    """Whether the outline rises anywhere above both tangents, between which the chain runs."""
    xs, ys = outline
    left, right = max(a.vertex.x, xs[0]), b.vertex.x
    if right <= left:
        return False
    at_a, at_b = b.excess(a.vertex.x, a.vertex.y), a.excess(b.vertex.x, b.vertex.y)
    turn = a.weight - b.weight
    if turn <= 0 or min(at_a, at_b) <= 0:
        return False  # a tangent passes through both, so the chain is straight
    apex = min(max(a.vertex.x + at_a * (1 - a.weight) / turn, left), right)
    start, end = bisect_right(xs, left), bisect_left(xs, right)
    tops = [(x, _height(outline, x)) for x in (left, apex, right)]
    tops += zip(xs[start:end], ys[start:end], strict=True)
    return any(a.excess(x, y) >= 0 and b.excess(x, y) > 0 for x, y in tops)


def _height(outline: Outline, x: float) -> float:
    xs, ys = outline
    at = min(max(bisect_right(xs, x), 1), len(xs) - 1)
    return ys[at - 1] + (ys[at] - ys[at - 1]) * (x - xs[at - 1]) / (xs[at] - xs[at - 1])


def _vertex(scale: Ranges, found: MixedSolution) -> Vertex:
    x, y = scale.shares(found.point).tolist()
    return Vertex(x, y, found)
