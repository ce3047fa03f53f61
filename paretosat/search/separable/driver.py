"""The front of a problem from those of its parts. A sum is proven only when all are known."""

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from operator import add, sub

from paretosat.archive import Archive
from paretosat.geometry.dominance import within
from paretosat.lowering.problem import Problem, Solution, Vector
from paretosat.search.anytime import FIRST_SECONDS, farthest_first
from paretosat.search.gap import Gap
from paretosat.search.plan import Plans
from paretosat.search.portfolio import Portfolio
from paretosat.search.separable.parts import Part
from paretosat.search.separable.sums import undominated_sums
from paretosat.workers.solvers import Solvers

# Work is counted and not timed, so that a run repeats. A unit is about a second.
# Under a limit, parts that take more than this share their work with early points.
_PATIENCE = 0.5
# A solver's meter leaves out its set-up, which is most of what a small part costs.
_WORK_OF_A_SET_UP = 0.005


Parts = Sequence[tuple[Part, Plans]]


def separable(
    problem: Problem, archive: Archive, parts: Parts, solvers: Solvers, gap: Gap, *, limited: bool
) -> Iterator[Solution]:
    limit, clock = archive.limit, solvers.budget
    early = _supported(problem, parts, solvers) if limited else iter(())
    front: list[Solution] = []
    whole_work = early_work = early_seconds = 0.0

    def one_early() -> Iterator[Solution]:
        nonlocal early_work, early_seconds, limited
        began = clock.solve_seconds
        found, work = next(early, (None, 0.0))
        early_work += work
        early_seconds += clock.solve_seconds - began
        limited = found is not None
        if found and not archive.has_point(found.point) and within(found.point, limit):
            yield found

    def early_is_due() -> bool:
        if solvers.timed and clock.solve_seconds > FIRST_SECONDS:
            return clock.solve_seconds > 2 * early_seconds
        return whole_work + early_work > max(_PATIENCE, 2 * early_work)

    ordered = limited or bool(gap.target)
    yield from one_early()
    for work in _whole(problem, limit, parts, solvers, front):
        whole_work += work
        while limited and early_is_due():
            yield from one_early()
    rest = list(archive.new(front))
    yield from farthest_first(rest, archive, gap, clock) if ordered else rest


def _whole(
    problem: Problem, limit: Vector, parts: Parts, solvers: Solvers, front: list[Solution]
) -> Iterator[float]:
    """Fill in the front, yielding the work of each step."""
    slack, clock = tuple(map(sub, limit, problem.lowest)), solvers.budget
    fronts: list[list[Solution]] = []
    for part, plans in parts:
        lowest = part.problem.lowest
        own = Archive(lowest, tuple(map(min, part.problem.highest, map(add, lowest, slack))))
        fronts.append([])
        with closing(Portfolio(plans, solvers, own)) as portfolio:
            counted = 0.0
            for batch in portfolio.batches():
                for found in batch:
                    own.add_point(found)
                    fronts[-1].append(found)
                yield portfolio.work - counted
                counted = portfolio.work
        if not fronts[-1]:
            return
        yield _WORK_OF_A_SET_UP + portfolio.work - counted
    points = [[found.point for found in each] for each in fronts]
    for picks in (yield from undominated_sums(points, limit, clock)):
        clock.poll()
        front.append(_joined(problem, parts, map(list.__getitem__, fronts, picks)))


def _supported(
    problem: Problem, parts: Parts, solvers: Solvers
) -> Iterator[tuple[Solution, float]]:
    """Under positive weights, the sum of the parts' best points is on the front.

    Each comes with the work that it took.
    """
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
        bests, work = [], 0.0
        for portfolio in portfolios:
            before = portfolio.work
            with closing(portfolio):
                if (best := portfolio.optimise(portfolio.problem.highest, weights)) is None:
                    return
                bests.append(best)
            work += _WORK_OF_A_SET_UP + portfolio.work - before
        found = _joined(problem, parts, bests)
        seen.add(found.point)
        tries += 1
        yield found, work


def _joined(problem: Problem, parts: Parts, solutions: Iterable[Solution]) -> Solution:
    values, points = [0] * problem.decisions, []
    for (part, _), found in zip(parts, solutions, strict=True):
        points.append(found.point)
        for variable, value in zip(part.decisions, found.values, strict=True):
            values[variable] = value
    return Solution(tuple(map(sum, zip(*points, strict=True))), tuple(values))
