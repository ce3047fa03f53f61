"""Which activities a run of a discrete model schedules, by its options."""

from collections.abc import Iterator
from itertools import chain

from paretosat.archive import Archive
from paretosat.errors import LOG
from paretosat.lowering.lower import Lowered
from paretosat.lowering.problem import Solution
from paretosat.search import selection
from paretosat.search.anytime import anytime
from paretosat.search.backends import Backends, ranking
from paretosat.search.best import best, goals_of
from paretosat.search.drivers import ONE_CALL_AT_A_TIME, drivers
from paretosat.search.gap import Gap
from paretosat.search.inquiry import answering
from paretosat.search.options import Options
from paretosat.search.plans.plans import Plans
from paretosat.search.scheduler import schedule
from paretosat.search.separable.driver import separable
from paretosat.search.separable.parts import parts_of
from paretosat.workers.budget import Budget
from paretosat.workers.solvers import Solvers


class Strategy:
    def __init__(self, lowered: Lowered, options: Options, budget: Budget) -> None:
        self._problem, self._options = lowered.problem, options
        self.goals = goals_of(options.weights, options.order, lowered.scales)
        self._offers = ranking(self._problem, options.algorithm, options.backend, budget)
        self._first = next(iter(self._offers))
        is_free = options.algorithm == options.backend == "auto" and not self.goals
        parts = parts_of(self._problem, budget.poll) if is_free and not self._first.easy else []
        self._parts = [(part, ranking(part.problem, "auto", "auto", budget)) for part in parts]

    @property
    def algorithm(self) -> str:
        if self._parts or self.goals:
            return "separable" if self._parts else "best"
        asked = self._options.algorithm
        return selection.driver(self._problem, self._first) if asked == "auto" else asked

    @property
    def backend(self) -> str:
        """The first choice, or that for each part."""
        firsts = [next(iter(offers)) for _, offers in self._parts] or [self._first]
        return "+".join(sorted({offer.name for offer in firsts}))

    def backends(self, solvers: Solvers, archive: Archive) -> Backends:
        if solvers.is_remote and self.algorithm in ONE_CALL_AT_A_TIME:
            LOG.warning(
                "%s makes one call at a time, so it uses one worker of the cluster; box uses all",
                self.algorithm,
            )
        return Backends(self._problem, self._offers, solvers, archive)

    def batches(
        self, backends: Backends, solvers: Solvers, gap: Gap, plans: Plans
    ) -> Iterator[list[Solution]]:
        """A solution for each new point. The caller archives a batch before it asks for more."""
        options, archive = self._options, backends.archive
        if self._parts:
            is_limited = options.time_limit is not None or options.max_points is not None
            found = separable(self._problem, archive, self._parts, solvers, gap, plans, is_limited)
            return ([each] for each in found)
        if self.goals:
            activity = answering("the best point", best(archive, self.goals), backends)
        elif options.algorithm == "auto":
            return anytime(backends, solvers, gap, plans, options)
        else:
            activity = drivers(backends, options.algorithm)
        # An algorithm that the user names runs alone, unless candidates are asked for.
        sides = [plans.beside(activity)] if self.goals or options.candidate_gap else []
        steps = schedule(activity, sides, budget=backends.budget, threads=backends.threads)
        batches = (list(step.found) for _, step in steps if step.found)
        if gap.target:
            return ([each] for each in _until_gap(chain.from_iterable(batches), gap))
        return batches


def _until_gap(solutions: Iterator[Solution], gap: Gap) -> Iterator[Solution]:
    gap.include_swept()
    due = 0
    for count, found in enumerate(solutions):
        yield found
        if count >= due:
            gap.narrow(gap.measure())
            due = count + count // 50  # measuring is slow, so a run may go on for 2% more points
