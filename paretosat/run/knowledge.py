"""A discrete run as the search for candidates sees it."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from math import ceil, floor, gcd, lcm
from typing import Any

import numpy as np

from paretosat.archive import Archive
from paretosat.geometry.depths import FAR, Floor
from paretosat.geometry.dominance import tightened, within
from paretosat.lazy import lazy
from paretosat.lowering.lower import Scale
from paretosat.lowering.milp.program import Array
from paretosat.lowering.mixed.problem import Floats
from paretosat.lowering.problem import Problem, Vector
from paretosat.result import Bound, Point
from paretosat.run.checker import Checker
from paretosat.search.plans.knowledge import Knowledge, Plan

# Each is held against every corner, and later boxes tend to be the tighter.
_MOST_EMPTY_BOXES = 1_000
# A constraint of CP-SAT takes as long to check as so many terms of a row.
_ENTRIES_OF_A_PART = 10


class DiscreteKnowledge(Knowledge):
    problem: Problem

    def __init__(self, problem: Problem, archive: Archive, checker: Checker) -> None:
        self.problem, self.limit, self.floors = problem, archive.limit, archive.floors
        self._archive, self._checker, self._read = archive, checker, 0

    @lazy
    def spans(self) -> Floats:
        sides = zip(self.problem.lowest, self.problem.highest, strict=True)
        return np.array([FAR if max(-a, b) > FAR else max(1, b - a) for a, b in sides], float)

    @lazy
    def entries(self) -> int:
        problem = self.problem
        terms = sum([len(row.terms) for row in problem.rows]) + sum(map(len, problem.clauses))
        parts = len(problem.opaque.parts) if problem.opaque is not None else 0
        return len(problem.bounds) + terms + _ENTRIES_OF_A_PART * parts

    def proven(self) -> Sequence[Vector]:
        return self._archive.points

    def seen(self) -> Collection[Vector]:
        return self._archive.candidates

    def is_settled(self, point: Vector) -> bool:
        return self._archive.has_point(point)

    def unread(self, most: int) -> list[Vector]:
        archive, count = self._archive, len(self._archive.found) - self._read
        some, self._read = archive.found[self._read :: 1 + count // (4 * most)], len(archive.found)
        held = [at for at in some if at in archive.candidates or archive.has_point(at)]
        return held[:: -1 - len(held) // most]

    def plans(self, points: Sequence[Vector]) -> list[Plan]:
        solutions = self._archive.solutions(points)
        pairs = zip(
            solutions, self._checker.reached([each.values for each in solutions]), strict=True
        )
        return [
            Plan(point, np.array(each.values, self._kind), is_own=False)
            for each, point in pairs
            if point == each.point and within(point, self.limit)
        ]

    def checked(self, decisions: Sequence[Array]) -> list[Plan]:
        pairs = zip(self._checker.reached(np.array(decisions)), decisions, strict=True)
        return [
            Plan(point, values.astype(self._kind))
            for point, values in pairs
            if point and within(point, self.limit)
        ]

    def start(self, plan: Plan) -> Array:
        return plan.decisions

    def shown(self, plans: Sequence[Plan]) -> list[Point]:
        return self._checker.as_points([(plan.point, plan.decisions.tolist()) for plan in plans])

    def other_floors(self) -> list[Floor]:
        boxes, size = self._archive.empty[-_MOST_EMPTY_BOXES:], len(self.limit)
        # As a box, a floor on one objective also rules out what lies between two integers.
        levels = [*enumerate(self.problem.lowest)]
        for _, weights, level in self.floors:
            if (weight := max(weights)) == sum(weights) > 0:
                levels.append((weights.index(weight), -int(-level // weight)))
        boxes += [tightened(self.limit, objective, level - 1) for objective, level in levels]
        return [Floor(box, (0,) * size, 1) for box in boxes]

    def ranges(self, least: Vector, greatest: Vector) -> Vector:
        return tuple([max(1, high - low) for low, high in zip(least, greatest, strict=True)])

    def margins(self, gap: float, ranges: Vector) -> tuple[Any, ...]:
        pairs = zip(self._checker.scales, ranges, strict=True)
        return tuple(
            Scale(abs(scale.factor), 0, scale.places).to_user(floor(Fraction(str(gap)) * size))
            for scale, size in pairs
        )

    def bound(self, floor: Floor) -> Bound:
        return bound_of(floor, self._checker.scales)

    @lazy
    def _kind(self) -> Any:
        """The smallest type that holds every decision."""
        reach = max(self.problem.sizes[: self.problem.decisions], default=1)
        return np.min_scalar_type(-reach - 1)


def bound_of(floor: Floor, scales: Sequence[Scale]) -> Bound:
    """In the user's units, and still in integers."""
    common = lcm(*[scale.factor or 1 for scale in scales])
    steps = [
        int(w) * common // (scale.factor or 1)
        for w, scale in zip(floor.weights, scales, strict=True)
    ]
    weights = [step * 10**scale.places for step, scale in zip(steps, scales, strict=True)]
    level = int(floor.level) * common + sum(
        [step * scale.offset for step, scale in zip(steps, scales, strict=True)]
    )
    divisor = gcd(level, *weights) or 1
    return Bound(tuple([weight // divisor for weight in weights]), level // divisor)


def floor_of(bound: Bound, scales: Sequence[Scale], limit: Vector) -> Floor:
    pairs = [
        (Fraction(w) / 10**scale.places, scale)
        for w, scale in zip(bound.weights, scales, strict=True)
    ]
    weights = [weight * scale.factor for weight, scale in pairs]
    level = Fraction(bound.level) - sum([weight * scale.offset for weight, scale in pairs])
    common = lcm(*[weight.denominator for weight in weights])
    divisor = gcd(*[int(weight * common) for weight in weights]) or 1
    whole = tuple([int(weight * common) // divisor for weight in weights])
    return Floor(limit, whole, ceil(level * common / divisor))
