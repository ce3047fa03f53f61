"""Where to look next: the middle of the front, then its corners, then its widest holes."""

from collections import Counter
from math import gcd
from typing import NamedTuple

import numpy as np

from paretosat.geometry.depths import FAR, sums
from paretosat.lowering.milp.program import Array
from paretosat.lowering.mixed.problem import Floats
from paretosat.lowering.problem import Vector
from paretosat.search.plans.pool import LEAST_WEIGHT, REFERENCE, Pool

# The widest of a few holes is taken. The widest of all is often empty, and would take every call.
_HOLES = 3
# So many calls go where the gap is widest, which is often where hypervolume gains little.
_SHARE_FOR_THE_GAP, _DEEPEST = 0.25, 8
# Whole weights keep their proportions to one part in so many.
_RESOLUTION = 1000
# As a share of a range: what a hole at an end of the front may hold beyond many plans.
_BEYOND = 0.01


class Aim(NamedTuple):
    weights: Vector
    corner: Floats
    """A new plan in the hole is below this in every objective."""
    nearest: Array
    """The plans by their distance. The first is the one to start from."""


class Aims:
    def __init__(self, pool: Pool) -> None:
        size = len(pool.ranges)
        self.deepest = np.empty((0, size))
        """The corners that set the gap."""
        self._pool, self._random = pool, np.random.default_rng(0)
        self._openings = [*np.eye(size), np.ones(size)]
        self._calls = Counter[object]()
        """By move, since there has been a plan."""
        self._faced: set[bytes] = set()
        self._tries = Counter[bytes]()

    @property
    def is_opening(self) -> bool:
        return self._calls.total() < len(self._openings) and self._pool.goal is None

    def next(self, move: object, *, goes_far: bool) -> Aim:
        """A move that `goes_far` from the plans tries the corners, which others may have missed."""
        pool = self._pool
        anywhere = np.full(len(pool.ranges), np.inf)
        if pool.goal is not None:
            return Aim(whole(pool.goal), anywhere, (pool.points @ pool.goal).argsort())
        if not pool.plans:
            return Aim(whole(1 / pool.ranges), anywhere, np.empty(0, np.int64))
        shares = pool.shares(pool.points)
        is_opening, calls = self.is_opening, self._calls[move]
        self._calls[move] += 1
        if is_opening or (goes_far and calls < len(self._openings)):
            place = self._calls.total() - 1 if is_opening else calls + [*self._calls].index(move)
            weights = self._openings[place % len(self._openings)] + LEAST_WEIGHT
            return Aim(whole(weights / pool.ranges), anywhere, (shares @ weights).argsort())
        corner, sides = self._hole(shares)
        self._tries[corner.tobytes()] += 1
        tries = self._tries[corner.tobytes()]
        own = np.minimum(pool.shares(corner), FAR)
        noise = self._random.lognormal(0, min(1, 0.05 * tries), len(own))
        weights = facing(pool.weights, pool.hull, own[None])[0][0] * noise + LEAST_WEIGHT
        start = self._random.choice(sides)
        distances = np.abs(shares - shares[start]).sum(axis=1)
        distances[sides] = 0
        distances[start] = -1
        return Aim(whole(weights / pool.ranges), corner, distances.argsort())

    def for_the_gap(self) -> Vector | None:
        """New weights whose least sum, were it that of the plans, would narrow the gap most."""
        pool = self._pool
        corners = np.minimum(pool.shares(self.deepest[:_DEEPEST]), FAR)
        for weights in facing(pool.weights, pool.hull, corners)[0]:
            if (key := weights.tobytes()) not in self._faced:
                self._faced.add(key)
                return whole(weights / pool.ranges)
        # A call that was cut short may get further next time.
        self._faced.clear()
        return None

    def _hole(self, shares: Floats) -> tuple[Floats, Array]:
        pool, random = self._pool, self._random
        if len(self.deepest) and random.random() < _SHARE_FOR_THE_GAP:
            inside = np.minimum(
                pool.shares(self.deepest[int(len(self.deepest) * random.random() ** 2)]),
                1 / LEAST_WEIGHT,
            )
            return self._corner_above(shares, inside - (inside - shares).min(axis=1).max())
        holes = []
        for ray in random.choice(pool.rays, _HOLES):
            reach = ((REFERENCE - shares) / ray).min(axis=1).max()
            holes.append(self._corner_above(shares, REFERENCE - reach * ray))

        def worth(hole: tuple[Floats, Array]) -> float:
            corner, sides = hole
            widths = np.minimum(pool.shares(corner), REFERENCE) - shares[sides].min(axis=0)
            widths = np.maximum(widths, max(_BEYOND, 1 / len(shares)))
            return float(widths.prod() / (1 + self._tries[corner.tobytes()]) ** 2)

        return max(holes, key=worth)

    def _corner_above(self, shares: Floats, edge: Floats) -> tuple[Floats, Array]:
        """From the edge of what the plans dominate, up each objective until a plan is met."""
        is_below = shares < edge - 1e-9
        corner, sides = np.full(len(edge), np.inf), []
        for objective in self._random.permutation(len(edge)):
            is_below[:, objective] = True
            if len(blocking := np.flatnonzero(is_below.all(axis=1))):
                sides.append(side := blocking[shares[blocking, objective].argmin()])
                corner[objective] = self._pool.points[side, objective]
                is_below[:, objective] = shares[:, objective] < shares[side, objective]
        return corner, np.array(sides or [0])


def facing(weights: Floats, hull: Floats, corners: Floats) -> tuple[Floats, Floats]:
    """For each corner, the weights under which it lies nearest to a hull, and how near."""
    depths = sums(corners, weights) - hull
    return weights[depths.argmin(axis=1)], depths.min(axis=1)


def whole(weights: Floats) -> Vector:
    """Zeros stay, and nothing else becomes one."""
    steps = [round(each) for each in (weights / weights[weights > 0].min() * _RESOLUTION).tolist()]
    return tuple([each // gcd(*steps) for each in steps])
