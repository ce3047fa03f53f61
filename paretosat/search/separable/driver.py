"""The front of a problem from those of its parts. A sum is proven only when all are known."""

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from operator import add, sub

from paretosat.archive import Archive
from paretosat.backends.offer import Offer
from paretosat.geometry.dominance import within
from paretosat.lowering.problem import Problem, Solution, Vector
from paretosat.search.anytime import farthest_first
from paretosat.search.backends import Backends
from paretosat.search.best import best
from paretosat.search.drivers import drivers
from paretosat.search.gap import Gap
from paretosat.search.inquiry import answering
from paretosat.search.plans.plans import Plans
from paretosat.search.scheduler import FIRST_SECONDS, Activity, Step, Steps, Task, schedule
from paretosat.search.separable.parts import Part
from paretosat.search.separable.sums import undominated_sums
from paretosat.workers.solvers import Solvers

# Under a limit, parts that take more work than this share it with the weighted sums.
_PATIENCE = 0.5
# A solver's meter leaves out its set-up, which is most of what a small part costs.
_WORK_OF_A_SET_UP = 0.005

Parts = Sequence[tuple[Part, Iterable[Offer]]]


def separable(
    problem: Problem,
    archive: Archive,
    parts: Parts,
    solvers: Solvers,
    gap: Gap,
    plans: Plans,
    is_limited: bool,
) -> Iterator[Solution]:
    budget, front, has_sum = solvers.budget, list[Solution](), False

    def share() -> float:
        if not has_sum:
            return 1
        return 1 / 2 if whole.work + sums.work > _PATIENCE or budget.is_past(FIRST_SECONDS) else 0

    adding = Task("all parts", lambda _: _whole(problem, archive.limit, parts, solvers, front))
    weighing = Task("all parts", lambda _: _supported(problem, parts, solvers))
    whole = Activity("the sum of the fronts", [adding], budget)
    sums = Activity("weighted sums", [weighing], budget, share=share)
    sides = [plans.beside(whole, sums), *[sums] * is_limited]
    for _, step in schedule(whole, sides, budget=budget):
        for found in step.found:
            has_sum = True
            if not archive.has_point(found.point) and within(found.point, archive.limit):
                yield found
    rest = list(archive.new(front))
    yield from farthest_first(rest, archive, gap, budget) if is_limited or gap.target else rest


def _whole(
    problem: Problem, limit: Vector, parts: Parts, solvers: Solvers, front: list[Solution]
) -> Steps:
    """Fills in the front."""
    slack, budget = tuple(map(sub, limit, problem.lowest)), solvers.budget
    fronts: list[list[Solution]] = []
    for part, offers in parts:
        lowest = part.problem.lowest
        own = Archive(lowest, tuple(map(min, part.problem.highest, map(add, lowest, slack))))
        backends = Backends(part.problem, offers, solvers, own)
        fronts.append([])
        yield from _solved(drivers(backends, "auto"), backends, fronts[-1])
        if not fronts[-1]:
            return
    points = [[found.point for found in each] for each in fronts]
    for picks in (yield from undominated_sums(points, limit, budget)):
        budget.poll()
        front.append(_joined(problem, parts, map(list.__getitem__, fronts, picks)))


def _supported(problem: Problem, parts: Parts, solvers: Solvers) -> Steps:
    """Under positive weights, the sum of the parts' best points is on the front."""
    spans = [max(1, each) for each in map(sub, problem.highest, problem.lowest)]
    scatter, seen, tries = random.Random(0), set[Vector](), 0
    while tries < 2 * len(seen) + 4:
        shares = [round(30 * scatter.expovariate(1)) if tries else 30 for _ in spans]
        weights = tuple(
            1 + share * max(spans) // span for share, span in zip(shares, spans, strict=True)
        )
        bests: list[Solution] = []
        for number, (part, offers) in enumerate(parts):
            own = Archive(part.problem.lowest, part.problem.highest)
            backends = Backends(part.problem, offers, solvers, own)
            activity = answering("a weighted sum", best(own, [weights]), backends)
            yield from _solved(activity, backends, bests)
            if len(bests) == number:
                return
        found = _joined(problem, parts, bests)
        seen.add(found.point)
        tries += 1
        yield Step(0, 1, [found])


def _solved(activity: Activity, backends: Backends, found: list[Solution]) -> Steps:
    """Runs an activity on one part, adds what that finds, and frees the part's solvers."""
    with closing(backends):
        for _, step in schedule(activity, budget=backends.budget, threads=backends.threads):
            for each in step.found:
                backends.archive.add_point(each)
            found += step.found
            yield Step(step.work, 0)
    yield Step(_WORK_OF_A_SET_UP, 0)


def _joined(problem: Problem, parts: Parts, solutions: Iterable[Solution]) -> Solution:
    values, points = [0] * problem.decisions, []
    for (part, _), found in zip(parts, solutions, strict=True):
        points.append(found.point)
        for variable, value in zip(part.decisions, found.values, strict=True):
            values[variable] = value
    return Solution(tuple(map(sum, zip(*points, strict=True))), tuple(values))
