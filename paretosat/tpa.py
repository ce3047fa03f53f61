"""Tchebycheff, partition and alternation: the whole front, in an order that keeps it well spread.

Domínguez-Ríos, Chicano and Alba, "Effective anytime algorithm for multiobjective combinatorial
optimization problems". A zone's upper corner is what is searched; its lower one only ranks it.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import cycle
from math import prod
from typing import NamedTuple

from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.geometry.dominance import Vectors, tightened
from paretosat.geometry.ray import Ray
from paretosat.lowering.problem import Solution, Vector


def tpa(solver: BaseSolver, archive: Archive) -> Iterator[Solution]:
    ends = []
    for objective in range(len(archive.limit)):
        if (end := extreme(solver, archive, objective)) is None:
            return
        ends.append(end)
    values = list(zip(*(found.point for found in ends), strict=True))
    zones = Zones(tuple(map(min, values)), tuple(map(max, values)), archive.limit)
    for point in archive.points:
        solver.poll()
        zones.add(point)
    for box in zones:
        if found := solver.nearest(Ray(box, zones.ideal, zones.extent(box))):
            zones.add(found.point)
            yield found


def extreme(solver: BaseSolver, archive: Archive, objective: int) -> Solution | None:
    """A point of the front that is best in this objective."""
    best = solver.optimise(archive.limit, tightened((0,) * len(archive.limit), objective, 1))
    if best is None or archive.has_point(best.point):
        return best
    end = solver.undominated(best.point)
    assert end
    return end


class _Zone(NamedTuple):
    low: Vector
    priority: float


class Zones:
    """Boxes that hold the rest of the front, ends included, in a queue for each direction."""

    def __init__(self, ideal: Vector, nadir: Vector, limit: Vector) -> None:
        self.ideal, self._nadir = ideal, nadir
        self._zones: list[dict[Vector, _Zone]] = [{} for _ in ideal]
        self._corners = [Vectors(len(ideal)) for _ in ideal]
        self._queues: list[list[tuple[float, Vector]]] = [[] for _ in ideal]
        self._join(0, ideal, limit, 1.0)

    def __iter__(self) -> Iterator[Vector]:
        """The first box of each direction in turn. One that no point was added to is dropped."""
        for direction in cycle(range(len(self.ideal))):
            if not any(self._zones):
                return
            zones, queue = self._zones[direction], self._queues[direction]
            while queue:
                rank, box = heappop(queue)
                if box in zones and zones[box].priority == -rank:
                    yield box
                    self._remove(direction, box)
                    break

    def extent(self, box: Vector) -> Vector:
        """From the ideal to the box's corner, or to the front's far side if that is nearer."""
        return tuple(
            min(u, n) + 1 - i for u, n, i in zip(box, self._nadir, self.ideal, strict=True)
        )

    def add(self, point: Vector) -> None:
        """Partition each box that holds the point, leaving out what the point covers."""
        self._nadir = tuple(map(max, self._nadir, point))
        holders = [
            (box, self._remove(direction, box))
            for direction, corners in enumerate(self._corners)
            for box in corners.above(point)
        ]
        for box, zone in holders:
            assert zone
            split = tuple(map(max, point, zone.low))
            for direction, value in enumerate(split):
                if value == zone.low[direction]:
                    continue
                low = (*zone.low[: direction + 1], *split[direction + 1 :])
                part = tightened(box, direction, value - 1)
                priority = self._volume(low, part)
                if direction == len(point) - 1:  # it holds what would dominate the point: nothing
                    priority -= self._volume(low, tuple(each - 1 for each in split))
                self._join(direction, low, part, priority)

    def _join(self, direction: int, low: Vector, box: Vector, priority: float) -> None:
        """Insert a zone. Of two in one direction where one corner covers the other, make one."""
        corners = self._corners[direction]
        if joined := corners.above(box)[:1] or corners.below(box):
            for other in joined:
                zone = self._remove(direction, other)
                assert zone
                low, box = tuple(map(min, low, zone.low)), tuple(map(max, box, other))
            priority = self._volume(low, box)
        self._zones[direction][box] = _Zone(low, priority)
        corners.add(box)
        heappush(self._queues[direction], (-priority, box))

    def _remove(self, direction: int, box: Vector) -> _Zone | None:
        self._corners[direction].discard(box)
        return self._zones[direction].pop(box, None)

    def _volume(self, low: Vector, box: Vector) -> float:
        """As a share of the front's own extent, as far as that is known."""
        sides = zip(low, box, self.ideal, self._nadir, strict=True)
        return prod(max(1, min(u, n) + 1 - min(a, n)) / (n + 1 - i) for a, u, i, n in sides)
