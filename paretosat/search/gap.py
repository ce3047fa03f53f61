"""A proven bound on what a run has not found.

With a gap of `g`, each point of the front has a given point that is nowhere worse by more than `g`
times that objective's range among the given points.
"""

from collections.abc import Collection
from fractions import Fraction
from heapq import heappop, heappush, heapreplace
from math import ceil, inf
from time import perf_counter

import numpy as np

from paretosat.archive import Archive, EmptyBoxes
from paretosat.geometry.region import Region
from paretosat.lowering.problem import Vector
from paretosat.workers.budget import Budget

# A gap is given to six places.
_PLACES = 10**6
# For a live line, it is measured four times a second, for a few percent of the time.
_PAUSE_SECONDS, _WORK_SECONDS = 0.25, 0.01


class Gap:
    """Works out the gap from the archive's points and empty boxes, but only when asked to."""

    def __init__(self, archive: Archive, budget: Budget, target: Fraction | None) -> None:
        self.target = target
        self._archive, self._budget = archive, budget
        self._reader = EmptyBoxes(archive, swept=False)
        self._empty: list[Vector] = []
        self._share = Fraction(1)
        self._lower_bounds: _LowerBoundSet | None = None
        self._due = perf_counter() + _PAUSE_SECONDS

    @property
    def value(self) -> float | None:
        """Rounded up. No point of the front is more than the front's whole range from another."""
        return ceil(self._share * _PLACES) / _PLACES if self._archive.points else None

    def with_ranges(self) -> tuple[float, Vector] | None:
        """The gap and what it is a share of, if it says anything."""
        if self._share >= 1 or not self._archive.points:
            return None
        return float(self._share), ranges_of(self._archive.points)

    def narrow(self, share: Fraction) -> None:
        """Record a gap that is proven, and stop the run if that is near enough."""
        self._share = min(self._share, share)
        if self.target is not None and share <= self.target and self._archive.points:
            self._budget.stop("gap")

    def include_swept(self) -> None:
        """Count boxes that were proven empty in bulk too. They take long to work through."""
        self._reader, self._empty = EmptyBoxes(self._archive, swept=True), []

    def keep_up(self) -> None:
        """Measure now and then, for a progress line. This stops nothing, so that runs repeat."""
        if perf_counter() > self._due:
            self.measure(_WORK_SECONDS)
            self._due = perf_counter() + _PAUSE_SECONDS

    def measure(self, seconds: float = inf) -> Fraction:
        self._empty += self._reader.unread()
        if self._archive.points and self._empty:
            self._lower_bounds = self._lower_bounds or _LowerBoundSet(
                self._archive.lowest, self._archive.limit
            )
            share = self._lower_bounds.widest(
                self._archive.points, self._empty, perf_counter() + seconds
            )
            self._share = min(self._share, Fraction(share * (1 + 1e-12)))
        return self._share


def ranges_of(points: Collection[Vector]) -> Vector:
    """At least 1: where the front has no range, nothing can beat a point."""
    return tuple(max(1, max(values) - min(values)) for values in zip(*points, strict=True))


class _LowerBoundSet:
    """Every solution lies at or above one of a set of corners, which empty boxes push upwards."""

    def __init__(self, lowest: Vector, limit: Vector) -> None:
        self._limit = limit
        # Mirrored, what is in no empty box is a region like any other.
        self._mirror = Region(_negated(limit), _negated(lowest))
        # Corners multiply with the objectives. Leaving boxes out only loosens the gap.
        self._room = 200_000 if len(limit) <= 4 else 2_000
        self._boxes = 0
        self._queue: list[tuple[float, Vector]] = []
        huge = max(map(abs, (*lowest, *limit))) >> 62
        self._points = np.empty((0, len(limit)), object if huge else np.int64)

    def widest(self, points: list[Vector], empty: list[Vector], deadline: float) -> float:
        """At least as far as any corner lies beyond the points. Both lists may only grow."""
        if fresh := points[len(self._points) :]:
            self._points = np.concatenate([self._points, np.array(fresh, self._points.dtype)])
        ranges = np.maximum(1, self._points.max(axis=0) - self._points.min(axis=0))
        self._enqueue()
        half_way = (perf_counter() + deadline) / 2
        while self._boxes < len(empty) and self._room > 0 and perf_counter() < half_way:
            self._mirror.add(_negated(tuple(map(min, empty[self._boxes], self._limit))))
            self._boxes += 1
            self._enqueue()
        # Distances only shrink, so a stale one is a bound, and is renewed when it comes first.
        while self._queue and perf_counter() < deadline:
            stale, mirrored = self._queue[0]
            distance = 0.0
            if mirrored in self._mirror:
                ahead = self._points + np.array(mirrored, self._points.dtype)
                distance = float((np.clip(ahead, 0, ranges) / ranges).max(axis=1).min())
            if not distance:
                heappop(self._queue)
                self._mirror.close(mirrored)
            elif distance < -stale:
                heapreplace(self._queue, (-distance, mirrored))
            else:
                break
        return -self._queue[0][0] if self._queue else 0.0

    def _enqueue(self) -> None:
        while (mirrored := self._mirror.take()) is not None:
            self._room -= 1
            heappush(self._queue, (-1.0, mirrored))


def _negated(vector: Vector) -> Vector:
    return tuple(-value for value in vector)
