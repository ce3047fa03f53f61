"""The plans that finders start from, none of which dominates another, and what each one adds.

All of it is in floats, and only guides the search. Objectives are measured in shares of their
ranges, from 0 at the best value.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from paretosat.geometry.depths import sums
from paretosat.geometry.dominance import undominated
from paretosat.geometry.spread import spread
from paretosat.lowering.milp.program import Array
from paretosat.lowering.mixed.problem import Floats
from paretosat.search.plans.knowledge import Plan

REFERENCE = 1.1
"""Hypervolume is measured from here, as is usual, so that the ends of the front count too."""
LEAST_WEIGHT = 0.005
"""With less, a plan is perfect in one objective and absurd in another."""
# Hypervolume is estimated along so many rays, which takes as long with any number of objectives.
_RAYS, _WEIGHTS = 2048, 1024
# The pool is thinned once it is this much too large, and measured anew once a range has moved.
_OVERFULL, _DRIFT = 1.25, 0.1
# The first are of the corners and the middle, so later ones add little.
_MOST_LANDMARKS = 200


class Pool:
    def __init__(self, spans: Floats, most: int, goal: Floats | None = None) -> None:
        """With a `goal`, only that weighted sum counts."""
        size, random = len(spans), np.random.default_rng(0)
        self.plans: list[Plan] = []
        self.points = np.empty((0, size))
        self.least, self.ranges = np.zeros(size), spans
        self.thinned = 0
        """How many of the finders' plans were dropped only because there were too many."""
        self._landmarks: list[Floats] = []
        self.goal, self._spans, self._most = goal, spans, most
        rays = np.abs(random.normal(size=(_RAYS, size))) + 1e-9
        self.rays = rays / np.linalg.norm(rays, axis=1, keepdims=True)
        self._reach = np.zeros(_RAYS, np.float32)
        """How far from the reference point each ray stays among what the plans dominate."""
        weights = random.dirichlet([0.8] * size, _WEIGHTS)
        weights *= (random.random(weights.shape) > 0.2) | (size <= 2)
        weights = np.vstack([np.eye(size), weights[weights.any(axis=1)]])
        self.weights: Floats = weights / weights.sum(axis=1, keepdims=True)
        """Of all kinds, some with zeros."""
        self.hull = np.full(len(self.weights), np.inf)
        """The least sum that a plan has for each."""

    def shares(self, points: Floats) -> Floats:
        return (points - self.least) / self.ranges

    def are_new(self, points: Floats) -> Array:
        """Which are dominated or equalled neither by a plan nor by another of them."""
        is_new = undominated(points)
        for at in np.flatnonzero(is_new):
            is_new[at] = not _all(self.points, np.less_equal, points[at]).any()
        return is_new

    def would_gain(self, points: Floats) -> Array:
        if self.goal is not None or len(self.plans) < len(self.rays) // 16:
            return self.are_new(points)
        is_outside = (self.shares(points) < 0).any(axis=1)
        return np.asarray(is_outside | (self._reaches(points) > self._reach).any(axis=1))

    def add(self, plans: Sequence[Plan]) -> float:
        """Gives the share of the hypervolume that they add."""
        points = np.array([plan.point for plan in plans], float).reshape(-1, len(self.ranges))
        if not (is_new := self.are_new(points)).any():
            return 0.0
        earlier, points, stays = self.points, points[is_new], np.ones(len(self.plans), bool)
        for point in points:
            stays &= ~_all(earlier, np.greater_equal, point)
        self.plans = [*compress(self.plans, stays), *compress(plans, is_new)]
        self.points = np.asfortranarray(np.vstack([earlier[stays], points]))
        if self._is_rescaled():
            self._reach[:], self.hull[:] = 0, np.inf
            self._measure(earlier)
        before = self._volume()
        self._measure(points)
        gain = 1 - before / (self._volume() or 1)
        if self.goal is not None:
            old, new = ((each @ self.goal).min(initial=np.inf) for each in (earlier, self.points))
            gain = min(1, (old - new) / (self.goal @ self._spans))
        if len(self.plans) > _OVERFULL * self._most:
            kept = np.sort(spread(self.points, self._most))
            self.thinned += sum([plan.is_own for plan in self.plans])
            self.plans = [self.plans[at] for at in kept]
            self.thinned -= sum([plan.is_own for plan in self.plans])
            self.points = np.asfortranarray(self.points[kept])
        return float(gain)

    def add_landmark(self, point: Floats) -> None:
        """An optimum of the relaxation shows how far the front may reach before any plan does."""
        if len(self._landmarks) < _MOST_LANDMARKS:
            self._landmarks.append(point)

    def is_under(self, weights: Sequence[float], level: float) -> bool:
        """Whether some plan has a lower weighted sum, beyond rounding."""
        own = np.array(weights, float)
        return bool((self.points @ own + 1e-9 * np.abs(self.points) @ own < level).any())

    def sample(self, count: int) -> list[Plan]:
        """Plans from all over the front, however unevenly they lie."""
        room = REFERENCE - self.shares(self.points).T
        rays = self.rays[: count * bool(self.plans), :, None]
        return [self.plans[(room / ray).min(axis=0).argmax()] for ray in rays]

    def _volume(self) -> float:
        return float((self._reach.astype(float) ** min(len(self.ranges), 30)).sum())

    def _reaches(self, points: Floats) -> Array:
        room = (REFERENCE - self.shares(points)).clip(0, 1e3).astype(np.float32)
        steps = (1 / self.rays.T).astype(np.float32)
        reaches: Array = np.multiply.outer(room[:, 0], steps[0])
        for column, step in zip(room.T[1:], steps[1:], strict=True):
            np.minimum(reaches, np.multiply.outer(column, step), out=reaches)
        return reaches

    def _measure(self, points: Floats) -> None:
        for first in range(0, len(points), 128):
            some = points[first : first + 128]
            self._reach = np.maximum(self._reach, self._reaches(some).max(axis=0))
            self.hull = np.minimum(self.hull, sums(self.shares(some), self.weights).min(axis=0))

    def _is_rescaled(self) -> bool:
        """The ranges are those of the plans that weights find, which leaves out absurd ones."""
        weights = self.weights[: 8 * len(self.ranges) ** 2] + LEAST_WEIGHT
        sensible = np.vstack(
            [
                each[sums(self.shares(each), weights).argmin(axis=0)]
                for each in (self.points, np.array(self._landmarks))
                if len(each)
            ]
        )
        least, ranges = sensible.min(axis=0), np.ptp(sensible, axis=0)
        usual = (ranges / self._spans).max() or (self.ranges / self._spans).max()
        ranges = np.where(ranges > 0, ranges, usual * self._spans)
        drift = (np.abs(least - self.least) + np.abs(ranges - self.ranges)) / ranges
        if is_rescaled := bool(drift.max() > _DRIFT):
            self.least, self.ranges = least, ranges
        return is_rescaled


def _all(points: Floats, compare: np.ufunc, point: Floats) -> Array:
    holds = np.ones(len(points), bool)
    for column, value in zip(points.T, point, strict=True):
        holds &= compare(column, value)
    return holds
