"""What a worker is asked to find, and what it answers."""

from collections.abc import Sequence
from typing import NamedTuple

from paretosat.backends.finding import Effort
from paretosat.geometry.depths import Floor
from paretosat.lowering.milp.program import Array
from paretosat.lowering.mixed.problem import Floats
from paretosat.lowering.problem import Vector

BACKEND_OF = {
    "plane": "highs",  # a floor from the relaxation, and a dive from there
    "dive": "highs",  # round the relaxation
    "branch": "highs",  # branch and bound on a weighted sum
    "sweep": "simplex",  # the whole front of what is free
    "enumerate": "enumerate",  # the same, on the problem as it is
    "search": "cpsat",  # a weighted sum
    "wander": "cpsat",  # the same by local search
}
COMPILED = ("simplex", "enumerate")
"""These sweep, and must load their kernels first."""


class Move(NamedTuple):
    """One way to look for candidates."""

    method: str
    """A key of `BACKEND_OF`."""
    neighbourhood: str
    """`whole`, `doubt`, `differing`, `related`, `switches`; or `reals`, which fixes all else."""
    has_start: bool = True
    """Without one, the relaxation gives the values that are kept."""
    is_boxed: bool = False
    """Whether it keeps to the box of a hole, where a weighted sum alone may find nothing new."""


class Job(NamedTuple):
    move: Move
    weights: Vector
    box: Floats
    plans: Sequence[Array]
    """The decisions of the start, if there is one, and then of the plans nearest to it."""
    known: Floats
    """For a sweep: the points in the box that need not be found again."""
    size: int
    """How many decisions to free."""
    effort: Effort


class Report(NamedTuple):
    decisions: Sequence[Array] = ()
    """Of what may be solutions."""
    points: Sequence[Floats] = ()
    """Roughly where those lie, if the method knows."""
    is_finished: bool = True
    choices: int = 0
    """How many decisions the neighbourhood could have freed."""
    floor: Floor | None = None
    """What it proved."""
    vertex: Floats | None = None
    """The optimum of the relaxation that it used."""
    seconds: float = 0.0
    is_refused: bool = False
    """Whether the move is of no use on this problem."""
    lacks_matrix: bool = False
    """Whether the problem cannot be written as a matrix, which rules out most moves."""

    def __bool__(self) -> bool:
        return bool(len(self.decisions))
