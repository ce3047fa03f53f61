"""Which weighted sum of the relaxation would narrow the gap most.

This is Benson's outer approximation ("An Outer Approximation Algorithm for Generating All Efficient
Extreme Points in the Outcome Set of a Multiple Objective Linear Programming Problem"), refined only
beside the deepest corners.
"""

from collections.abc import Sequence

import numpy as np

from paretosat.finders.job import Report
from paretosat.geometry.depths import FAR, depths, sums
from paretosat.lowering.mixed.problem import Floats
from paretosat.lowering.problem import Vector
from paretosat.search.plans.aims import facing, whole
from paretosat.search.plans.gap import rows_of
from paretosat.search.plans.knowledge import Knowledge
from paretosat.search.plans.pool import Pool

# A plane must promise to take this share off a corner's depth, which is nearly the gap.
_WORTHWHILE, _NEARLY = 0.02, 0.7


class Planes:
    def __init__(self, pool: Pool, knowledge: Knowledge, goals: Sequence[Vector]) -> None:
        """Each objective comes first, or else the `goals`."""
        self._first = goals or [whole(each) for each in np.eye(len(pool.ranges))]
        self._pool, self._knowledge = pool, knowledge
        self._vertices: list[Floats] = []
        self._asked: set[Vector] = set()

    def next(self, corners: Floats) -> Vector | None:
        """None while no plane is worth its work."""
        pool = self._pool
        weights = next((each for each in self._first if each not in self._asked), None)
        if weights is None and pool.goal is None and len(corners) and self._vertices:
            weights = self._promising(np.minimum(pool.shares(corners), FAR))
        if weights:
            self._asked.add(weights)
        return weights

    def record(self, weights: Vector, report: Report) -> None:
        if report.vertex is None or (report.floor and report.floor.weights != weights):
            self._asked.discard(weights)
        if report.vertex is not None:
            self._vertices.append(report.vertex)

    def _promising(self, corners: Floats) -> Vector | None:
        pool, knowledge = self._pool, self._knowledge
        scale = tuple(pool.least.tolist()), tuple(pool.ranges.tolist())
        now = depths(corners, rows_of(knowledge.floors, *scale, knowledge.limit))
        # No plane lies above a vertex, so these depths are the least that planes could prove.
        hull = sums(pool.shares(np.array(self._vertices)), pool.weights).min(axis=0)
        weights, least = facing(pool.weights, hull, corners)
        is_worthwhile = (least < (1 - _WORTHWHILE) * now) & (now > _NEARLY * max(0, least.max()))
        ranked = [whole(weights[at] / pool.ranges) for at in np.argsort(-now) if is_worthwhile[at]]
        return next((each for each in ranked if each not in self._asked), None)
