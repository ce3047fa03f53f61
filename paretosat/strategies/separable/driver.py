"""The front of a problem from those of its parts. A sum is proven only when all are known."""

import random
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from operator import add, sub

from paretosat.geometry.dominance import within
from paretosat.model.problem import Problem, Solution, Vector
from paretosat.runtime.archive import Archive
from paretosat.runtime.solvers import Solvers
from paretosat.strategies.anytime import farthest_first
from paretosat.strategies.gap import Gap
from paretosat.strategies.plan import Plans
from paretosat.strategies.portfolio import Portfolio
from paretosat.strategies.separable.parts import Part
from paretosat.strategies.separable.sums import undominated_sums

# Under a limit, parts that take longer than this share their time with early points.
_PATIENCE_SECONDS = 0.5


Parts = Sequence[tuple[Part, Plans]]


def separable(
    problem: Problem, archive: Archive, parts: Parts, solvers: Solvers, gap: Gap, *, limited: bool
) -> Iterator[Solution]:
    limit, clock = archive.limit, solvers.budget
    early = _supported(problem, parts, solvers) if limited else iter(())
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
    for _ in _whole(problem, limit, parts, solvers, front):
        while limited and clock.solve_seconds > max(_PATIENCE_SECONDS, 2 * spent):
            yield from one_early()
    rest = list(archive.new(front))
    yield from farthest_first(rest, archive, gap, clock) if ordered else rest


def _whole(
    problem: Problem, limit: Vector, parts: Parts, solvers: Solvers, front: list[Solution]
) -> Generator[None, None, None]:
    """Fill in the front, yielding as it works."""
    slack, clock = tuple(map(sub, limit, problem.lowest)), solvers.budget
    fronts: list[list[Solution]] = []
    for part, plans in parts:
        lowest = part.problem.lowest
        own = Archive(lowest, tuple(map(min, part.problem.highest, map(add, lowest, slack))))
        fronts.append([])
        with closing(Portfolio(plans, solvers, own)) as portfolio:
            for batch in portfolio.batches():
                for found in batch:
                    own.add_point(found)
                    fronts[-1].append(found)
                yield
        if not fronts[-1]:
            return
    points = [[found.point for found in each] for each in fronts]
    for picks in (yield from undominated_sums(points, limit, clock)):
        clock.poll()
        front.append(_joined(problem, parts, map(list.__getitem__, fronts, picks)))


def _supported(problem: Problem, parts: Parts, solvers: Solvers) -> Iterator[Solution]:
    """Under positive weights, the sum of the parts' best points is on the front."""
    spans = [max(1, each) for each in map(sub, problem.highest, problem.lowest)]
    portfolios = [
        Portfolio(plans, solvers, Archive(part.problem.lowest, part.problem.highest))
        for part, plans in parts
    ]
    scatter, seen, tries = random.Random(0), set[Vector](), 0
    while tries < 2 * len(seen) + 4:
        shares = [round(30 * scatter.expovariate(1)) if tries else 30 for _ in spans]
        weights = tuple(
            1 + share * max(spans) // span for share, span in zip(shares, spans, strict=True)
        )
        bests = []
        for portfolio in portfolios:
            with closing(portfolio):
                if (best := portfolio.optimise(portfolio.problem.highest, weights)) is None:
                    return
                bests.append(best)
        found = _joined(problem, parts, bests)
        seen.add(found.point)
        tries += 1
        yield found


def _joined(problem: Problem, parts: Parts, solutions: Iterable[Solution]) -> Solution:
    values, points = [0] * problem.decisions, []
    for (part, _), found in zip(parts, solutions, strict=True):
        points.append(found.point)
        for variable, value in zip(part.decisions, found.values, strict=True):
            values[variable] = value
    return Solution(tuple(map(sum, zip(*points, strict=True))), tuple(values))
