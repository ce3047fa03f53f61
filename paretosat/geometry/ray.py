"""Tchebycheff distance: how far a point lies along a ray, going by its worst objective."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from paretosat.lowering.problem import Solution, Vector


@dataclass(frozen=True)
class Ray:
    """The corners `start + distance * step`, kept within `box`. Every step is positive."""

    box: Vector
    start: Vector
    step: Vector

    def distance(self, point: Vector) -> Fraction:
        """The least distance whose corner the point is nowhere above."""
        sides = zip(point, self.start, self.step, strict=True)
        return max(Fraction(value - start, step) for value, start, step in sides)

    def corner(self, distance: Fraction) -> Vector:
        sides = zip(self.box, self.start, self.step, strict=True)
        return tuple(min(limit, start + floor(distance * step)) for limit, start, step in sides)

    def nearer_than(self, point: Vector) -> Vector:
        """The box of all that lies at a smaller distance."""
        distance, sides = self.distance(point), zip(self.box, self.start, self.step, strict=True)
        return tuple(min(limit, start + ceil(distance * step) - 1) for limit, start, step in sides)

    def bisect(
        self, lowest: Vector, undominated: Callable[[Vector], Solution | None]
    ) -> Solution | None:
        """The nearest solution, for a solver that can only search boxes."""
        best, least, halving = undominated(self.box), self.distance(lowest), True
        while best is not None:
            edge, middle = self.nearer_than(best.point), (least + self.distance(best.point)) / 2
            corner = tuple(map(min, edge, self.corner(middle))) if halving else edge
            if better := undominated(corner):
                best, halving = better, True
            elif corner == edge:
                break
            else:  # the best so far is often the answer, so ask that before halving again
                least, halving = middle, False
        return best
