"""The search for candidates as a task: it keeps every worker busy with the move that is due."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import compress, count
from math import inf, sqrt
from typing import Any, NamedTuple

import numpy as np

from paretosat.backends.finding import Effort
from paretosat.errors import LOG
from paretosat.finders.finder import Finder
from paretosat.finders.job import BACKEND_OF, Job, Move, Report
from paretosat.lowering.mixed.problem import Floats
from paretosat.lowering.problem import Problem, Vector
from paretosat.model.collector import release_memory
from paretosat.search.plans.aims import Aim, Aims, whole
from paretosat.search.plans.gap import exact_array, measured
from paretosat.search.plans.knowledge import Knowledge
from paretosat.search.plans.moves import MOVES, Account, Moves
from paretosat.search.plans.planes import Planes
from paretosat.search.plans.pool import Pool
from paretosat.search.scheduler import Step, Steps
from paretosat.workers.solvers import Solvers

_PLANE, _WHOLE = (Move(method, "whole", has_start=False) for method in ("plane", "branch"))
_WORK_OF_A_DIVE, _FREED_IN_A_DIVE, _WORK_OF_A_SEARCH = 0.1, 100, 0.4
# The first are of the middle and the corners.
_MOST_LANDMARKS = 200
# With so few values, one step of an objective is more than a user would call near.
_FEW_VALUES = 50
_COMPILED = ("simplex", "enumerate")
# Releasing memory takes about a hundredth of this.
_WORK_BETWEEN_RELEASES = 8.0
# In ranges of the plans so far.
_ABSURD = 3
# Planes get at most the first share of the work, and finding the deepest corners the second.
_SHARE_OF_PLANES, _SHARE_OF_MEASURING = 0.2, 0.04
_STEPS_OF_MEASURING = 150
# So many of the archive's solutions are read at a time, and so many plans sent with a job.
_MOST_READ, _MOST_SENT = 256, 12
# A sweep looks among so many plans for each objective. Farther ones are out of its reach.
_WINDOW = 30
# A long run has made the easy gains, so its calls grow with the root of its work past this.
_WORK_OF_A_SHORT_RUN = 8.0
# In the meter's units: aiming and judging a call; an entry of a check; a step of measuring.
_WORK_OF_A_CALL, _WORK_OF_A_CHECK, _WORK_OF_A_STEP = 2e-3, 1e-7, 4e-4


class _Asked(NamedTuple):
    job: Job
    account: Account | None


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
        self.aims, self.work, self.gains = Aims(pool), 0.0, [(0.0, 0.0)]
        """The last is the hypervolume that it had added, after each amount of work."""
        self._knowledge, self._pool, self._budget, self._room = (
            knowledge,
            pool,
            solvers.budget,
            room,
        )
        problem = knowledge.problem
        self.moves = Moves([move for move in MOVES if _suits(move, knowledge, pool, backend)])
        self._planes = (
            Planes(pool, knowledge, goals) if _suits(_PLANE, knowledge, pool, backend) else None
        )
        self._dispatcher = solvers.finders(problem, partial(_load_finder, knowledge.limit))
        self._kernels = {
            name: solvers.finders(problem, partial(_load_kernels, name)) for name in _COMPILED
        }
        self._seeds, self._goals = count(), goals
        self._share_of_bounds = _SHARE_OF_PLANES * (1 if isinstance(problem, Problem) else 2)
        self._work_of_planes = self._work_of_measuring = 0.0
        self._is_timed = solvers.budget.time_limit is not None

    @property
    def has_planes(self) -> bool:
        return self._planes is not None

    def steps(self) -> Steps:
        dispatcher = self._dispatcher
        dispatcher.prepare()
        while self.moves.accounts:
            before, counted = self.work, dispatcher.work
            for outcome in dispatcher.outcomes(self._take, _report, cuts=False, batched=False):
                if outcome and isinstance(report := outcome[1], Report):
                    work, counted = dispatcher.work - counted, dispatcher.work
                    self._record(outcome[0], report, work)
                work, before = self.work - before, self.work
                yield Step(work, 0, busy=dispatcher.awaited)
            yield Step(_WORK_OF_A_CALL, 0)
            if not self._able():
                # Only a solution from elsewhere gives these moves a start.
                yield Step(self._room(), 0)

    def log(self) -> None:
        for move, account in self.moves.accounts.items():
            name = f"{move.method} on {BACKEND_OF[move.method]}, {move.neighbourhood}"
            name += ", in a box" * move.is_boxed + ", with no start" * (not move.has_start)
            totals = (*account.totals, account.size, account.rate(0))
            LOG.debug(
                "%s: %d calls, %.2f units of work, gained %.4f; size %d, rate %.2f", name, *totals
            )
        LOG.debug("planes: %.2f, measuring %.2f", self._work_of_planes, self._work_of_measuring)

    def catch_up(self) -> None:
        knowledge, pool = self._knowledge, self._pool
        if points := knowledge.unread(_MOST_READ):
            is_wanted = pool.would_gain(np.array(points, float))
            pool.add(knowledge.plans(list(compress(points, is_wanted))))
            self.work += _WORK_OF_A_CALL * len(points) / 20

    def _able(self) -> list[Account]:
        has_start = bool(self._pool.plans)
        able = [
            each for each in self.moves.accounts.values() if has_start or not each.move.has_start
        ]
        # Under a time limit, the other moves go on while a kernel compiles.
        names = {BACKEND_OF[each.move.method] for each in able}.intersection(_COMPILED)
        waiting = [
            at for at in sorted(names) if not self._kernels[at].prepare(wait=not self._is_timed)
        ]
        return [each for each in able if BACKEND_OF[each.move.method] not in waiting]

    def _take(self) -> _Asked | None:
        # A further worker is taken only while there is room for its call too.
        if self._room() <= self._dispatcher.busy * 0.1:
            return None
        self.catch_up()
        pool, has_opened = self._pool, not self.aims.is_opening
        if (
            has_opened
            and pool.goal is None
            and self._work_of_measuring <= _SHARE_OF_MEASURING * self.work
        ):
            self._measure()
        is_due = self._work_of_planes <= self._share_of_bounds * self.work and (
            has_opened or self.work > 1
        )
        if is_due and (job := self._bounding_job()):
            return _Asked(job, None)
        if not (able := self._able()):
            return None
        account = max(able, key=lambda each: each.credit) if has_opened else _opener(able)
        work = account.work_of_a_call * max(1, sqrt(self.work / _WORK_OF_A_SHORT_RUN))
        account.credit -= work  # until it answers, so that other workers get other moves
        aim = self.aims.next(account.move, goes_far=not account.move.has_start)
        return _Asked(self._job(account.move, aim, round(account.size), work), account)

    def _bounding_job(self) -> Job | None:
        """With reals, HiGHS may prove. So once planes do no more, it searches the whole model."""
        if self._planes is None:
            return None
        move, weights = _PLANE, self._planes.next(self.aims.deepest)
        if weights is None and not isinstance(self._knowledge.problem, Problem):
            move, weights = _WHOLE, self.aims.for_the_gap() or next(iter(self._goals), None)
        if weights is None:
            return None
        aim = Aim(weights, np.full(len(weights), inf), np.empty(0, np.int64))
        work = _WORK_OF_A_DIVE if move == _PLANE else _WORK_OF_A_SEARCH * sqrt(1 + self.work)
        return self._job(move, aim, _FREED_IN_A_DIVE, work)

    def _job(self, move: Move, aim: Aim, size: int, work: float) -> Job:
        pool, knowledge = self._pool, self._knowledge
        is_discrete = isinstance(knowledge.problem, Problem)
        weights, seed = aim.weights, next(self._seeds)
        box, known = np.full(len(aim.corner), inf), pool.points[:0]
        if move.is_boxed:
            box = aim.corner - _inset(pool, aim, seed)
            box = np.ceil(box) - 1 if is_discrete else box
        elif BACKEND_OF[move.method] in _COMPILED:
            box = pool.points[aim.nearest[: _WINDOW * len(box)]].max(axis=0)
            box = np.where((box == pool.points.max(axis=0)) | (aim.corner == inf), inf, box)
            known = pool.points[(pool.points <= box).all(axis=1)]
        elif is_discrete and move != _PLANE and seed % 2:
            box, weights = _on_a_level(pool, aim)
        sent = _MOST_SENT if move.neighbourhood == "differing" else 1
        nearest = aim.nearest[:sent]
        if not move.has_start:
            best = (pool.points @ np.array(aim.weights, float)).argsort()
            nearest = best[: int(move.neighbourhood == "whole")]
        plans = [knowledge.start(pool.plans[at]) for at in nearest]
        effort = Effort(work, self._is_timed, seed)
        return Job(move, weights, box, plans, known, size, effort)

    def _record(self, asked: _Asked, report: Report, work: float) -> None:
        knowledge, pool, began = self._knowledge, self._pool, self._budget.solve_seconds
        if report.floor:
            knowledge.floors.append(report.floor)
        if (
            report.vertex is not None
            and all(asked.job.weights)
            and not (report.floor and 0 in report.floor.weights)
        ):
            pool.landmarks.append(report.vertex)
            del pool.landmarks[_MOST_LANDMARKS:]
        decisions, points = report.decisions, np.array(report.points)
        if len(points):
            # Where a weight is 0, a solution may be absurd in that objective.
            is_sensible = all(asked.job.weights) | (pool.shares(points) < _ABSURD).all(axis=1)
            decisions = list(compress(decisions, pool.are_new(points) & is_sensible))
        gain = pool.add(knowledge.checked(decisions))
        work += _WORK_OF_A_CALL + _WORK_OF_A_CHECK * knowledge.entries * len(decisions)
        if self._is_timed:
            work = report.seconds + _WORK_OF_A_CALL + self._budget.solve_seconds - began
        if (self.work + work) // _WORK_BETWEEN_RELEASES > self.work // _WORK_BETWEEN_RELEASES:
            release_memory()
        self.work += work
        if gain:
            self.gains.append((self.work, self.gains[-1][1] + gain))
        if report.lacks_matrix:
            self._planes = None
            self.moves.keep_only("cpsat", "enumerate")
        elif asked.account:
            asked.account.credit += asked.job.effort.work
            self.moves.record(asked.account, report, work, gain, self._able())
        elif self._planes:
            self._planes.record(asked.job.weights, report)
            self._work_of_planes += work
            self._planes = None if report.is_refused else self._planes

    def _measure(self) -> None:
        points = exact_array([plan.point for plan in self._pool.plans], len(self._pool.ranges))
        steps = round(_STEPS_OF_MEASURING * max(1, sqrt(self.work / _WORK_OF_A_SHORT_RUN)))
        self.aims.deepest = measured(points, self._knowledge, steps).corners
        work = _WORK_OF_A_CALL + _WORK_OF_A_STEP * min(steps, len(points))
        self.work, self._work_of_measuring = self.work + work, self._work_of_measuring + work


def _opener(able: list[Account]) -> Account:
    """The corners are far from any plan. A move that needs no start goes on while it finds some."""
    far = [each for each in able if not each.move.has_start] or able
    return max(far, key=lambda each: (each.has_found, each.credit))


def _on_a_level(pool: Pool, aim: Aim) -> tuple[Floats, Vector]:
    """Weights pass over most values of an objective that has few, so a box picks one instead."""
    is_coarse = (
        (pool.ranges <= _FEW_VALUES) & (aim.corner < inf) & (pool.ranges < pool.ranges.max())
    )
    if not is_coarse.any():
        return np.full(len(is_coarse), inf), aim.weights
    weights = np.array(aim.weights, float)
    return np.where(is_coarse, aim.corner - 1, inf), whole(
        np.where(is_coarse, weights / 100, weights)
    )


def _inset(pool: Pool, aim: Aim, seed: int) -> Floats:
    """A box ends well inside its hole, or the answer would lie beside a plan."""
    sides = pool.points[aim.nearest[: len(aim.corner)]]
    widths = np.where(aim.corner < inf, aim.corner - sides.min(axis=0, initial=inf), 0)
    share = np.random.default_rng(seed).random() / len(widths)
    inset: Floats = np.maximum(np.nan_to_num(widths, neginf=0) * share, 1e-4 * pool.ranges)
    return inset


def _suits(move: Move, knowledge: Knowledge, pool: Pool, backend: object) -> bool:
    problem, name = knowledge.problem, BACKEND_OF[move.method]
    if backend not in ("auto", name) or (
        pool.goal is not None and (move.is_boxed or name in _COMPILED)
    ):
        return False
    if not isinstance(problem, Problem):
        return name == "highs" and move != _WHOLE
    if name == "enumerate":
        return problem.opaque is None and any(
            [problem.lookups, problem.products, problem.all_different]
        )
    # With no reals, nothing is left to decide once the integers are fixed.
    return move.neighbourhood != "reals"


def _report(finder: Finder, asked: _Asked) -> Report:
    return finder.report(asked.job)


def _load_finder(limit: Any) -> Callable[[Any], Finder]:
    return partial(Finder, limit=limit)


def _load_kernels(name: str) -> Any:
    from paretosat.finders.sweep import warm

    return warm(name)
