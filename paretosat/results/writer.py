"""What the result formats share: each turns the three stages of a run into text."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import TypeVar

from paretosat.formats.text import counted, percent, printable
from paretosat.model.model import Declaration
from paretosat.result import Bound, Conflict, Header, Point, Reason, Segment, Stats, Status
from paretosat.results.quality import amounts_text, candidate_notes, gap_margins, wants_best

Found = TypeVar("Found", bound=Point | Segment)
_MOST_NAMES_SHOWN = 30  # More would scroll the summary off the screen.
_CAUSES = {
    "time": "at the time limit",
    "points": "at the point limit",
    "gap": "within the gap",
    "precision": "where the solver was not precise enough",
    "interrupt": "by an interrupt",
    "error": "by an error",
}


@dataclass(frozen=True)
class Ending:
    """How a run ended. `points` counts distinct points."""

    status: Status
    reason: Reason | None
    points: int
    stats: Stats
    candidates: Sequence[Point] = ()
    conflict: Conflict | None = None
    gap: float | None = None
    backends: Sequence[str] = ()
    segments: int = 0
    candidate_gap: float | None = None
    candidate_margins: Sequence[int | Decimal | float] | None = None
    bounds: Sequence[Bound] = ()


class ResultWriter(ABC):
    """Each call returns whole lines, for the caller to write and flush at once."""

    def __init__(
        self, header: Header, variables: Sequence[Declaration], *, candidates: bool = False
    ) -> None:
        self.header = header
        self.all_candidates = candidates
        """Whether to write every candidate, in a format that would give only a few or none."""
        self.variables = tuple(variables)
        self.may_have_segments = (
            header.tolerance is not None
            and len(header.names) == 2
            and any(variable.kind == "real" for variable in variables)
        )

    def start(self) -> str:
        """Nothing for a table, whose heading waits for the values that size its columns."""
        return ""

    def backends(self, names: Sequence[str]) -> str:
        """Is told, before each point, which back ends have proven anything."""
        return ""

    @abstractmethod
    def point(self, point: Point) -> str: ...

    @abstractmethod
    def segment(self, segment: Segment) -> str: ...

    def found(self, found: Point | Segment) -> str:
        return self.segment(found) if isinstance(found, Segment) else self.point(found)

    def held_back(self, *, all_of_it: bool = False) -> str:
        """What was kept from earlier calls and is now due. It is asked for while a run waits."""
        return ""

    @abstractmethod
    def end(self, ending: Ending) -> str: ...


def ends_of(found: Point | Segment) -> tuple[Point, ...]:
    return found.ends if isinstance(found, Segment) else (found,)


def best_first(header: Header, found: Iterable[Found]) -> list[Found]:
    """From the best in the first objective to the worst. Later objectives break ties."""
    return sorted(found, key=partial(minimised, header))


def minimised(header: Header, found: Point | Segment) -> list[int | Fraction]:
    """The values of each of its ends. They are not Decimals, which negating would round."""
    return [
        (1 if sense == "min" else -1) * (value if isinstance(value, int) else Fraction(value))
        for end in ends_of(found)
        for sense, value in zip(header.senses, end.objectives, strict=True)
    ]


def front_size(points: int, segments: int) -> str:
    """Such as "1 point and 2 segments"."""
    if not segments:
        return counted(points, "point")
    return f"{counted(points, 'point')} and " * bool(points) + counted(segments, "segment")


def tolerance_note(tolerance: float) -> str:
    return f"to a tolerance of {tolerance:g} of each objective's range"


def method_note(header: Header, backends: Iterable[str]) -> str:
    """The algorithm, and each back end once: the header's, then any that joined later."""
    names = dict.fromkeys([*header.backend.split("+"), *backends])
    return f"{header.algorithm} on {'+'.join(names)}"


def explanation(conflict: Conflict, most_names: int | None) -> list[str]:
    """A heading, then an indented line for each constraint and bound."""
    shown = conflict.constraints[:most_names]
    lines = [f"  constraint {printable(name)}" for name in shown]
    if hidden := len(conflict.constraints) - len(shown):
        lines.append(f"  and {hidden:,} more, which --format jsonl lists")
    lines += [f"  bound {printable(bound)}" for bound in conflict.bounds]
    if not lines:
        return ["whatever the constraints, no point lies in a piece of every piecewise function"]
    if not conflict.minimal:
        return ["these conflict, though some of them may not be needed:", *lines]
    if len(lines) == 1:
        return ["this cannot be met, even alone:", *lines]
    return ["these conflict, and without any one of them the rest can be met:", *lines]


def summary(
    header: Header,
    ending: Ending,
    most_names: int | None = _MOST_NAMES_SHOWN,
    *,
    found: Iterable[Point | Segment] = (),
) -> str:
    """For a person: the status, any conflict or gap, then the algorithm, back end and cost.

    `found` is what the run proved, whose ranges turn its gap into the objectives' units.
    """
    points = front_size(ending.points, ending.segments)
    if ending.status == "complete" and wants_best(header):
        how = "by these weights" if "weights" in header.query else "in this order"
        verdict = f"complete: this point is the best {how}"
    elif ending.status == "complete":
        verdict = f"complete: the front has {points}"
    elif ending.status == "infeasible":
        where = " within the bounds" if "bounds" in header.query else ""
        verdict = f"infeasible: no solution exists{where}"
        if ending.conflict:
            verdict = "\n".join([verdict, *explanation(ending.conflict, most_names)])
    else:
        verdict = "\n".join(_stopped(header, ending, found))
    if header.tolerance is not None:
        verdict += f"\ncomputed in floating point, {tolerance_note(header.tolerance)}"
    stats = ending.stats
    return (
        f"{verdict}\n{method_note(header, ending.backends)}, "
        f"{counted(stats.sat_calls + stats.unsat_calls, 'call')} "
        f"({stats.sat_calls:,} sat, {stats.unsat_calls:,} unsat), {stats.seconds:.2f} s\n"
    )


def _stopped(header: Header, ending: Ending, found: Iterable[Point | Segment]) -> Iterator[str]:
    stopped = f"stopped {_CAUSES[ending.reason] if ending.reason else 'early'}"
    points = front_size(ending.points, ending.segments)
    if wants_best(header) and not ending.points:
        state = "a plan was found, but not proven best" if ending.candidates else "no plan found"
        yield f"{stopped}: {state}"
        yield from candidate_notes(header, ending)
        return
    yield f"{stopped}: {points} proven, and more may exist"
    if (gap := 1 if ending.gap is None else ending.gap) < 1:
        yield f"none beats these by more than {percent(gap)} of each objective's range"
        ends = (end for each in found for end in ends_of(each))
        if margins := gap_margins(header, gap, ends, ending.candidates):
            yield f"that is {amounts_text(header, margins)}"
    if count := len(ending.candidates):
        also = "also " * bool(ending.points or ending.segments)
        yield f"{also}found {counted(count, 'candidate')}: checked on the model, but not proven"
    if count or gap >= 1 or (ending.candidate_gap or 0) < gap:
        yield from candidate_notes(header, ending)
