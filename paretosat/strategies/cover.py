"""Points from all over the front, coarse to fine, with a proof of how near they come to the rest.

A round is the box method with each point made better by a margin, so that it covers its neighbours
too. When no box is left, nothing beats the points by more than that margin. Margins then shrink.
"""

import random
from collections.abc import Iterator
from fractions import Fraction
from heapq import heappop, heappush
from math import floor, prod

from paretosat.geometry.ray import Ray
from paretosat.geometry.region import Region
from paretosat.model.problem import Solution, Vector
from paretosat.runtime.archive import Archive
from paretosat.runtime.coordinator import Coordinator
from paretosat.strategies.gap import Gap, ranges_of
from paretosat.tpa import extremes

_SHRINK = Fraction(7, 10)
_FIRST_SHARE = Fraction(1, 2)
_MOST_OBJECTIVES_FOR_ROUNDS = 4
_MOST_POINTS_RECALLED = 2000


def early_cover(
    solver: Coordinator, archive: Archive, gap: Gap, *, aimed: bool
) -> Iterator[Solution | None]:
    """A point of the front, perhaps not a new one, or None, for about every call.

    `aimed` asks for the middle of each box, which costs many calls on a general back end. It ends
    once it finds little that is new, unless the gap has a target that it can still reach.
    """
    points = archive.points[:_MOST_POINTS_RECALLED]
    limit = archive.limit
    ends = []
    for found in extremes(solver, archive):
        ends.append(found.point)
        # Aimed points come quickly, and each tells more about the front than its ends do.
        if not aimed or gap.target:
            points.append(found.point)
            yield found
    if not ends:
        return
    if len(limit) > _MOST_OBJECTIVES_FOR_ROUNDS and not gap.target:
        if aimed:
            yield from _rays(solver, limit, ends)
        return
    share = gap.target or _FIRST_SHARE
    while share < _FIRST_SHARE * _SHRINK:
        share /= _SHRINK
    while any(margin := tuple(floor(share * size) for size in ranges_of(ends + points))):
        before = len(points)
        yield from _round(solver, limit, ends, points, margin, aimed)
        gap.narrow(max(map(Fraction, margin, ranges_of(points))))
        solver.poll()
        if not gap.target and share < 0.2 and len(points) < 1.15 * before:
            return
        share *= _SHRINK


def _round(
    solver: Coordinator,
    limit: Vector,
    ends: list[Vector],
    points: list[Vector],
    margin: Vector,
    aimed: bool,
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
        solver.poll()
        cover(point)
    while True:
        for box in iter(region.take, None):
            heappush(queue, (-prod(extent(box)), box))
        if not queue:
            return
        if (box := heappop(queue)[1]) not in region:
            continue
        found = solver.nearest(Ray(box, ideal, extent(box))) if aimed else solver.undominated(box)
        if found is None:
            region.close(box)
        else:
            points.append(found.point)
            nadir = tuple(map(max, nadir, found.point))
            cover(found.point)
        yield found


def _rays(solver: Coordinator, limit: Vector, ends: list[Vector]) -> Iterator[Solution | None]:
    """With many objectives boxes are too many, so aim in scattered directions."""
    ideal, ranges = tuple(map(min, *ends)), ranges_of(ends)
    scatter, seen, calls = random.Random(0), set[Vector](), 0
    while calls < 2 * len(seen) + 4:
        step = tuple(size * scatter.randint(10, 100) for size in ranges)
        if found := solver.nearest(Ray(limit, ideal, step)):
            seen.add(found.point)
        calls += 1
        yield found
