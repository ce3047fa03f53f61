"""A run's candidates and their gap: the activities that find them, and those that are given."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import compress
from math import inf
from time import perf_counter
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from paretosat.finders.job import BACKEND_OF
from paretosat.geometry.depths import FAR, Floor
from paretosat.geometry.dominance import undominated
from paretosat.geometry.spread import evenly, spread
from paretosat.lazy import lazy
from paretosat.lowering.milp.program import Array
from paretosat.lowering.problem import Problem
from paretosat.result import Bound, Point
from paretosat.search.options import Options
from paretosat.search.plans.gap import exact_array, measured, rounded_up
from paretosat.search.plans.knowledge import Knowledge, Plan, Values
from paretosat.search.plans.pool import Pool
from paretosat.search.plans.shares import Stage, is_gaining
from paretosat.search.scheduler import Activity, Task
from paretosat.workers.solvers import Solvers

if TYPE_CHECKING:
    from paretosat.search.plans.finding import Finding

MOST_CANDIDATES, MOST_VALUES, FEWEST_KEPT = 5_000, 4_000_000, 50
"""More candidates, or more values in all, would be slow to write and to hold in memory."""
# Showing candidates and measuring their gap for longer than this would hold up a stop.
_SECONDS_TO_SHOW, _SECONDS_TO_MEASURE = 0.6, 0.25
# For a gap that is a target, steps are counted instead, and take a few percent of the work.
_FEWEST_STEPS, _STEPS_BY_UNIT = 100, 30
# In units of work: importing the finders; and by entry, setting them up.
_WORK_OF_SET_UP, _WORK_BY_ENTRY = 0.1, 5e-6
# The share is judged anew, and a gap that is a target measured, once the run has grown by these.
_GROWTH, _GROWTH_BETWEEN_GAPS = 1.05, 1.15
_SAMPLE = 50
# Work is only roughly seconds, so the clock ends a call a little later than its count would.
_OVERRUN = 1.2


class Standing(NamedTuple):
    candidates: tuple[Point, ...] = ()
    gap: float | None = None
    margins: tuple[Any, ...] | None = None
    bounds: tuple[Bound, ...] = ()


class Plans:
    def __init__(
        self,
        knowledge: Knowledge,
        options: Options,
        solvers: Solvers,
        goals: Sequence[Values],
        gap_of_points: Callable[[], tuple[float, Values] | None],
    ) -> None:
        """`goals` are weights, if only the best point is sought.

        `gap_of_points` gives a gap that is proven of the points alone, and its ranges.
        """
        self.knowledge, self._options, self._solvers = knowledge, options, solvers
        self._budget, self._goals, self._gap_of_points = solvers.budget, goals, gap_of_points
        fitting = MOST_VALUES // max(1, knowledge.problem.decisions)
        self._most = max(FEWEST_KEPT, min(MOST_CANDIDATES, fitting))
        self.finding: Finding | None = None
        self.rate = self._allowed = self._counted = self._judged = 0.0
        """The first is the finders' present share."""
        self._reached: tuple[int, Standing] | None = None
        """What met the user's gap, with the number of points then."""
        self._gap_due = 0.0
        self._others: Sequence[Activity] = ()
        task = Task("finders", lambda _: self._started().steps())
        self.activity = Activity("the candidates", [task], self._budget, share=self._share)

    def beside(self, *others: Activity) -> Activity:
        """The finders' activity, as a side of these."""
        self._others = others
        for each in others:
            each.patience = self._patience
        return self.activity

    @lazy
    def pool(self) -> Pool:
        spans, goal = self.knowledge.spans, None
        if self._goals:
            # In an order, each objective far outweighs the next.
            steps = [np.array(each, float) for each in self._goals]
            goal = np.sum(
                [each / (each @ spans) / 1e4**at for at, each in enumerate(steps[:3])], axis=0
            )
            goal = goal + 1e-6 * (goal @ spans) / spans
        return Pool(spans, self._most, goal)

    def spent(self, activity: Activity | None = None) -> float:
        """By an activity, or by the whole run: seconds under a time limit, and else work."""
        if self._budget.time_limit is not None:
            return activity.seconds if activity else self._budget.solve_seconds
        return (
            activity.work
            if activity
            else sum([each.work for each in (self.activity, *self._others)])
        )

    def standing(self, *, is_whole: bool = False) -> Standing:
        """The candidates of this moment, and the gap of those that there was time to show."""
        proven, chosen = self._chosen()
        if self._reached and self._reached[0] == len(proven):
            return self._reached[1]
        is_whole = is_whole or bool(self._reached)
        deadline, shown = perf_counter() + (inf if is_whole else _SECONDS_TO_SHOW), {}
        batch = max(1, min(256, 50_000 // max(1, self.knowledge.entries)))
        own = self.own()
        for first in range(0, len(chosen), batch):
            points = chosen[first : first + batch]
            shown.update(self._shown(points, own))
            if shown and perf_counter() > deadline:
                break
        if not shown.keys() <= set(chosen):
            shown = {point: shown[point] for point in self._undominated(list(shown))[1]}
        gap, margins = self._gap(proven, list(shown), inf if is_whole else _SECONDS_TO_MEASURE)
        floors = self._floor_of_goal() if self._goals else self.knowledge.floors
        candidates = tuple([shown[point] for point in sorted(shown)])
        return Standing(candidates, gap, margins, tuple(map(self.knowledge.bound, floors)))

    def outline(self, seconds: float) -> tuple[int, float | None, tuple[Any, ...] | None]:
        """How many candidates there are, and their gap. It changes nothing, so runs repeat."""
        proven, chosen = self._chosen()
        return len(chosen), *self._gap(proven, chosen, seconds)

    def _started(self) -> "Finding":
        from paretosat.search.plans.finding import Finding  # late, as a short run needs none

        if self.finding is None:
            backend = self._options.backend
            self.finding = Finding(
                self.knowledge, self.pool, self._solvers, backend, self._room, self._goals[:1]
            )
        return self.finding

    def _share(self) -> float:
        """They earn work at their present rate, and go first while any of it is left."""
        spent = self.spent()
        if spent >= self._judged:
            self._judged = _GROWTH * spent + 0.02
            self._stage = self._judged_stage(spent)
            self.rate = self._stage.share if self._can_find else 0
            if self._budget.time_limit is not None:
                self._budget.longest_call = _OVERRUN * self._patience()
        if self._options.candidate_gap and spent > self._gap_due:
            self._gap_due = _GROWTH_BETWEEN_GAPS * spent + 0.2
            self._stop_within(self._options.candidate_gap)
        self._allowed += self.rate * (spent - self._counted)
        self._counted = spent
        set_up = _WORK_OF_SET_UP + _WORK_BY_ENTRY * self.knowledge.entries if self.rate else inf
        return self._room() > (0 if self.finding or self.rate > 0.5 else set_up)

    def _room(self) -> float:
        return self._allowed - self.spent(self.activity)

    def _judged_stage(self, spent: float) -> Stage:
        finding, budget, to_finish = self.finding, self._budget, inf
        if finding and not finding.aims.is_opening:
            # About as many of the front's points are proven as of these.
            sample = self.pool.sample(_SAMPLE)
            if settled := sum([self.knowledge.is_settled(plan.point) for plan in sample]):
                to_finish = (spent - self.spent(self.activity)) * (len(sample) / settled - 1)
        return Stage(
            spent=spent,
            left=inf if budget.time_limit is None else float(budget.time_limit) - budget.seconds,
            seeks_gap=bool(self._options.candidate_gap),
            has_proven=bool(self._solvers.backends),
            to_finish=to_finish,
            is_gaining=finding is None or is_gaining(finding.gains, finding.work),
        )

    def _patience(self) -> float:
        return self._stage.patience if self._can_find else inf

    @property
    def _can_find(self) -> bool:
        has_moves = self._options.backend in ("auto", *BACKEND_OF.values())
        problem = self.knowledge.problem
        # With no integers, a weighted sum is a point, and the drivers find those as quickly.
        is_hard = isinstance(problem, Problem) or bool(problem.integer.any())
        return (
            has_moves and is_hard and not self.activity.is_done and self.knowledge.spans.max() < FAR
        )

    def _stop_within(self, target: Fraction) -> None:
        proven, chosen = self._chosen()
        gap, _ = self._gap(proven, chosen, inf)
        if gap is not None and gap <= float(target):
            standing = self.standing(is_whole=True)
            if standing.gap is not None and standing.gap <= float(target):
                self._reached = len(proven), standing
                self._budget.stop("gap")
                self._budget.poll()

    def own(self) -> dict[Values, Plan]:
        """What the finders have found, and the archive lacks."""
        return {plan.point: plan for plan in self.pool.plans if plan.is_own} if self.finding else {}

    def _chosen(self) -> tuple[Array, list[Values]]:
        """The proven points, and the candidates in an order in which any first few are a spread."""
        proven, kept = self._undominated(list({*self.knowledge.seen(), *self.own()}))
        if self._goals:
            ranked = sorted(
                kept, key=lambda at: [sum(np.array(at, object) * goal) for goal in self._goals]
            )
            return proven, ranked[: int(not len(proven))]
        if len(kept) <= self._most:
            return proven, [kept[at] for at in evenly(len(kept))]
        rest = exact_array(kept, proven.shape[1])
        shares = (rest - rest.min(axis=0)) / np.maximum(np.ptp(rest, axis=0), 1e-300)
        return proven, [kept[at] for at in spread(shares.astype(float), self._most)]

    def _undominated(self, seen: list[Values]) -> tuple[Array, list[Values]]:
        """The proven points, and in order those of these that add to them."""
        knowledge = self.knowledge
        table = exact_array([*knowledge.proven(), *seen], len(knowledge.limit))
        count = len(table) - len(seen)
        kept = compress(seen, undominated(table)[count:]) if seen else ()
        return table[:count], sorted(at for at in kept if not knowledge.is_settled(at))

    def _shown(self, points: list[Values], own: dict[Values, Plan]) -> dict[Values, Point]:
        plans = [own[at] for at in points if at in own]
        plans += self.knowledge.plans([at for at in points if at not in own])
        pairs = zip(plans, self.knowledge.shown(plans), strict=True)
        return {plan.point: point for plan, point in pairs}

    def _gap(
        self, proven: Array, candidates: list[Values], seconds: float
    ) -> tuple[float | None, tuple[Any, ...] | None]:
        if self._goals or not (len(proven) or candidates):
            return None, None
        rest = exact_array(candidates, proven.shape[1])
        plans = np.vstack([each for each in (proven, rest) if len(each)])
        steps = _FEWEST_STEPS + int(_STEPS_BY_UNIT * self._gap_due)
        gap, ranges, _ = measured(
            plans, self.knowledge, steps if seconds == inf else len(plans), seconds
        )
        if known := self._gap_of_points():
            share = rounded_up(
                known[0] * max([a / b for a, b in zip(known[1], ranges, strict=True)])
            )
            gap = share if gap is None else min(gap, share)
        return gap, None if gap is None else self.knowledge.margins(gap, ranges)

    def _floor_of_goal(self) -> list[Floor]:
        """The highest of those on the first goal."""
        goal, own = np.array(self._goals[0], object), []
        for floor in self.knowledge.floors:
            weights = np.array(floor.weights, object)
            if (weights * goal.sum() == goal * weights.sum()).all():
                own.append(floor)
        return sorted(own, key=lambda floor: -Fraction(floor.level) / Fraction(sum(floor.weights)))[
            :1
        ]
