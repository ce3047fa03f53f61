"""What `bnb` asks of a back end that searches many boxes in one call.

All of it is in costs: a point less `Sweeper.offset`, as 64-bit integers from 0 up to 2^61.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from paretosat.backends.meter import Meter
from paretosat.lowering.problem import Solution, Vector

Array = NDArray[Any]


class BoxGroup(NamedTuple):
    """Find the front inside these boxes. Each solution that is found cuts them."""

    group: int
    corners: Array
    points: int
    work: float
    """Return after about this much work or this many points, whether finished or not."""
    is_awaited: bool = False
    """Whether idle workers wait for what is left. It should then be many boxes, and come soon."""


class Subtree(NamedTuple):
    """Find every solution in one subtree of the search that nothing known covers."""

    corner: Array
    """The box to search, which is not cut."""
    known: Array
    """Costs of solutions. From one call to the next, rows are only added."""
    work: float
    node: Any = None
    """One of the `rest` of an earlier sweep, perhaps by another worker. None is the whole tree."""
    ways: int = 1
    """If the work runs out, how many workers could share the rest."""


class Sweep(NamedTuple):
    costs: Array
    """Of the solutions found, in order. Some may dominate others."""
    rows: Array
    """The same solutions, in the form that `Sweeper.solutions` reads."""
    finished: bool
    """Whether the search ran to its end."""
    work: float
    """Of boxes: all that the solver's meter shows, so with the earlier sweeps of the same task."""
    empty: Array | None = None
    """Of unfinished boxes: corners that were proven to hold no solution."""
    rest: Sequence[Any] = ()
    """Of an unfinished subtree: nodes that together hold all that was not searched."""
    share: float = 0.0
    """Of a subtree: an estimate of how much of the whole tree this call searched."""

    def __bool__(self) -> bool:
        return bool(len(self.costs))


class SweepingSolver(Protocol):
    """Neither call raises `OutOfWork`. One that the `Sweeper` rules out is never made."""

    meter: Meter

    def sweep(self, boxes: BoxGroup) -> Sweep: ...

    def sweep_subtree(self, subtree: Subtree) -> Sweep: ...


class Costing:
    """Between points and costs."""

    offset: Vector
    span: Vector
    """The most that each objective can cost."""

    def corner(self, box: Vector) -> list[int]:
        """A box in costs. It is empty if any limit is negative."""
        sides = zip(box, self.offset, self.span, strict=True)
        return [max(-1, min(limit - offset, span)) for limit, offset, span in sides]

    def corners(self, boxes: Sequence[Vector]) -> Array:
        return np.array(list(map(self.corner, boxes)), np.int64).reshape(-1, len(self.span))

    def points(self, costs: Array) -> list[Vector]:
        kind = object if max(map(abs, self.offset)) >> 62 else np.int64
        return list(zip(*(costs + np.array(self.offset, kind)).T.tolist(), strict=True))


@dataclass(frozen=True)
class Sweeper(Costing):
    """How to read a back end's sweeps, and which kind it does best."""

    offset: Vector
    span: Vector
    solutions: Callable[[Array], list[Solution]]
    tree_work: float = 0.0
    """The work to spend on subtrees before going over to boxes. It may be infinite."""
    shares_bounds: bool = False
    """Whether a sweep's bounds are as good for many boxes as for few."""
    has_subtrees: bool = True
    """Whether it answers `sweep_subtree`, by which workers can also share one hard box."""
