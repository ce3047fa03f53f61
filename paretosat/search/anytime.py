"""What `auto` runs: the fastest driver for the whole front, and a fair picture early on."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from paretosat.archive import Archive
from paretosat.lowering.problem import Solution, Vector
from paretosat.search.cover import early_cover
from paretosat.search.gap import Gap, ranges_of
from paretosat.search.portfolio import Portfolio
from paretosat.workers.budget import Budget
from paretosat.workers.solvers import Solvers

_FIRST_POINTS = 100
_MOST_ORDERED = 5000  # ordering takes quadratic time
# Under a time limit the cover may be slow, and must not keep the driver from finishing.
FIRST_SECONDS = 2.0
_SHARE_OF_TIME = 0.25
# Until the gap is this small, the cover gets twice that share.
_FAIR_GAP = 0.02
# A front of a few hard calls gains little from a cover, whose calls disturb what a solver learnt.
_MANY_SWEEPS, _MANY_CALLS, _PATIENCE_WITH_FEW_CALLS = 100, 300, 30


class Limits(NamedTuple):
    """Whether the run has a time limit, and a limit on its points."""

    timed: bool
    counted: bool


@dataclass(frozen=True)
class Pace:
    """How the work of the two is balanced. It is counted and not timed, so that a run repeats."""

    lead: float
    """Work that the driver does before the cover goes on."""
    share: float
    """Work of the cover for each unit of the driver's after that."""


def anytime(
    portfolio: Portfolio, solvers: Solvers, gap: Gap, limits: Limits
) -> Iterator[list[Solution]]:
    archive, clock, (timed, counted) = portfolio.archive, solvers.budget, limits
    steps = (list(archive.new([at] if at else [])) for at in early_cover(portfolio, gap))
    beside = not solvers.is_remote
    selective = counted or bool(gap.target)
    # A sweep often has the whole front before the cover has its first thousand points.
    # So the two race, and if the driver wins, the points are picked from its front.
    sweeps = portfolio.first.algorithm == "bnb"
    racing = selective and sweeps and beside and not timed and len(archive.limit) <= 4
    if selective or timed:
        enough = _FIRST_POINTS if racing or not selective else inf
        deadline = inf if selective else clock.solve_seconds + FIRST_SECONDS
        while len(archive.points) < enough and clock.solve_seconds < deadline:
            if (step := next(steps, None)) is None:
                break
            yield step

    pace = Pace(0, 1) if racing else Pace(1, 1 / 10)
    many_calls = _MANY_SWEEPS if sweeps else _MANY_CALLS
    earlier_work, work, seconds = portfolio.work, 0.0, clock.solve_seconds

    def cover_is_due() -> bool:
        if timed and clock.solve_seconds > FIRST_SECONDS:
            rough = (gap.value or 1) > _FAIR_GAP
            return seconds < _SHARE_OF_TIME * (1 + rough) * clock.solve_seconds
        lead = pace.lead * (1 if sum(solvers.calls) >= many_calls else _PATIENCE_WITH_FEW_CALLS)
        return work < (portfolio.work - earlier_work - work - lead) * pace.share

    held: dict[Vector, Solution] = {}
    for batch in portfolio.batches():
        if racing:
            held.update((found.point, found) for found in batch)
        elif batch:
            yield batch
        while beside and cover_is_due():
            work, seconds = work - portfolio.work, seconds - clock.solve_seconds
            step = next(steps, None)
            work, seconds = work + portfolio.work, seconds + clock.solve_seconds
            beside = step is not None
            yield step or []
            if solvers.threads > 1 and not (timed or selective):
                break  # the other workers need the driver to give them their next jobs
    for found in farthest_first(list(archive.new(held.values())), archive, gap, clock):
        yield [found]


def farthest_first(
    rest: list[Solution], archive: Archive, gap: Gap, clock: Budget
) -> Iterator[Solution]:
    """The rest of the whole front, each time the point that the given ones cover worst."""
    if not rest:
        return
    given = list(archive.points)
    columns = np.array([found.point for found in rest], object).T
    least = columns.min(axis=1)
    ranges = ranges_of([*given, *(found.point for found in rest)])
    shares = ((columns - least[:, None]) / np.array(ranges, object)[:, None]).astype(float)
    ahead = np.full(len(rest), inf)

    def account_for(point: Vector) -> None:
        place = [(v - low) / size for v, low, size in zip(point, least, ranges, strict=True)]
        np.minimum(ahead, (np.array(place)[:, None] - shares).max(axis=0), out=ahead)

    for point in given:
        clock.poll()
        account_for(point)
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
            clock.poll()
        yield rest[index]
        ends.append(rest[index].point)
        account_for(rest[index].point)
        ahead[index] = -inf
