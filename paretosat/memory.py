"""What an earlier run or another driver proved, so that a driver does not ask for it again."""

from collections.abc import Iterable

from paretosat.model.problem import Solution, Vector
from paretosat.region import Vectors, tightened


class Memory:
    """Points of the front that were given already, and boxes that hold no solution at all."""

    def __init__(
        self, size: int, points: Iterable[Solution] = (), empty: Iterable[Vector] = ()
    ) -> None:
        self.points = {found.point: found for found in points}
        self.empty = list(empty)
        self._points, self._empty = Vectors(size, self.points), Vectors(size, self.empty)

    def add_point(self, found: Solution) -> None:
        self.points[found.point] = found
        self._points.add(found.point)

    def add_empty(self, boxes: list[Vector]) -> None:
        self.empty += boxes
        for box in boxes:
            self._empty.add(box)

    def is_empty(self, box: Vector) -> bool:
        return box in self._empty or bool(self._empty.above(box))

    def covers(self, point: Vector) -> bool:
        """Whether a given point dominates or equals this one."""
        return bool(self._points.below(point))

    def best(self, box: Vector, objective: int) -> Solution | None:
        """A given point that is known to be the best in the box for this objective."""
        point = min(self._points.below(box), key=lambda point: point[objective], default=None)
        if point and self.is_empty(tightened(box, objective, point[objective] - 1)):
            return self.points[point]
        return None
