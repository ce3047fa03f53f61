"""What a run gives: its points, how it ended, and what it cost."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal

from paretosat.errors import InputError

Status = Literal["complete", "infeasible", "stopped"]
Reason = Literal["time", "points", "gap", "precision", "interrupt", "error"]
MANY_VALUES = 1_000
"""A solution with more is kept packed, or a thousand would take much of a run's memory."""


class _Packable:
    """A large solution takes many times its values' memory as a dict, so it can wait to be read."""

    __slots__ = ("_unpack",)

    if not TYPE_CHECKING:  # or no attribute would be an error

        def __getattr__(self, name):
            if name != "solution":
                return object.__getattribute__(self, name)
            object.__setattr__(self, name, self._unpack())
            return self.solution


@dataclass(frozen=True, slots=True)
class Point(_Packable):
    """Objective values in the user's order, sense and units, and a solution that reaches them."""

    objectives: tuple[int | Decimal, ...]
    """Exact, unless the result has a tolerance: then they may be floats."""
    solution: dict[str, Any]
    """The value of each variable, by its name. An array is a list."""
    seconds: float = field(default=0.0, compare=False)
    totals: dict[str, Any] = field(default_factory=dict, compare=False, repr=False)
    """Of a table: the value of each sum, count or mean that a requirement limits, by its name."""


def packed(objectives: Any, unpack: Callable[[], dict[str, Any]], seconds: float) -> Point:
    point = Point(objectives, {}, seconds)
    object.__delattr__(point, "solution")
    object.__setattr__(point, "_unpack", unpack)
    return point


def repacked(point: Point) -> Point:
    """An equal point that stays small when this one is read."""
    unpack = getattr(point, "_unpack", None)
    return packed(point.objectives, unpack, point.seconds) if unpack else point


@dataclass(frozen=True, slots=True)
class Segment:
    """A straight piece of the front of a model with continuous variables and two objectives.

    The ends agree in every discrete variable, and the first is the better in the first objective.
    """

    ends: tuple[Point, Point]
    open: tuple[bool, bool] = (False, False)
    """For each end, whether it is dominated and so left out."""
    seconds: float = field(default=0.0, compare=False)

    def at(self, share: float) -> Point:
        """The point and solution that far along, from 0 at the first end to 1 at the second."""
        if not 0 <= share <= 1:
            raise InputError(f"the share of a segment must be from 0 to 1, not {share!r}")
        first, second = self.ends
        objectives = _between(list(first.objectives), list(second.objectives), float(share))
        solution = {
            name: _between(value, second.solution[name], float(share))
            for name, value in first.solution.items()
        }
        return Point(tuple(objectives), type(first.solution)(solution), self.seconds)


def _between(first: Any, second: Any, share: float) -> Any:
    if isinstance(first, list):
        return [_between(a, b, share) for a, b in zip(first, second, strict=True)]
    if first == second:
        return first
    return (1 - share) * float(first) + share * float(second)


@dataclass(frozen=True, slots=True)
class Stats:
    """A sat call found a solution; an unsat call proved that there is none.

    `solve_seconds` is `seconds` less imports and compilation.
    """

    sat_calls: int = 0
    unsat_calls: int = 0
    seconds: float = 0.0
    solve_seconds: float = 0.0


@dataclass(frozen=True, slots=True)
class Header:
    """What was asked, and of which driver and back end: a result file's `start` record."""

    model: str
    """The model's hash."""
    query: dict[str, Any]
    names: tuple[str, ...]
    senses: tuple[Literal["min", "max"], ...]
    algorithm: str
    backend: str
    tolerance: float | None = None
    """A share of each objective's range. None if the result is exact."""
    source: str | None = field(default=None, compare=False)
    """The name of the file that the model was read from, without its folder."""
    limits: dict[str, str] = field(default_factory=dict, compare=False)
    """Of a table: the limit on each of a point's `totals`, such as "<= 250", by its name."""


@dataclass(frozen=True, slots=True)
class Conflict:
    """Constraints, by name, and bounds on objectives, that no solution meets all together.

    If it is `minimal`, then without any one of them the rest can be met.
    """

    constraints: tuple[str, ...]
    bounds: tuple[str, ...]
    minimal: bool


@dataclass(frozen=True, slots=True)
class Bound:
    """For every solution within the run's bounds, `weights` times its point is `level` or more.

    The weight of a maximised objective is negative or 0. In an exact result all are integers.
    """

    weights: tuple[int | float, ...]
    level: int | float
    box: tuple[int | Decimal | float | None, ...] = ()
    """If given, it speaks only of solutions that are at least as good as this. None is no limit."""


@dataclass(frozen=True, slots=True)
class Progress:
    """How far a run has come. The gaps are those of a `Result`."""

    seconds: float
    points: int
    segments: int
    candidates: int
    gap: float | None
    candidate_gap: float | None
    candidate_margins: tuple[int | Decimal | float, ...] | None


@dataclass(frozen=True)
class Result:
    """A finished run. With `all_solutions`, `points` has an entry for each solution."""

    header: Header
    points: tuple[Point, ...]
    status: Status
    reason: Reason | None
    """Why it stopped, if it did."""
    stats: Stats
    candidates: tuple[Point, ...] = ()
    """Of a stopped run: solutions that nothing seen dominates, but that are not proven."""
    conflict: Conflict | None = None
    """Why there is no solution, if the run ended infeasible."""
    gap: float | None = None
    """No missing point beats these by more than this share of each objective's range.

    A gap of 1 means that nothing is proven about missing points.
    """
    backends: tuple[str, ...] = field(default=(), compare=False)
    """The back ends that proved anything. The header names only the first choice."""
    segments: tuple[Segment, ...] = ()
    """With continuous variables and two objectives, the front is these and the `points`."""
    candidate_gap: float | None = None
    """No solution beats the points and candidates by more than this share of each one's range.

    It is proven, and may pass 1. It is None where nothing bounds the front.
    """
    candidate_margins: tuple[int | Decimal | float, ...] | None = None
    """The same in each objective's own units."""
    bounds: tuple[Bound, ...] = ()
    """Of a stopped run: what is proven of weighted sums, on which `candidate_gap` rests."""

    @property
    def tolerance(self) -> float | None:
        """The share of each objective's range to which the result is right, or None if exact."""
        return self.header.tolerance

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def __bool__(self) -> bool:
        return bool(self.points or self.segments)

    def plot(self) -> Any:
        """The front as a Plotly figure: a scatter, or for over two objectives a matrix of them.

        Candidates are hollow squares. With two objectives, a band shows where better plans may lie.
        """
        from paretosat.reporting.figure import figure

        return figure(self)

    def to_numpy(self, dtype: Any = None) -> Any:
        """The objective values, with a row for each entry of `points`, then two for each segment.

        By default they are int64 or float64 if that loses no digit, else Python's own numbers.
        """
        from paretosat.analysis.views import array

        return array(self, dtype)

    def to_pandas(self, *, candidates: bool = False) -> Any:
        """The rows of `to_numpy`, with a column for each objective and variable. It needs pandas.

        If there are segments, the columns `segment` and `open_end` say what each row is.
        With `candidates`, their rows follow, and the column `proven` tells them apart.
        """
        from paretosat.analysis.views import frame

        return frame(self, candidates)

    def _repr_html_(self) -> str:
        from paretosat.analysis.views import html

        return html(self)
