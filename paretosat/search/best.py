"""Straight to the one point of the front that is best by some weights, or in some order."""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm

from paretosat.archive import Archive
from paretosat.geometry.dominance import tightened
from paretosat.lowering.lower import Scale
from paretosat.lowering.problem import Vector
from paretosat.search.inquiry import Call, Inquiry


def best(archive: Archive, goals: Sequence[Vector]) -> Inquiry:
    """Each goal is weights. Several are minimised in turn, and then each weighs one objective."""
    if archive.points:
        return
    found, limit = None, archive.limit
    for goal in goals:
        if (found := (yield optimum(limit, goal))) is None:
            return
        weighted = [objective for objective, weight in enumerate(goal) if weight]
        if len(weighted) == 1:
            limit = tightened(limit, weighted[0], found.point[weighted[0]])
    assert found
    # An objective that no goal weighs may still be better.
    if not all(map(any, zip(*goals, strict=True))):
        box = found.point
        found = yield lambda solver, _: solver.undominated(box)
    assert found
    yield found


def optimum(box: Vector, weights: Vector) -> Call:
    return lambda solver, _: solver.optimise(box, weights)


def goals_of(
    weights: Sequence[Fraction], order: Sequence[int], scales: Sequence[Scale]
) -> list[Vector]:
    """The user's weights or order, as weights on the lowered objectives. None if neither is set."""
    size = len(scales)
    if not weights:
        objectives = dict.fromkeys([*order, *range(size)] if order else [])
        return [tightened((0,) * size, objective, 1) for objective in objectives]
    pairs = zip(weights, scales, strict=True)
    worths = [weight * Fraction(abs(scale.factor), 10**scale.places) for weight, scale in pairs]
    common = lcm(*(worth.denominator for worth in worths))
    whole = [int(worth * common) for worth in worths]
    return [tuple(weight // gcd(*whole) for weight in whole)]
