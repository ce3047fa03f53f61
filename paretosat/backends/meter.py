"""Counting a solver's work, so that back ends can take turns and a run still repeats.

Work is counted from what a solver does, such as pivots or propagations, and never from a clock.
Each back end scales its count so that one unit is about a second on an ordinary machine.
"""

from collections.abc import Callable
from math import inf
from time import perf_counter
from typing import TYPE_CHECKING

from paretosat.backends.base import BaseSolver
from paretosat.lowering.problem import Problem, Solution

if TYPE_CHECKING:
    from paretosat.geometry.depths import Floor


class OutOfWork(Exception):
    """The call reached its limit of work, and proves nothing. The solver can take more calls."""


class Meter:
    """The worker sets `limit`, `deadline` and `seen`, and resets `spent`, before each call."""

    def __init__(self, poll: Callable[[], None]) -> None:
        self.poll = poll
        self.limit = inf
        self.deadline = inf
        """By `perf_counter`. Under a time limit, it ends a call whose work is undercounted."""
        self.spent = 0.0
        self.seen: list[Solution | Floor] = []
        """A call that may not finish adds the good solutions and the floor that it has."""

    @property
    def left(self) -> float:
        return self.limit - self.spent

    def spend(self, work: float) -> None:
        """Count work, and raise `Interrupted` or `OutOfWork` if the call must end.

        Where the solver could not go on after an exception, add to `spent` instead.
        """
        self.spent += work
        self.poll()
        if self.deadline < inf and perf_counter() > self.deadline:
            self.spent = max(self.spent, self.limit)
        if self.spent >= self.limit:
            raise OutOfWork


class MeteredSolver(BaseSolver):
    """A base solver that counts its work. A user's own solver need not: it takes no turns.

    After `OutOfWork` the same question is often asked again, so go on from there if possible.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.meter = Meter(self.poll)
