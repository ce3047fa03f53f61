"""What the registry asks of a back end, and what the back end answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TYPE_CHECKING, Protocol, TypeVar

from paretosat.backends.base import BaseSolver
from paretosat.lowering.problem import Problem

if TYPE_CHECKING:
    from paretosat.backends.finding import LoadConstraintFinder, LoadMatrixFinder
    from paretosat.backends.mixed import MixedSolver
    from paretosat.backends.sweep import Sweeper
    from paretosat.lowering.mixed.problem import MixedProblem

Answer = TypeVar("Answer")
Factory = Callable[[Problem], BaseSolver]
Load = Callable[[], Factory]
"""Imports a back end and compiles it, which may take seconds. It may be sent to a cluster."""


class Suitability(IntEnum):
    """How well a back end is expected to do on a problem. `search/selection.py` decides."""

    UNSUITED = 0
    """`auto` never uses it."""
    POOR = 1
    """It gets a turn only if the others stall, or the run is long."""
    MODEST = 2
    ORDINARY = 3
    FAIR = 4
    GOOD = 5
    IDEAL = 6


class Clock(Protocol):
    """What a back end sees of a run's budget while it looks at a problem."""

    def poll(self) -> None:
        """Raise `Interrupted` if it is time to stop."""

    def load(self, work: Callable[[], Answer]) -> Answer:
        """Import or compile something, without holding up a stop or counting it as solving."""


@dataclass(frozen=True)
class Request:
    problem: Problem
    clock: Clock
    excludes: bool = False
    """Whether the driver will exclude points, as GIA does, and not ask about boxes."""
    verifies: bool = False
    """Whether the calls will check a result, and so mostly prove that boxes are empty."""


@dataclass(frozen=True)
class Facts:
    """What a back end found in a problem, for `auto` to rank it by. Each fills in what it knows."""

    bits: float = 0.0
    """The binary logarithm of the number of leaves in its search tree, before any pruning."""
    layers: int = 0
    rows: int = 0
    """The constraints that its bounds must account for."""
    entries: int = 0
    """Of the matrix that it works on."""
    is_unconstrained: bool = False
    has_auxiliaries: bool = False
    """Whether it must branch on integers that are not decisions."""
    has_coarse_integers: bool = False
    """Whether some integer has more values than its bounds can tell apart."""
    has_shared_resource: bool = False


@dataclass(frozen=True)
class Offer:
    """A back end that takes a problem: how to make its solvers, and what they can do."""

    name: str
    load: Load
    suitability: Suitability = Suitability.ORDINARY
    sweeper: "Sweeper | None" = None
    """If its solvers search many boxes in one call, what `bnb` needs for that."""
    quick_nearest: bool = False
    """Whether `nearest` costs about as much as one other call."""
    bounds_sums: bool = False
    """Whether `optimise` is one search, which leaves a floor in the meter if it is cut short."""
    single_threaded: bool = False
    """Whether one solver does better than several."""
    slow_to_set_up: bool = False
    """Whether making a solver is long work in Python, which holds up the other threads."""
    easy: bool = False
    """Whether it will be done so soon that splitting the problem into parts would not pay."""
    facts: Facts = field(default_factory=Facts)


@dataclass(frozen=True)
class MixedOffer:
    name: str
    load: "Callable[[], Callable[[MixedProblem], MixedSolver]]"
    suitability: Suitability = Suitability.ORDINARY
    facts: Facts = field(default_factory=Facts)


@dataclass(frozen=True)
class Backend:
    """Each back end's `entry.py` has one, named `BACKEND`. That file imports no solver."""

    offers: Callable[[Request], Sequence[Offer]]
    """An offer for each of its settings, the best first.

    Raises `UnsupportedError`, with the cause, to refuse the problem.
    """
    general: bool = False
    """Whether it needs no structure, and so also takes a model with constraints left out."""
    sweeps: bool = False
    """Whether `bnb` runs on it."""
    takes_opaque: bool = False
    """Whether it takes an adopted CP-SAT model."""
    exact: bool = True
    """If not, `auto` never gives it a discrete model, and its results state a tolerance."""
    mixed_offer: "Callable[[MixedProblem, Clock], MixedOffer] | None" = None
    """For a model with continuous variables. It refuses one as `offers` does."""
    matrix_finder: "LoadMatrixFinder | None" = None
    constraint_finder: "LoadConstraintFinder | None" = None
    """These two serve the search for candidates."""
