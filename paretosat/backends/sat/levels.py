"""What is proven of a front of two objectives, and who works on which part. It imports no solver.

The objective with fewer values leads, and a level is one of its values. Solvers on several threads
may share one record, so that each takes a level of its own and none repeats another's proof.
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

    def add_point(self, solver: BaseSolver, level: int, other: int, values: list[int]) -> None:
        """This ends the solver's claim."""
        with self._lock:
            self._points.append((level, other, values))
            self._claims.pop(solver, None)

    def claim_of(self, solver: BaseSolver) -> int | None:
        return self._claims.get(solver)

    def claim(self, solver: BaseSolver, level: int, ceiling: int) -> int | None:
        """A level from this one to the ceiling that no other solver works on.

        Each proof builds on the last, so the level after another's is left to it if possible.
        """
        with self._lock:
            self._claims.pop(solver, None)
            taken = set(self._claims.values())
            near = range(level, min(ceiling, level + 2 * len(taken)) + 1)
            if not (free := [each for each in near if each not in taken]):
                return None
            self._claims[solver] = next((each for each in free if each - 1 not in taken), free[0])
            return self._claims[solver]
