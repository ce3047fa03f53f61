"""The base solver for models with continuous variables. Its answers rest on a tolerance."""

from abc import ABC, abstractmethod
from math import inf

from paretosat.backends.base import Stoppable
from paretosat.backends.meter import Meter
from paretosat.errors import UnsupportedError
from paretosat.lowering.mixed.problem import Floats, MixedProblem, MixedSolution


class Unbounded(Exception):
    """The weighted sum has no least value over the solutions in the box."""


class Unsettled(UnsupportedError):
    """Floats cannot settle this question, so it proves nothing. Others may still be asked."""


class MixedSolver(Stoppable, ABC):
    """As a `MeteredSolver`: None is a proof, and a call that is cut short raises.

    A box is an upper bound on each objective, and may be infinite. No weight is negative. A solver
    that cannot trust its own answer raises `Unsettled`, and says why.

    Its tolerances are absolute, so the problem must be conditioned (`model/mixed/conditioning.py`).
    """

    def __init__(self, problem: MixedProblem) -> None:
        self.problem = problem
        self.meter = Meter(self.poll)

    @abstractmethod
    def least(
        self, box: Floats, weights: Floats, slack: float, cutoff: float = inf
    ) -> MixedSolution | None:
        """A solution in the box whose weighted sum is at most `cutoff`, or None if there is none.

        Its sum is within `slack` of the least. With an infinite slack, any such solution will do,
        and the solver gives a good one that it can find quickly.
        """

    @abstractmethod
    def least_with_integers_of(
        self, found: MixedSolution, box: Floats, weights: Floats
    ) -> MixedSolution | None:
        """The optimum of the linear program that is left when the integers are those of `found`.

        Many such calls follow each other, with the same integers and box but other weights.
        """
