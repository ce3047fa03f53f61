"""A result's bounds, on minimised integer points."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import ceil, gcd, lcm
from operator import mul
from typing import NamedTuple

from paretosat.lowering.lower import Scale
from paretosat.lowering.problem import Problem, Terms, Vector


class Plane(NamedTuple):
    """The claim that no solution has a weighted sum below the level. No weight is negative."""

    weights: Vector
    level: int

    def is_above(self, point: Vector) -> bool:
        return sum(map(mul, self.weights, point)) < self.level

    def terms(self, problem: Problem) -> Terms:
        """The weighted sum, over the variables."""
        costs: dict[int, int] = {}
        for weight, objective in zip(self.weights, problem.objectives, strict=True):
            for variable, coefficient in objective:
                costs[variable] = costs.get(variable, 0) + weight * coefficient
        return tuple(term for term in costs.items() if term[1])


def lowered_plane(weights: Iterable[Fraction], level: Fraction, scales: Sequence[Scale]) -> Plane:
    """The same claim as these make in the user's units, with the smallest whole weights."""
    slopes = []
    for weight, scale in zip(weights, scales, strict=True):
        slopes.append(weight * scale.factor / 10**scale.places)
        level -= weight * scale.offset / 10**scale.places
    common = lcm(*(slope.denominator for slope in slopes))
    unit = Fraction(gcd(*(int(slope * common) for slope in slopes)) or 1, common)
    return Plane(tuple(int(slope / unit) for slope in slopes), ceil(level / unit))
