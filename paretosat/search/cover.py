"""Points from all over the front, coarse to fine, with a proof of how near they come to the rest.

A round is the box method with each point made better by a margin, so that it covers its neighbours
too. When no box is left, nothing beats the points by more than that margin. Margins then shrink.
"""

import random
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from heapq import heappop, heappush
from math import floor, prod

from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.backends.offer import Offer
from paretosat.geometry.ray import Ray
from paretosat.geometry.region import Region
from paretosat.lowering.problem import Solution, Vector
from paretosat.search.backends import Backends
from paretosat.search.gap import Gap, ranges_of
from paretosat.search.inquiry import Inquiry
from paretosat.tpa import extreme
from paretosat.workers.budget import Budget

# With this, a round of two or three objectives adds about as many points as there were.
_SHRINK = Fraction(7, 10)
# A wider margin would leave the ends of the front to cover all of it.
_FIRST_SHARE = Fraction(1, 2)
# With more, a round has far more boxes than points.
_MOST_OBJECTIVES_FOR_ROUNDS = 4
# Each round cuts its region by every point, which for a large resumed front would take long.
_MOST_POINTS_RECALLED = 2000


def early_cover(backends: Backends, gap: Gap, is_slow: Callable[[], bool]) -> Inquiry:
    """Its points may not be new.

    Where a back end can do so quickly, it aims at the middle of each box. It ends once it finds
    little that is new, unless the gap has a target that it can still reach.
    """
    archive, aimed = backends.archive, backends.first.quick_nearest
    points, limit = archive.points[:_MOST_POINTS_RECALLED], archive.limit
    ends = []
    for objective in range(len(limit)):
        if (found := (yield partial(_end, archive, objective))) is None:
            return
        ends.append(found.point)
        # An aimed point tells more about the front than its ends do, if it comes quickly.
        if not aimed or gap.target or is_slow():
            points.append(found.point)
            yield found
    if len(limit) > _MOST_OBJECTIVES_FOR_ROUNDS and not gap.target:
        if aimed:
            yield from _rays(limit, ends)
        return
    share = gap.target or _FIRST_SHARE
    while share < _FIRST_SHARE * _SHRINK:
        share /= _SHRINK
    counts = [0]
    while any(margin := tuple(floor(share * size) for size in ranges_of(ends + points))):
        counts.append(len(points))
        yield from _round(backends.budget, limit, ends, points, margin)
        gap.narrow(max(map(Fraction, margin, ranges_of(points))))
        backends.budget.poll()
        # One round may add nothing by chance. Two halve the margin, which a large front must show.
        if not gap.target and share < 0.2 and len(points) < 1.15 * counts[-2]:
            return
        share *= _SHRINK


def _round(
    budget: Budget,
    limit: Vector,
    ends: list[Vector],
    points: list[Vector],
    margin: Vector,
) -> Inquiry:
    """The largest box first. It adds what it finds to `points`."""
    ideal = tuple(map(min, *ends, ends[0]))
    nadir = tuple(map(max, *ends, *points, ends[0]))
    region, queue = Region(ideal, limit), list[tuple[int, Vector]]()

    def cover(point: Vector) -> None:
        region.add(tuple(max(i, v - m) for i, v, m in zip(ideal, point, margin, strict=True)))

    def extent(box: Vector) -> Vector:
        return tuple(min(u, n) + 1 - i for u, n, i in zip(box, nadir, ideal, strict=True))

    for point in points:
        budget.poll()
        cover(point)
    while True:
        for box in iter(region.take, None):
            heappush(queue, (-prod(extent(box)), box))
        if not queue:
            return
        if (box := heappop(queue)[1]) not in region:
            continue
        found = yield partial(_middle, Ray(box, ideal, extent(box)))
        if found is None:
            region.close(box)
        else:
            points.append(found.point)
            nadir = tuple(map(max, nadir, found.point))
            cover(found.point)
            yield found


def _rays(limit: Vector, ends: list[Vector]) -> Inquiry:
    """With many objectives boxes are too many, so aim in scattered directions."""
    ideal, ranges = tuple(map(min, *ends)), ranges_of(ends)
    scatter, seen, calls = random.Random(0), set[Vector](), 0
    while calls < 2 * len(seen) + 4:
        step = tuple(size * scatter.randint(10, 100) for size in ranges)
        if found := (yield partial(_middle, Ray(limit, ideal, step))):
            seen.add(found.point)
            yield found
        calls += 1


def _end(archive: Archive, objective: int, solver: BaseSolver, _: Offer) -> Solution | None:
    return extreme(solver, archive, objective)


def _middle(ray: Ray, solver: BaseSolver, offer: Offer) -> Solution | None:
    return solver.nearest(ray) if offer.quick_nearest else solver.undominated(ray.box)
