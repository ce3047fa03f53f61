"""What `auto` runs: the fastest driver for the whole front, and a fair picture early on."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import inf

import numpy as np

from paretosat.crew import Crew
from paretosat.gap import Gap, ranges_of
from paretosat.model.problem import Solution, Vector
from paretosat.spread import spread

_FIRST_POINTS = 100
_MOST_ORDERED = 5000  # ordering takes quadratic time
# Under a time limit the spread may be slow, and must not keep the driver from finishing.
_FIRST_SECONDS = 2.0
_SHARE_OF_TIME = 0.25


@dataclass(frozen=True)
class Pace:
    """How the calls of the two are balanced. Counts, not times, so that a run repeats."""

    lead: float
    """Calls that the driver makes before the spread goes on."""
    share: float
    """Calls of the spread for each call of the driver after that."""


def anytime(
    crew: Crew,
    limit: Vector,
    batches: Callable[[Crew, Vector], Iterable[Iterable[Solution]]],
    gap: Gap,
    *,
    native: bool,
    beside: bool,
    timed: bool,
    counted: bool,
) -> Iterator[Solution]:
    """`batches` is the driver. It may share the solvers if `beside`. The run may be `timed`, or
    have its points `counted`.
    """
    given = set(crew.memory.points)
    steps = _remembered(crew, spread(crew, limit, gap, aimed=native), given)
    selective = counted or bool(gap.target)
    # The native driver often has the whole front before the spread has its first thousand points.
    # So the two race, and if the driver wins, the points are picked from its front.
    racing = selective and native and beside and not timed and len(limit) <= 4
    clock = crew.budget
    if selective or timed:
        enough = _FIRST_POINTS if racing or not selective else inf
        deadline = inf if selective else clock.solve_seconds + _FIRST_SECONDS
        while len(given) < enough and clock.solve_seconds < deadline:
            if (step := next(steps, None)) is None:
                break
            yield from step

    pace = Pace(0, 2) if racing else Pace(100, 1 / 2) if native else Pace(300, 1 / 8)
    first_call, taken, spent = crew.sat_calls + crew.unsat_calls, 0, clock.solve_seconds

    def spread_is_due() -> bool:
        if timed and clock.solve_seconds > _FIRST_SECONDS:
            return spent < _SHARE_OF_TIME * clock.solve_seconds
        calls = crew.sat_calls + crew.unsat_calls - first_call - taken
        return taken < (calls - pace.lead) * pace.share

    held: list[Solution] = []
    for batch in batches(crew, limit):
        for found in batch:
            if racing:
                held.append(found)
            elif found.point not in given:
                given.add(found.point)
                yield found
        while beside and spread_is_due():
            began, step = clock.solve_seconds, next(steps, None)
            taken, spent = taken + 1, spent + clock.solve_seconds - began
            beside = step is not None
            yield from step or ()
    yield from farthest_first([each for each in held if each.point not in given], given, gap, crew)


def _remembered(
    crew: Crew, steps: Iterator[Solution | None], given: set[Vector]
) -> Iterator[list[Solution]]:
    """The new points of each step. What the spread proves, the driver need not."""
    while True:
        crew.empty_listeners.append(crew.memory.add_empty)
        try:
            found = next(steps)
        except StopIteration:
            return
        finally:
            crew.empty_listeners.remove(crew.memory.add_empty)
        if found is None or found.point in given:
            yield []
        else:
            given.add(found.point)
            crew.memory.add_point(found)
            yield [found]


def farthest_first(
    rest: list[Solution], given: set[Vector], gap: Gap, crew: Crew
) -> Iterator[Solution]:
    """The rest of the whole front, each time the point that the given ones cover worst."""
    if not rest:
        return
    columns = np.array([found.point for found in rest], object).T
    least = columns.min(axis=1)
    ranges = ranges_of([*given, *(found.point for found in rest)])
    shares = ((columns - least[:, None]) / np.array(ranges, object)[:, None]).astype(float)
    ahead = np.full(len(rest), inf)

    def cover(point: Vector) -> None:
        place = [(v - low) / size for v, low, size in zip(point, least, ranges, strict=True)]
        np.minimum(ahead, (np.array(place)[:, None] - shares).max(axis=0), out=ahead)

    for point in given:
        crew.poll()
        cover(point)
    ends = list(given)
    for count in range(len(rest)):
        if count == _MOST_ORDERED and not gap.target:
            yield from (rest[index] for index in (ahead > -inf).nonzero()[0])
            return
        index = int(ahead.argmax())
        if ends:
            ends = [tuple(map(min, *ends, ends[0])), tuple(map(max, *ends, ends[0]))]
            stretch = max(map(Fraction, ranges, ranges_of(ends)))
            gap.narrow(stretch * Fraction(ahead[index] + 1e-12))
            crew.poll()
        yield rest[index]
        ends.append(rest[index].point)
        cover(rest[index].point)
        ahead[index] = -inf
