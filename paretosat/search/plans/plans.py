"""A run's candidates: the activity that finds them, when it has the turn, and when they suffice."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from paretosat.finders.job import BACKEND_OF
from paretosat.geometry.depths import FAR
from paretosat.lazy import lazy
from paretosat.lowering.problem import Problem
from paretosat.result import MANY_VALUES
from paretosat.search.options import Options
from paretosat.search.plans.knowledge import Knowledge, Plan, Values
from paretosat.search.plans.pool import Pool
from paretosat.search.plans.shares import MOST, Stage, is_gaining
from paretosat.search.plans.standing import GapOfPoints, Selection, Standing, most_candidates
from paretosat.search.scheduler import Activity, Task
from paretosat.workers.memory import MemoryGuard, release_memory
from paretosat.workers.solvers import Solvers

if TYPE_CHECKING:
    from paretosat.search.plans.finding import Finding

# Showing candidates and measuring their gap for longer than this would hold up a stop.
_SECONDS_TO_SHOW, _SECONDS_TO_MEASURE, MOST_STEPS = 0.4, 0.25, 20_000
# For a gap that is a target, steps are counted instead, and take a few percent of the work.
_FEWEST_STEPS, _STEPS_BY_UNIT = 100, 30
# In units of work: importing the finders; and by entry, setting them up.
_WORK_OF_SET_UP, _WORK_BY_ENTRY = 0.1, 5e-6
# The share is judged anew, and a gap that is a target measured, once the run has grown by these.
_GROWTH, _GROWTH_BETWEEN_GAPS = 1.05, 1.15
_LEAST_GROWTH, _LEAST_BETWEEN_GAPS = 0.02, 0.2
# So many plans show how much of the front is proven, to about a tenth.
_SAMPLE = 50
# Work is only roughly seconds, so the clock ends a call a little later than its count would.
_OVERRUN = 1.2
# In an order, each objective outweighs the next so many times, until floats can tell no more.
_PRECEDENCE, _MOST_RANKS = 1e4, 3


class Plans:
    def __init__(
        self,
        knowledge: Knowledge,
        options: Options,
        solvers: Solvers,
        goals: Sequence[Values],
        gap_of_points: GapOfPoints,
    ) -> None:
        """`goals` are weights, if only the best point is sought."""
        self.knowledge, self._options, self._solvers = knowledge, options, solvers
        self._budget, self._goals, self._gap_of_points = solvers.budget, goals, gap_of_points
        self.finding: Finding | None = None
        self._others: Sequence[Activity] = ()
        self._rate = self._earned = self._counted = self._judging_due = self._gap_due = 0.0
        self._patience = inf
        self._memory = MemoryGuard(solvers) if self._budget.time_limit is not None else None
        self._reached: tuple[int, Standing] | None = None
        """What met the user's gap, with the number of points then."""
        task = Task("finders", lambda _: self._started().steps())
        self.activity = Activity("the candidates", [task], self._budget, share=self.share)

    def beside(self, *others: Activity) -> Activity:
        """The finders' activity, as a side of these. Their calls are cut short for its sake."""
        self._others = others
        for each in others:
            each.patience = self._patience_now
        return self.activity

    @lazy
    def pool(self) -> Pool:
        spans, goal = self.knowledge.spans, None
        if self._goals:
            ranks = [*np.array(self._goals[:_MOST_RANKS], float), 1 / spans]
            goal = np.sum([w / (w @ spans) / _PRECEDENCE**at for at, w in enumerate(ranks)], axis=0)
        return Pool(spans, most_candidates(self.knowledge), goal)

    def own(self) -> dict[Values, Plan]:
        """What the finders have found, and the archive lacks."""
        return {plan.point: plan for plan in self.pool.plans if plan.is_own} if self.finding else {}

    def selection(self) -> Selection:
        return Selection(self.knowledge, self.own(), self._goals, self._gap_of_points)

    def standing(self) -> Standing:
        if self.finding and self._budget.reason and self.knowledge.problem.decisions > MANY_VALUES:
            release_memory()  # that of the solvers, before the candidates take as much
        selection = self.selection()
        if self._reached is None:
            return selection.standing(_SECONDS_TO_SHOW, MOST_STEPS, _SECONDS_TO_MEASURE)
        if self._reached[0] == len(selection.proven):
            return self._reached[1]
        return selection.standing(inf, MOST_STEPS, inf)

    def spent(self, activity: Activity | None = None) -> float:
        """By an activity, or by the whole run: seconds under a time limit, and else work."""
        if self._budget.time_limit is not None:
            return activity.seconds if activity else self._budget.solve_seconds
        activities = [activity] if activity else [self.activity, *self._others]
        return sum([each.work for each in activities])

    def share(self) -> float:
        """The finders earn work at their present rate, and go first while any of it is left.

        So their share is all or nothing.
        """
        if (spent := self.spent()) >= self._judging_due:
            self._judging_due = _GROWTH * spent + _LEAST_GROWTH
            self._judge(spent)
        if self._memory and self.finding:
            self._memory.check()
        if self._options.candidate_gap and spent > self._gap_due:
            self._gap_due = _GROWTH_BETWEEN_GAPS * spent + _LEAST_BETWEEN_GAPS
            self._stop_within(self._options.candidate_gap)
        if self.finding and self.finding.is_idle:
            self.finding.is_idle, self._earned = False, self.spent(self.activity)
            self._counted = spent
        if not self._rate:
            self._counted = spent
            return 0
        self._earned += self._rate * (spent - self._counted)
        self._counted = spent
        if self.finding or self._rate == MOST:
            return float(self.room() > 0)
        return float(self.room() > _WORK_OF_SET_UP + _WORK_BY_ENTRY * self.knowledge.entries)

    def room(self) -> float:
        """The work that the finders have earned and not yet done."""
        return self._earned - self.spent(self.activity)

    def _patience_now(self) -> float:
        if self.activity.is_done:
            self._patience = self._budget.longest_call = inf
        return self._patience

    def _started(self) -> "Finding":
        from paretosat.search.plans.finding import Finding  # late, as a short run needs none

        if self.finding is None:
            backend, goals = self._options.backend, self._goals[:1]
            self.finding = Finding(
                self.knowledge, self.pool, self._solvers, backend, self.room, goals
            )
        return self.finding

    def _judge(self, spent: float) -> None:
        finding, budget, to_finish = self.finding, self._budget, inf
        if not self._can_find():
            self._rate, self._patience, budget.longest_call = 0, inf, inf
            return
        if finding and not finding.aims.is_opening and (left := self._left_for_each_point()) < inf:
            to_finish = (spent - self.spent(self.activity)) * left
        stage = Stage(
            spent=spent,
            left=inf if budget.time_limit is None else float(budget.time_limit) - budget.seconds,
            seeks_gap=bool(self._options.candidate_gap),
            # The search for the best point may be one call, which says nothing until it ends.
            has_answers=bool(self._goals) or any(self._solvers.calls),
            to_finish=to_finish,
            is_gaining=finding is None or is_gaining(finding.gains, finding.work),
        )
        self._rate, self._patience = stage.share, stage.patience
        if budget.time_limit is not None:
            budget.longest_call = _OVERRUN * stage.patience

    def _left_for_each_point(self) -> float:
        """About how many points are missing, for each that is proven."""
        knowledge, pool = self.knowledge, self.pool
        sample = pool.sample(_SAMPLE)
        if not (settled := sum([knowledge.is_settled(plan.point) for plan in sample])):
            return inf
        by_spread = len(sample) / settled - 1
        if not isinstance(knowledge.problem, Problem):
            return by_spread
        # A few points can be a fair spread of a vast front. Each candidate stands for one more.
        unproven = pool.thinned + sum([not knowledge.is_settled(at) for at in self.own()])
        return max(by_spread, unproven / len(knowledge.proven()))

    def _can_find(self) -> bool:
        problem = self.knowledge.problem
        has_moves = self._options.backend in ("auto", *BACKEND_OF.values())
        # With no integers, a weighted sum is a point, and the drivers find those as quickly.
        is_hard = isinstance(problem, Problem) or bool(problem.integer.any())
        return has_moves and is_hard and self.knowledge.spans.max() < FAR

    def _stop_within(self, target: Fraction) -> None:
        selection, steps = self.selection(), _FEWEST_STEPS + int(_STEPS_BY_UNIT * self._gap_due)
        gap, _ = selection.gap(steps)
        if gap is not None and gap <= float(target):
            standing = selection.standing(inf, steps, inf)
            if standing.gap is not None and standing.gap <= float(target):
                self._reached = len(selection.proven), standing
                self._budget.stop("gap")
                self._budget.poll()
