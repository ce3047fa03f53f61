"""What a driver asks of the solvers of a model with continuous variables, in shares of ranges."""

from collections.abc import Callable, Iterator
from operator import mul
from typing import Protocol, TypeVar

from paretosat.backends.mixed import MixedSolver, Unsettled
from paretosat.continuous.archive import Scale
from paretosat.continuous.depths import FAR, Floor
from paretosat.lowering.mixed.problem import MixedSolution

Task = TypeVar("Task")
Answer = TypeVar("Answer")


class MixedSolvers(Protocol):
    @property
    def work(self) -> float:
        """Of all calls so far, as `Meter` counts it."""

    def each(
        self, take: Callable[[], Task | None], call: Callable[[MixedSolver, Task], Answer]
    ) -> Iterator[tuple[Task, Answer | Unsettled]]:
        """Keep every solver busy with what `take` gives, until none is and it gives nothing."""


def least_under(
    solver: MixedSolver, scale: Scale, floor: Floor, slack: float, margin: float
) -> MixedSolution | None:
    """A solution that shows the floor to be false, within `slack` of the least, if there is one.

    The solver's own tolerances may take it outside the question, but not by half the margin.
    """
    weights, worth = scale.weights(floor.weights)
    cutoff = (
        float(weights @ scale.least) + worth * floor.level if floor.level < FAR else float("inf")
    )
    found = solver.least(scale.box(floor.box), weights, worth * slack, cutoff)
    if found is not None:
        shares = scale.shares(found.point).tolist()
        excess = [share - bound for share, bound in zip(shares, floor.box, strict=True)]
        if max(*excess, sum(map(mul, floor.weights, shares)) - floor.level) > margin / 2:
            raise Unsettled("the solver cannot tell solutions apart to within the tolerance")
    return found
