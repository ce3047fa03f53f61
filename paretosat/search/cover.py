"""Points from all over the front, coarse to fine, with a proof of how near they come to the rest.

A round is the box method with each point made better by a margin, so that it covers its neighbours
too. When no box is left, nothing beats the points by more than that margin. Margins then shrink.
"""

import random
from collections.abc import Callable, Generator, Iterator
from fractions import Fraction
from functools import partial
from heapq import heappop, heappush
from math import floor, prod

from paretosat.archive import Archive
from paretosat.backends.meter import OutOfWork
from paretosat.geometry.ray import Ray
from paretosat.geometry.region import Region
from paretosat.lowering.problem import Solution, Vector
from paretosat.search.gap import Gap, ranges_of
from paretosat.search.portfolio import Member, Portfolio
from paretosat.tpa import extreme

_SHRINK = Fraction(7, 10)
_FIRST_SHARE = Fraction(1, 2)
_MOST_OBJECTIVES_FOR_ROUNDS = 4
_MOST_POINTS_RECALLED = 2000


def early_cover(portfolio: Portfolio, gap: Gap) -> Iterator[Solution | None]:
    """A point of the front, perhaps not a new one, or None, for about every call.

    Where a back end can do so quickly, it aims at the middle of each box. It ends once it finds
    little that is new, unless the gap has a target that it can still reach.
    """
    archive, aimed = portfolio.archive, portfolio.first.offer.quick_nearest
    points, limit = archive.points[:_MOST_POINTS_RECALLED], archive.limit
    ends = []
    for objective in range(len(limit)):
        if (found := (yield from _answer(portfolio, partial(_end, archive, objective)))) is None:
            return
        ends.append(found.point)
        # Aimed points come quickly, and each tells more about the front than its ends do.
        if not aimed or gap.target:
            points.append(found.point)
            yield found
    if len(limit) > _MOST_OBJECTIVES_FOR_ROUNDS and not gap.target:
        if aimed:
            yield from _rays(portfolio, limit, ends)
        return
    share = gap.target or _FIRST_SHARE
    while share < _FIRST_SHARE * _SHRINK:
        share /= _SHRINK
    counts = [0]
    while any(margin := tuple(floor(share * size) for size in ranges_of(ends + points))):
        counts.append(len(points))
        yield from _round(portfolio, limit, ends, points, margin)
        gap.narrow(max(map(Fraction, margin, ranges_of(points))))
        portfolio.poll()
        # One round may add nothing by chance. Two halve the margin, which a large front must show.
        if not gap.target and share < 0.2 and len(points) < 1.15 * counts[-2]:
            return
        share *= _SHRINK


def _round(
    portfolio: Portfolio,
    limit: Vector,
    ends: list[Vector],
    points: list[Vector],
    margin: Vector,
) -> Iterator[Solution | None]:
    """The largest box first. It adds what it finds to `points`."""
    ideal = tuple(map(min, *ends, ends[0]))
    nadir = tuple(map(max, *ends, *points, ends[0]))
    region, queue = Region(ideal, limit), list[tuple[int, Vector]]()

    def cover(point: Vector) -> None:
        region.add(tuple(max(i, v - m) for i, v, m in zip(ideal, point, margin, strict=True)))

    def extent(box: Vector) -> Vector:
        return tuple(min(u, n) + 1 - i for u, n, i in zip(box, nadir, ideal, strict=True))

    for point in points:
        portfolio.poll()
        cover(point)
    while True:
        for box in iter(region.take, None):
            heappush(queue, (-prod(extent(box)), box))
        if not queue:
            return
        if (box := heappop(queue)[1]) not in region:
            continue
        found = yield from _answer(portfolio, partial(_middle, Ray(box, ideal, extent(box))))
        if found is None:
            region.close(box)
        else:
            points.append(found.point)
            nadir = tuple(map(max, nadir, found.point))
            cover(found.point)
        yield found


def _rays(portfolio: Portfolio, limit: Vector, ends: list[Vector]) -> Iterator[Solution | None]:
    """With many objectives boxes are too many, so aim in scattered directions."""
    ideal, ranges = tuple(map(min, *ends)), ranges_of(ends)
    scatter, seen, calls = random.Random(0), set[Vector](), 0
    while calls < 2 * len(seen) + 4:
        step = tuple(size * scatter.randint(10, 100) for size in ranges)
        if found := (yield from _answer(portfolio, partial(_middle, Ray(limit, ideal, step)))):
            seen.add(found.point)
        calls += 1
        yield found


def _answer(
    portfolio: Portfolio, call: Callable[[Member], Solution | None]
) -> Generator[None, None, Solution | None]:
    """Yields after each try that is cut short, so that a hard call holds up nothing else."""
    while True:
        try:
            return portfolio.attempt(call)
        except OutOfWork:
            yield None


def _end(archive: Archive, objective: int, member: Member) -> Solution | None:
    return extreme(member.solver, archive, objective)


def _middle(ray: Ray, member: Member) -> Solution | None:
    solver = member.solver
    return solver.nearest(ray) if member.plan.offer.quick_nearest else solver.undominated(ray.box)
