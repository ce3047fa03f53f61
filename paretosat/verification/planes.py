"""A result's bounds, on minimised integer points."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from math import ceil, gcd, lcm
from operator import mul
from typing import NamedTuple

import numpy as np

from paretosat.lowering.lower import Scale
from paretosat.lowering.problem import Problem, Terms, Vector
from paretosat.verification.unmatched import Array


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


def as_arrays(planes: Sequence[Plane], *tables: Sequence[Vector]) -> list[Array]:
    """The weights, the levels and the tables of points, in a type that no sum overflows."""
    sizes = [2 + max(map(abs, column)) for column in zip(*chain(*tables), strict=True)]
    sums = [abs(plane.level) + sum(map(mul, plane.weights, sizes)) for plane in planes]
    kind = object if max(*sizes, *sums, 0) >> 62 else np.int64
    weights, *points = (
        np.array(rows, kind).reshape(-1, len(sizes))
        for rows in ([plane.weights for plane in planes], *tables)
    )
    return [weights, np.array([plane.level for plane in planes], kind), *points]


def lowered_plane(weights: Iterable[Fraction], level: Fraction, scales: Sequence[Scale]) -> Plane:
    """The same claim as these make in the user's units, with the smallest whole weights."""
    slopes = []
    for weight, scale in zip(weights, scales, strict=True):
        slopes.append(weight * scale.factor / 10**scale.places)
        level -= weight * scale.offset / 10**scale.places
    common = lcm(*(slope.denominator for slope in slopes))
    unit = Fraction(gcd(*(int(slope * common) for slope in slopes)) or 1, common)
    return Plane(tuple(int(slope / unit) for slope in slopes), ceil(level / unit))
