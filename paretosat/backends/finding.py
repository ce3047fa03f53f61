"""What the search for candidates asks of a back end.

A finder may use what a proof may not: floats, presolve, a gap. Its solutions are checked on the
user's model, and nothing else that it says decides an exact result. With reals, its bound is
used too, so it gives one only where its tolerances allow.
"""

from collections.abc import Callable, Iterable
from math import inf
from typing import NamedTuple, Protocol

from paretosat.backends.meter import Meter
from paretosat.lowering.milp.program import Array
from paretosat.lowering.mixed.problem import Floats, MixedProblem
from paretosat.lowering.problem import Problem, Vector

FEW_WIDE = 0.1
"""Up to this share among 0/1 decisions, wider integers are totals or maxima of the others."""


class Effort(NamedTuple):
    work: float
    """About the most that a call may take."""
    is_timed: bool
    """Whether it may read that as seconds, which are the better measure but do not repeat."""
    seed: int


class Finding(NamedTuple):
    solutions: list[Array]
    is_finished: bool
    """Whether the call ended by itself, so that a harder one may follow."""
    bound: float = -inf
    """No solution costs less, to within the solver's tolerances."""


class Relaxed(NamedTuple):
    """An optimum of the linear relaxation."""

    values: Floats
    reduced_costs: Floats
    multipliers: Floats


class MatrixFinder(Protocol):
    """Each call minimises the costs of a matrix's columns."""

    def relaxed(self, problem: MixedProblem, costs: Floats, effort: Effort) -> Relaxed | None:
        """It goes on from the last call, and raises `OutOfWork`. None if there is no optimum."""

    def dive(self, problem: MixedProblem, costs: Iterable[Floats], effort: Effort) -> Finding:
        """Round the relaxation, a few columns at a time, for as many costs as it has work for."""

    def search(
        self,
        problem: MixedProblem,
        costs: Floats,
        start: Floats | None,
        effort: Effort,
        *,
        is_whole: bool,
    ) -> Finding:
        """Branch and bound. On the whole model, it searches neighbourhoods of its own too."""


class ConstraintFinder(Protocol):
    """It takes a discrete problem as it is. A solution is the values of the decisions."""

    def incidence(self) -> tuple[Array, Array]:
        """A constraint and a variable, for each time that one holds the other. In that order."""

    def search(
        self,
        box: Vector,
        weights: Vector,
        start: Array | None,
        fixed: Array,
        effort: Effort,
        *,
        is_local: bool,
    ) -> Finding:
        """The decisions with the indices in `fixed` keep their values from `start`.

        With `is_local` it uses local searches of its own, and no tree.
        """

    def stop(self) -> None:
        """From any thread."""


LoadMatrixFinder = Callable[[], Callable[[Meter], MatrixFinder]]
LoadConstraintFinder = Callable[[], Callable[[Problem, Meter], ConstraintFinder]]
