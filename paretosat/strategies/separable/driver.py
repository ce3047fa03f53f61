"""The front of a problem from those of its parts. A sum is proven only when all are known."""

import random
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from operator import add, sub

from paretosat.geometry.dominance import within
from paretosat.model.problem import Solution, Vector
from paretosat.runtime.archive import Archive
from paretosat.runtime.budget import Budget
from paretosat.runtime.coordinator import Coordinator
from paretosat.strategies.anytime import farthest_first
from paretosat.strategies.gap import Gap
from paretosat.strategies.plan import Plan
from paretosat.strategies.separable.parts import Part
from paretosat.strategies.separable.sums import undominated_sums

# Under a limit, parts that take longer than this share their time with early points.
_PATIENCE_SECONDS = 0.5


Parts = Sequence[tuple[Part, Plan]]


def separable(
    solver: Coordinator, archive: Archive, parts: Parts, gap: Gap, clock: Budget, *, limited: bool
) -> Iterator[Solution]:
    limit = archive.limit
    early = _supported(solver, parts) if limited else iter(())
    front: list[Solution] = []
    spent = 0.0

    def one_early() -> Iterator[Solution]:
        nonlocal spent, limited
        began, found = clock.solve_seconds, next(early, None)
        spent, limited = spent + clock.solve_seconds - began, found is not None
        if found and not archive.has_point(found.point) and within(found.point, limit):
            yield found

    ordered = limited or bool(gap.target)
    yield from one_early()
    for _ in _whole(solver, limit, parts, clock, front):
        while limited and clock.solve_seconds > max(_PATIENCE_SECONDS, 2 * spent):
            yield from one_early()
    rest = list(archive.new(front))
    yield from farthest_first(rest, archive, gap, clock) if ordered else rest


def _whole(
    solver: Coordinator, limit: Vector, parts: Parts, clock: Budget, front: list[Solution]
) -> Generator[None, None, None]:
    """Fill in the front, yielding as it works."""
    slack = tuple(map(sub, limit, solver.problem.lowest))
    fronts: list[list[Solution]] = []
    for part, plan in parts:
        problem, alone = part.problem, plan.single_threaded
        own = Archive(
            problem.lowest, tuple(map(min, problem.highest, map(add, problem.lowest, slack)))
        )
        fronts.append([])
        with closing(solver.child(problem, plan.offer.load, own, single_threaded=alone)) as child:
            for batch in plan.batches(child, own):
                for found in batch:
                    own.add_point(found)
                    fronts[-1].append(found)
                yield
        if not fronts[-1]:
            return
    points = [[found.point for found in each] for each in fronts]
    for picks in (yield from undominated_sums(points, limit, clock)):
        solver.poll()
        front.append(_joined(solver, parts, map(list.__getitem__, fronts, picks)))


def _supported(solver: Coordinator, parts: Parts) -> Iterator[Solution]:
    """Under positive weights, the sum of the parts' best points is on the front."""
    spans = [max(1, each) for each in map(sub, solver.problem.highest, solver.problem.lowest)]
    scatter, seen, tries = random.Random(0), set[Vector](), 0
    while tries < 2 * len(seen) + 4:
        shares = [round(30 * scatter.expovariate(1)) if tries else 30 for _ in spans]
        weights = tuple(
            1 + share * max(spans) // span for share, span in zip(shares, spans, strict=True)
        )
        bests = []
        for part, plan in parts:
            child = solver.child(part.problem, plan.offer.load, None, single_threaded=True)
            with closing(child):
                if (best := child.optimise(part.problem.highest, weights)) is None:
                    return
                bests.append(best)
        found = _joined(solver, parts, bests)
        seen.add(found.point)
        tries += 1
        yield found


def _joined(solver: Coordinator, parts: Parts, solutions: Iterable[Solution]) -> Solution:
    values, points = [0] * solver.problem.decisions, []
    for (part, _), found in zip(parts, solutions, strict=True):
        points.append(found.point)
        for variable, value in zip(part.decisions, found.values, strict=True):
            values[variable] = value
    return Solution(tuple(map(sum, zip(*points, strict=True))), tuple(values))
