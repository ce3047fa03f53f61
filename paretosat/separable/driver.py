"""The front of a problem from those of its parts. A sum is proven only when all are known."""

import random
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from operator import add, sub
from typing import NamedTuple

from paretosat.anytime import farthest_first
from paretosat.crew import Crew
from paretosat.gap import Gap
from paretosat.model.problem import Solution, Vector
from paretosat.pool import Load
from paretosat.region import within
from paretosat.separable.parts import Part
from paretosat.separable.sums import undominated_sums

# Under a limit, parts that take longer than this share their time with early points.
_PATIENCE_SECONDS = 0.5


class Piece(NamedTuple):
    """A part, with its back end and driver."""

    part: Part
    load: Load
    alone: bool
    batches: Callable[[Crew, Vector], Iterable[Iterable[Solution]]]


def separable(
    crew: Crew, limit: Vector, pieces: Sequence[Piece], gap: Gap, *, limited: bool
) -> Iterator[Solution]:
    given, clock = set(crew.memory.points), crew.budget
    early = _supported(crew, pieces) if limited else iter(())
    front: list[Solution] = []
    spent = 0.0

    def one_early() -> Iterator[Solution]:
        nonlocal spent, limited
        began, found = clock.solve_seconds, next(early, None)
        spent, limited = spent + clock.solve_seconds - began, found is not None
        if found and found.point not in given and within(found.point, limit):
            given.add(found.point)
            yield found

    ordered = limited or bool(gap.target)
    yield from one_early()
    for _ in _whole(crew, limit, pieces, front):
        while limited and clock.solve_seconds > max(_PATIENCE_SECONDS, 2 * spent):
            yield from one_early()
    rest = [found for found in front if found.point not in given]
    yield from farthest_first(rest, given, gap, crew) if ordered else rest


def _whole(
    crew: Crew, limit: Vector, pieces: Sequence[Piece], front: list[Solution]
) -> Generator[None, None, None]:
    """Fill in the front, yielding as it works."""
    slack = tuple(map(sub, limit, crew.problem.lowest))
    fronts: list[list[Solution]] = []
    for part, load, alone, batches in pieces:
        own = tuple(map(min, part.problem.highest, map(add, part.problem.lowest, slack)))
        fronts.append([])
        with closing(crew.branch(part.problem, load, alone=alone)) as branch:
            for batch in batches(branch, own):
                fronts[-1] += batch
                yield
        if not fronts[-1]:
            return
    points = [[found.point for found in each] for each in fronts]
    for picks in (yield from undominated_sums(points, limit, crew.budget)):
        crew.poll()
        front.append(_joined(crew, pieces, map(list.__getitem__, fronts, picks)))


def _supported(crew: Crew, pieces: Sequence[Piece]) -> Iterator[Solution]:
    """Under positive weights, the sum of the parts' best points is on the front."""
    spans = [max(1, each) for each in map(sub, crew.problem.highest, crew.problem.lowest)]
    scatter, seen, tries = random.Random(0), set[Vector](), 0
    while tries < 2 * len(seen) + 4:
        shares = [round(30 * scatter.expovariate(1)) if tries else 30 for _ in spans]
        weights = tuple(
            1 + share * max(spans) // span for share, span in zip(shares, spans, strict=True)
        )
        bests = []
        for part, load, _, _ in pieces:
            with closing(crew.branch(part.problem, load, alone=True)) as branch:
                if (best := branch.optimise(part.problem.highest, weights)) is None:
                    return
                bests.append(best)
        found = _joined(crew, pieces, bests)
        seen.add(found.point)
        tries += 1
        yield found


def _joined(crew: Crew, pieces: Sequence[Piece], solutions: Iterable[Solution]) -> Solution:
    values, points = [0] * crew.problem.decisions, []
    for piece, found in zip(pieces, solutions, strict=True):
        points.append(found.point)
        for variable, value in zip(piece.part.decisions, found.values, strict=True):
            values[variable] = value
    return Solution(tuple(map(sum, zip(*points, strict=True))), tuple(values))
