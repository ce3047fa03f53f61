"""A run on a model with reals as the search for candidates sees it.

Unlike the archive's, these points have the offsets of the objectives, so that each is just what
the user is shown.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from paretosat.continuous.archive import MixedArchive
from paretosat.continuous.checker import MixedChecker
from paretosat.errors import SolverError
from paretosat.geometry.depths import FAR, Floor
from paretosat.lowering.milp.program import Array
from paretosat.lowering.mixed.problem import Floats, MixedSolution
from paretosat.result import Bound, Point
from paretosat.search.plans.knowledge import Knowledge, Plan, Values

# Each is held against every corner, and later ones tend to be the tighter.
_MOST_FLOORS = 1_000


class MixedKnowledge(Knowledge):
    def __init__(
        self,
        archive: MixedArchive,
        checker: MixedChecker,
        signs: Floats,
        held: Callable[[], Iterable[MixedSolution]],
    ) -> None:
        """`held` gives the solutions that the driver has, and has not put in the archive."""
        self._archive, self._checker, self._signs, self._held = archive, checker, signs, held
        self.problem = problem = archive.conditioned.unabridged
        self._offsets = archive.conditioned.offsets
        self.limit, self.floors = self._values(archive.limit), []
        sizes = np.abs(problem.objectives).sum(axis=1)
        self.spans = np.where(sizes, sizes, 1.0)
        self.entries = len(problem.columns) + len(problem.lows)
        self._solutions: dict[Values, MixedSolution] = {}
        self._read: set[Values] = set()

    def proven(self) -> Sequence[Values]:
        return [self._values(end.point) for each in self._archive.given for end in each[:2]]

    def seen(self) -> Collection[Values]:
        archive, self._solutions = self._archive, {}
        margin = archive.margin * archive.scale.ranges if archive.floors else 0.0
        points = np.empty((0, len(self._signs)))
        for found in sorted([*archive.seen, *self._held()], key=lambda each: each.point.tolist()):
            if not (points <= found.point + margin).all(axis=1).any():
                points = np.vstack([points, found.point])
                self._solutions[self._values(found.point)] = found
        return self._solutions

    def is_settled(self, point: Values) -> bool:
        return self._archive.distance(point - self._offsets) <= self._archive.margin

    def unread(self, most: int) -> list[Values]:
        given = [end for each in self._archive.given for end in each[:2]]
        known = {self._values(each.point): each for each in (*self._archive.seen, *given)}
        self._solutions = {at: found for at, found in known.items() if at not in self._read}
        self._read.update(self._solutions)
        return list(self._solutions)[:: 1 + len(self._solutions) // most]

    def plans(self, points: Sequence[Values]) -> list[Plan]:
        return self._checked([self._solutions[at] for at in points], is_own=False)

    def checked(self, decisions: Sequence[Array]) -> list[Plan]:
        return self._checked(map(self._archive.problem.solution, decisions), is_own=True)

    def start(self, plan: Plan) -> Array:
        return self._archive.conditioned.columns(plan.decisions)

    def shown(self, plans: Sequence[Plan]) -> list[Point]:
        return [self._checker.as_point(np.array(plan.point), plan.decisions) for plan in plans]

    def other_floors(self) -> list[Floor]:
        floors = []
        for box, weights, level in self._archive.floors[
            :: 1 + len(self._archive.floors) // _MOST_FLOORS
        ]:
            scale = self._archive.scale
            own = np.array(weights) / scale.ranges * (level < FAR)
            height = float(own @ (scale.least + self._offsets)) + level
            floors.append(Floor(self._values(scale.box(box)), own.tolist(), height))
        return floors

    def ranges(self, least: Values, greatest: Values) -> Values:
        return tuple([b - a or max(1.0, abs(a)) for a, b in zip(least, greatest, strict=True)])

    def margins(self, gap: float, ranges: Values) -> tuple[Any, ...]:
        return tuple([gap * size for size in ranges])

    def bound(self, floor: Floor) -> Bound:
        largest = max(floor.weights)
        weights = self._signs * np.array(floor.weights, float) / largest + 0.0
        return Bound(tuple(weights.tolist()), floor.level / largest)

    def keep(self, bounds: Iterable[Bound]) -> None:
        """Those of a resumed file."""
        for bound in bounds:
            if not bound.box and any(bound.weights):
                weights = tuple((self._signs * bound.weights + 0.0).tolist())
                self.floors.append(Floor(self.limit, weights, bound.level))

    def _checked(self, solutions: Iterable[MixedSolution], *, is_own: bool) -> list[Plan]:
        plans = []
        for found in solutions:
            with suppress(SolverError):
                point, values = self._checker.rounded(found)
                plans.append(Plan(tuple(point.tolist()), values, is_own))
        return plans

    def _values(self, point: Floats) -> Values:
        return tuple((point + self._offsets).tolist())
