"""The search for candidates as a task: it keeps every worker busy with the move that is due."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import compress, count
from math import inf, sqrt
from typing import Any

import numpy as np

from paretosat.backends.finding import Effort
from paretosat.finders.finder import Finder
from paretosat.finders.job import BACKEND_OF, COMPILED, Job, Move, Report
from paretosat.lowering.problem import Problem, Vector
from paretosat.search.plans.aims import Aim, Aims
from paretosat.search.plans.gap import exact_array, measured
from paretosat.search.plans.jobs import job_for
from paretosat.search.plans.knowledge import Knowledge
from paretosat.search.plans.moves import PLANE, WHOLE, Account, Moves, suits
from paretosat.search.plans.planes import Planes
from paretosat.search.plans.pool import Pool
from paretosat.search.scheduler import Step, Steps
from paretosat.workers.memory import release_memory
from paretosat.workers.solvers import Solvers

# The most of the work that goes to floors: they find plans too, and with reals are the best move.
_SHARE_OF_FLOORS, _SHARE_OF_FLOORS_WITH_REALS = 0.3, 0.4
# Finding the deepest corners only aims the calls, so it is rough and gets little.
_SHARE_OF_MEASURING, _STEPS_OF_MEASURING = 0.04, 150
# Floors wait for the first plans, but no longer than this: some models have no easy one.
_WORK_BEFORE_FLOORS = 1.0
# The dive that follows a plane is like any other. A search for a floor must get past its root.
_WORK_OF_A_DIVE, _FREED_IN_A_DIVE, _WORK_OF_A_SEARCH = 0.1, 100, 0.4
# A long run has made the easy gains, so its calls grow with the root of its work past this.
_WORK_OF_A_SHORT_RUN = 8.0
# Releasing memory takes about a hundredth of this.
_WORK_BETWEEN_RELEASES = 5.0
# Where a weight is 0, a solution is absurd if it lies so many ranges out.
_ABSURD = 3
# So many of the archive's solutions are read at a time, as the drivers may find millions.
_MOST_READ = 256
# In the meter's units: aiming and judging a call; reading a point; an entry of a check; a step.
_WORK_OF_A_CALL, _WORK_OF_A_POINT, _WORK_OF_A_CHECK, _WORK_OF_A_STEP = 2e-3, 1e-4, 1e-7, 4e-4

_Asked = tuple[Job, Account | None]
"""A job for a floor has no account."""


class Finding:
    def __init__(
        self,
        knowledge: Knowledge,
        pool: Pool,
        solvers: Solvers,
        backend: object,
        room: Callable[[], float],
        goals: Sequence[Vector],
    ) -> None:
        """`room` gives the work that it may still do. `backend` is what the user named."""
        self.aims, self.work = Aims(pool), 0.0
        self.gains = [(0.0, 0.0)]
        """The hypervolume that it had added, after each amount of work."""
        self.is_idle = False
        """Whether no move can be made, until the drivers give a start or a kernel is compiled."""
        self._knowledge, self._pool, self._goals = knowledge, pool, goals
        self._budget, self._room, self._seeds = solvers.budget, room, count()
        is_suited = partial(suits, knowledge.problem, backend, bool(goals))
        self.moves = Moves(is_suited)
        self._planes = Planes(pool, knowledge, goals) if is_suited(PLANE) else None
        dispatcher = partial(solvers.finders, knowledge.problem)
        self._dispatcher = dispatcher(partial(_load_finder, knowledge.limit))
        self._kernels = {name: dispatcher(partial(_load_kernels, name)) for name in COMPILED}
        self._work_of_floors = self._work_of_measuring = 0.0
        self._has_reals = not isinstance(knowledge.problem, Problem)
        self._is_timed = solvers.budget.time_limit is not None

    @property
    def has_planes(self) -> bool:
        return self._planes is not None

    def steps(self) -> Steps:
        dispatcher = self._dispatcher
        dispatcher.prepare()
        before, counted = self.work, dispatcher.work
        try:
            while self.moves.accounts:
                for outcome in dispatcher.outcomes(self._take, _report, cuts=False, batched=False):
                    if outcome and isinstance(report := outcome[1], Report):
                        work, counted = dispatcher.work - counted, dispatcher.work
                        self._record(*outcome[0], report, work)
                    work, before = self.work - before, self.work
                    yield Step(work, 0, busy=dispatcher.awaited)
                yield Step(0, 0)
        finally:
            self.moves.log()

    @property
    def _growth(self) -> float:
        return max(1, sqrt(self.work / _WORK_OF_A_SHORT_RUN))

    def _take(self) -> _Asked | None:
        if self._room() <= 0:
            return None
        self._catch_up()
        if job := self._job_for_a_floor():
            return job, None
        able = self._able()
        self.is_idle = not able
        if not able:
            return None
        account = self.moves.due(able, is_opening=self.aims.is_opening)
        work = max(account.work_of_a_call * self._growth, self._dispatcher.worthwhile)
        account.credit -= work  # until it answers, so that other workers get other moves
        aim = self.aims.next(account.move, goes_far=not account.move.has_start)
        return self._job(account.move, aim, round(account.size), work), account

    def _catch_up(self) -> None:
        knowledge, pool = self._knowledge, self._pool
        if points := knowledge.unread(_MOST_READ):
            is_wanted = pool.would_gain(np.array(points, float))
            pool.add(knowledge.plans(list(compress(points, is_wanted))))
            self.work += _WORK_OF_A_POINT * len(points)
        is_due = self._work_of_measuring <= _SHARE_OF_MEASURING * self.work
        if is_due and pool.goal is None and not self.aims.is_opening:
            table = exact_array([plan.point for plan in pool.plans], len(pool.ranges))
            steps = round(_STEPS_OF_MEASURING * self._growth)
            self.aims.deepest = measured(table, knowledge, steps).corners
            work = _WORK_OF_A_CALL + _WORK_OF_A_STEP * min(steps, len(table))
            self.work += work
            self._work_of_measuring += work

    def _able(self) -> list[Account]:
        accounts = self.moves.accounts.values()
        able = [each for each in accounts if self._pool.plans or not each.move.has_start]
        for name, kernels in self._kernels.items():
            others = [each for each in able if BACKEND_OF[each.move.method] != name]
            # Under a time limit, the other moves go on while a kernel compiles.
            if len(others) < len(able) and not kernels.prepare(wait=not self._is_timed):
                able = others
        return able

    def _job_for_a_floor(self) -> Job | None:
        """With reals, HiGHS may prove. So once planes do no more, it searches the whole model."""
        share = _SHARE_OF_FLOORS_WITH_REALS if self._has_reals else _SHARE_OF_FLOORS
        is_early = self.aims.is_opening and self.work < _WORK_BEFORE_FLOORS
        if self._planes is None or is_early or self._work_of_floors > share * self.work:
            return None
        move, work, weights = PLANE, _WORK_OF_A_DIVE, self._planes.next(self.aims.deepest)
        if weights is None and self._has_reals:
            move, work = WHOLE, _WORK_OF_A_SEARCH * sqrt(1 + self.work)
            weights = self._goals[0] if self._goals else self.aims.for_the_gap()
        if weights is None:
            return None
        aim = Aim(weights, np.full(len(weights), inf), np.empty(0, np.int64))
        return self._job(move, aim, _FREED_IN_A_DIVE, work)

    def _job(self, move: Move, aim: Aim, size: int, work: float) -> Job:
        effort = Effort(work, self._is_timed, next(self._seeds))
        return job_for(move, aim, size, effort, self._pool, self._knowledge)

    def _record(self, job: Job, account: Account | None, report: Report, work: float) -> None:
        began = self._budget.solve_seconds
        checks, gain = self._keep(job, report)
        work += _WORK_OF_A_CHECK * self._knowledge.entries * checks
        if self._is_timed:
            work = report.seconds + self._budget.solve_seconds - began
        work += _WORK_OF_A_CALL
        if (self.work + work) // _WORK_BETWEEN_RELEASES > self.work // _WORK_BETWEEN_RELEASES:
            release_memory()
        self.work += work
        if gain:
            self.gains.append((self.work, self.gains[-1][1] + gain))
        if report.lacks_matrix:
            self._planes = None
            self.moves.keep_only("cpsat", "enumerate")
        elif account:
            account.credit += job.effort.work
            self.moves.record(account, report, work, gain, self._able())
        elif self._planes:
            self._planes.record(job.weights, report)
            self._work_of_floors += work
            self._planes = None if report.is_refused else self._planes

    def _keep(self, job: Job, report: Report) -> tuple[int, float]:
        """Gives how many solutions it checked, and what they gained."""
        knowledge, pool = self._knowledge, self._pool
        has_no_zero = all(report.floor.weights if report.floor else job.weights)
        if report.vertex is not None and has_no_zero:
            pool.add_landmark(report.vertex)
        decisions, points = report.decisions, np.array(report.points)
        if len(points):
            is_near = (pool.shares(points) < _ABSURD).all(axis=1)
            is_sensible = is_near | (has_no_zero or bool(self._goals))
            decisions = list(compress(decisions, pool.are_new(points) & is_sensible))
        gain = pool.add(knowledge.checked(decisions))
        # A floor in floats that a plan lies under is wrong.
        if (floor := report.floor) and not (
            self._has_reals and pool.is_under(floor.weights, floor.level)
        ):
            knowledge.floors.append(floor)
        return len(decisions), gain


def _report(finder: Finder, asked: _Asked) -> Report:
    return finder.report(asked[0])


def _load_finder(limit: Any) -> Callable[[Any], Finder]:
    return partial(Finder, limit=limit)


def _load_kernels(name: str) -> Any:
    from paretosat.finders.sweep import warm  # late, since it imports Numba

    return warm(name)
