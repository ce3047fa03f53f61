"""What recent calls found. CP-SAT cannot pause, so a later call has only this to go on from."""

from collections import deque
from operator import mul

from paretosat.geometry.dominance import tightened, within
from paretosat.lowering.problem import Solution, Terms, Vector

# Every call scans all that is remembered, so only the recent is.
_REMEMBERED = 128


class Findings:
    def __init__(self, lowest: Vector) -> None:
        self._lowest = lowest
        self.solutions: deque[Solution] = deque(maxlen=_REMEMBERED)
        self.empty_boxes: deque[Vector] = deque(maxlen=_REMEMBERED)
        self.failures: deque[tuple[Vector, Terms, float]] = deque(maxlen=_REMEMBERED)
        """The box, goal and work of each search that was cut short."""

    def lost_work(self, box: Vector, goal: Terms) -> float:
        """Of the longest search for this goal that was cut short, in a box around this one."""
        lost = [work for outer, same, work in self.failures if within(box, outer) and same == goal]
        return max(lost, default=0.0)

    def best(self, box: Vector, weights: Vector) -> Solution | None:
        """Of the known solutions in the box, one with the least weighted sum."""
        inside = [found for found in self.solutions if within(found.point, box)]
        return min(inside, key=lambda found: sum(map(mul, weights, found.point)), default=None)

    def floor(self, box: Vector, objective: int) -> int:
        """No solution in the box is below this in the objective."""
        lowest = self._lowest[objective]
        side = tightened(box, objective, lowest)
        proven = [empty[objective] + 1 for empty in self.empty_boxes if within(side, empty)]
        return max(proven, default=lowest)
