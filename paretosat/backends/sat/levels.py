"""What is proven of a front of two objectives, and who works on which part. It imports no solver.

The objective with fewer values leads, and a level is one of its values. Solvers on several threads
may share one record, so that they work from both ends of the front and share their proofs.
"""

from bisect import bisect_left, bisect_right
from operator import itemgetter
from threading import RLock

from paretosat.backends.base import BaseSolver

NARROW = 1000
"""An objective with no more values than this can be raised a value at a time."""


class Levels:
    """A limit is an upper bound on the objective that does not lead."""

    def __init__(self) -> None:
        # Pairs: within this limit, the leading objective is at least this level.
        # The limits rise and the levels fall.
        self._floors: list[tuple[int, int]] = []
        self._points: list[tuple[int, int, list[int]]] = []
        self._claims: dict[BaseSolver, int] = {}
        self._climber: BaseSolver | None = None
        self._lock = RLock()

    def floor(self, limit: int, least: int) -> int:
        """No solution within the limit is below this level, nor below `least`."""
        with self._lock:
            place = bisect_left(self._floors, limit, key=itemgetter(0))
            return max(least, self._floors[place][1]) if place < len(self._floors) else least

    def add_floor(self, limit: int, floor: int) -> None:
        with self._lock:
            if self.floor(limit, floor - 1) < floor:
                start = end = bisect_right(self._floors, limit, key=itemgetter(0))
                while start and self._floors[start - 1][1] <= floor:
                    start -= 1
                self._floors[start:end] = [(limit, floor)]

    def solution_within(self, ceiling: int, limit: int) -> list[int] | None:
        """The values at a proven point of the front that is in this box, if one is known."""
        inside = (v for level, other, v in self._points if level <= ceiling and other <= limit)
        return next(inside, None)

    def add_point(self, level: int, other: int, values: list[int]) -> None:
        self._points.append((level, other, values))

    def join(self, solver: BaseSolver) -> bool:
        """Whether it is the one that climbs from the lowest level. The others claim theirs."""
        with self._lock:
            self._climber = self._climber or solver
            return self._climber is solver

    def leave(self, solver: BaseSolver) -> None:
        with self._lock:
            self._claims.pop(solver, None)
            if self._climber is solver:
                self._climber = None

    def claim(self, solver: BaseSolver, floor: int, ceiling: int) -> int:
        """The highest level in this range that no other solver claims, or else the floor."""
        with self._lock:
            self._claims.pop(solver, None)
            while ceiling > floor and ceiling in self._claims.values():
                ceiling -= 1
            self._claims[solver] = ceiling
            return ceiling
