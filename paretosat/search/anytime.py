"""What `auto` runs: the fastest driver for the whole front, and a fair picture early on."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf

import numpy as np

from paretosat.archive import Archive
from paretosat.lowering.problem import Solution, Vector
from paretosat.search import selection
from paretosat.search.backends import Backends
from paretosat.search.cover import early_cover
from paretosat.search.drivers import drivers
from paretosat.search.gap import Gap, ranges_of
from paretosat.search.inquiry import answering
from paretosat.search.options import Options
from paretosat.search.plans.plans import Plans
from paretosat.search.plans.proofs import proofs
from paretosat.search.scheduler import FIRST_SECONDS, Activity, schedule
from paretosat.search.turns import FIRST_TURN
from paretosat.workers.budget import Budget
from paretosat.workers.solvers import Solvers

# So many points give a fair picture of a front.
_FIRST_POINTS = 100
_MOST_ORDERED = 5000  # ordering takes quadratic time
# Under a time limit the cover may be slow, and must not keep the driver from finishing.
_SHARE_OF_TIME = 0.25
# Until the gap is this small, the cover gets twice that share.
_FAIR_GAP = 0.02
# With no limit the user waits for the whole front. The cover only narrows the gap of a long run,
# so it gets a small share of the work that comes after a lead.
_SMALL_SHARE, _LEAD = 1 / 11, 1.0
# A front of a few hard calls gains little from a cover, whose calls disturb what a solver learnt.
_MANY_SWEEPS, _MANY_CALLS, _LEAD_WITH_FEW_CALLS = 100, 300, 30.0
# With more objectives, a sweep proves its points only at its end.
_MOST_OBJECTIVES_FOR_A_RACE = 4


def anytime(
    backends: Backends, solvers: Solvers, gap: Gap, plans: Plans, options: Options
) -> Iterator[list[Solution]]:
    """The user's limits only set the cover's share."""
    archive, budget, front = backends.archive, backends.budget, drivers(backends, "auto")
    timed, selective = options.time_limit is not None, bool(options.max_points or gap.target)
    sweeps = selection.driver(backends.problem, backends.first) == "bnb"
    # A sweep often has the whole front before the cover has its first thousand points.
    # So the two race, and if the driver wins, the points are picked from its front.
    has_few = len(archive.limit) <= _MOST_OBJECTIVES_FOR_A_RACE
    racing = selective and sweeps and has_few and not timed and not solvers.is_remote
    first_seconds = budget.solve_seconds + FIRST_SECONDS

    def share() -> float:
        is_early = len(archive.points) < _FIRST_POINTS and not budget.is_past(first_seconds)
        if (selective and not racing) or (is_early and (racing or timed)):
            return 1
        if solvers.is_remote:  # its single calls would leave a whole cluster waiting
            return 0
        if racing:
            return 1 / 2
        # Its empty boxes bound the front where planes cannot.
        if budget.is_past(FIRST_SECONDS) or (options.candidate_gap and plans.finding):
            proving = 1 - plans.spent(plans.activity) / plans.spent()
            return proving * _SHARE_OF_TIME * (2 if (gap.value or 1) > _FAIR_GAP else 1)
        if front.work <= _LEAD:
            return 0
        has_many = sum(solvers.calls) >= (_MANY_SWEEPS if sweeps else _MANY_CALLS)
        return _SMALL_SHARE * (1 - (_LEAD if has_many else _LEAD_WITH_FEW_CALLS) / front.work)

    inquiry = early_cover(backends, gap, is_slow=lambda: cover.work > FIRST_TURN)
    cover: Activity = answering("the early cover", inquiry, backends, share=share, follows=front)
    held: dict[Vector, Solution] = {}
    cheap = proofs(plans, backends)
    sides = [*cheap, plans.beside(front, cover, *cheap), cover]
    for activity, step in schedule(front, sides, budget=budget, threads=backends.threads):
        if racing and activity is front:
            held.update((found.point, found) for found in step.found)
        elif step.found:
            yield list(step.found)
    for found in farthest_first(list(archive.new(held.values())), archive, gap, budget):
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
