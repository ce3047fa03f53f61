"""A worker's finder. It carries out any move, and sets up each back end when one needs it."""

from collections import deque
from math import inf
from time import perf_counter
from typing import Any

import numpy as np

from paretosat.backends import registry
from paretosat.backends.base import Stoppable
from paretosat.backends.finding import ConstraintFinder, Finding, MatrixFinder, Relaxed
from paretosat.backends.meter import Meter, OutOfWork
from paretosat.errors import LOG, Interrupted, UnsupportedError
from paretosat.finders.job import BACKEND_OF, Job, Move, Report
from paretosat.finders.matrix import FloatProgram, IntegerProgram, restricted, with_box
from paretosat.finders.neighbourhoods import Neighbourhoods, leading, switches
from paretosat.geometry.depths import Floor
from paretosat.lazy import lazy
from paretosat.lowering.milp.program import Array
from paretosat.lowering.mixed.problem import Floats, MixedProblem
from paretosat.lowering.problem import Problem, Vector

# Optima of the relaxation are kept, up to so many columns in all, to guide calls near them.
_MOST_KEPT_COLUMNS = 1_000_000
# A new one is solved only while those took less than this share of the work.
_SHARE_OF_GUIDES = 0.2
# A dive from a start goes on with other weights, scattered by about this share of themselves.
_MOST_DIVES, _SCATTER = 20, 0.2
# In the meter's units. One that is cut short sooner would guide a later call, with other weights.
_WORK_OF_A_RELAXATION = 0.5
# In the meter's units, by entry: formulating the problem, and cutting out a neighbourhood.
_WORK_OF_SET_UP, _WORK_OF_A_NEIGHBOURHOOD, _WORK_OF_A_JOB = 3e-6, 5e-8, 3e-3


class Finder(Stoppable):
    def __init__(self, problem: Problem | MixedProblem, limit: Any) -> None:
        self.meter = Meter(self.poll)
        self._problem, self._limit = problem, limit
        self._cpsat: ConstraintFinder | None = None
        self._guides: deque[tuple[Floats, Relaxed]] = deque()
        self._unfinished: Vector | None = None
        self._work = self._work_of_guides = 0.0

    def interrupt(self) -> None:
        super().interrupt()
        if self._cpsat:
            self._cpsat.stop()

    def report(self, job: Job) -> Report:
        began = perf_counter()
        try:
            ways = {"cpsat": self._on_cpsat, "enumerate": self._on_enumerate}
            report = ways.get(BACKEND_OF[job.move.method], self._on_matrix)(job)
        except OutOfWork:
            report = Report(is_finished=False)
        except (UnsupportedError, OverflowError):
            report = Report(is_refused=True)
        except Interrupted:
            raise
        except Exception as error:  # the run's proofs do not need it
            LOG.warning("a search for candidates failed, and is left out: %r", error)
            report = Report(is_refused=True)
        self.meter.spent += _WORK_OF_A_JOB
        self._work += self.meter.spent
        return report._replace(seconds=perf_counter() - began)

    def _on_cpsat(self, job: Job) -> Report:
        problem = self._problem
        assert isinstance(problem, Problem)
        if self._cpsat is None:
            load = registry.backend("cpsat").constraint_finder
            assert load
            self._cpsat = load()(problem, self.meter)
        start, fixed, choices = job.plans[0] if job.plans else None, np.empty(0, np.int64), 0
        if job.move.neighbourhood != "whole":
            near = self._near_decisions
            extra = np.zeros(len(near.is_chosen) - problem.decisions)
            free = _freed(near, job, [np.append(plan.astype(float), extra) for plan in job.plans])
            fixed, choices = np.flatnonzero(near.is_chosen & ~free), int(near.is_chosen.sum())
        sides = zip(job.box.tolist(), self._limit, strict=True)
        box = tuple([most if side == inf else min(int(side), most) for side, most in sides])
        is_local = job.move.method == "wander"
        finding = self._cpsat.search(box, job.weights, start, fixed, job.effort, is_local=is_local)
        return Report(finding.solutions, is_finished=finding.is_finished, choices=choices)

    def _on_enumerate(self, job: Job) -> Report:
        from paretosat.finders.sweep import front, with_fixed  # late, since it imports Numba

        problem, start = self._problem, job.plans[0].tolist()
        assert isinstance(problem, Problem)
        # It takes models of few decisions, which mostly all interact.
        none = np.empty(0, np.int64)
        near = Neighbourhoods(none, none, np.ones(problem.decisions, bool))
        free = _freed(near, job, [plan.astype(float) for plan in job.plans])
        part = with_fixed(problem, {at: start[at] for at in np.flatnonzero(~free).tolist()})
        finding = front("enumerate", part, job.box, job.known, job.effort.work, self.meter)
        return Report(finding.solutions, is_finished=finding.is_finished, choices=len(free))

    def _on_matrix(self, job: Job, guide: Relaxed | None = None) -> Report:
        try:
            program, move = self._program, job.move
        except (UnsupportedError, OverflowError):
            return Report(lacks_matrix=True)
        near = self._near_switches if move.neighbourhood == "switches" else self._near_columns
        choices, whole = int(near.is_chosen.sum()), program.problem
        if not len(whole.lows) or (move.neighbourhood == "switches" and not choices):
            return Report(is_refused=True)
        if move.method == "plane":
            return self._plane(job)
        if (
            guide is None
            and move.neighbourhood in ("doubt", "switches")
            and (guide := self._guide(job)) is None
        ):
            return Report(is_refused=True)
        self.meter.spent += _WORK_OF_A_NEIGHBOURHOOD * len(whole.columns)
        plans = list(map(program.columns, job.plans))
        values = (
            plans[0]
            if plans
            else np.round(guide.values)
            if guide
            else np.clip(0, whole.lows, whole.highs)
        )
        free = _freed(near, job, plans or [values], guide) | ~near.is_chosen
        part, places = restricted(whole, values, free)
        is_whole = not job.move.is_boxed and bool(free[whole.lows < whole.highs].all())
        finding = self._solved(part, job, values[places] if plans and not move.is_boxed else None)
        columns = np.tile(values, (len(finding.solutions), 1))
        columns[:, places] = np.reshape(finding.solutions, (len(columns), len(places)))
        columns = np.clip(
            np.where(whole.integer, columns.round(), columns), whole.lows, whole.highs
        )
        floor = None
        if is_whole and isinstance(self._problem, MixedProblem) and finding.bound > -inf:
            level = finding.bound + float(np.array(job.weights, float) @ part.constants)
            floor = Floor(self._limit, job.weights, level)
        points = [whole.sums(each) + whole.constants for each in columns]
        vertex = whole.sums(guide.values) + whole.constants if guide else None
        decisions = list(program.decisions(columns))
        return Report(decisions, points, finding.is_finished, choices, floor, vertex)

    def _solved(self, part: MixedProblem, job: Job, start: Floats | None) -> Finding:
        if not len(part.lows):
            return Finding([part.lows] * (not len(part.row_lows)), True)
        if job.move.method == "sweep":
            from paretosat.finders.sweep import swept  # late, since it imports Numba

            return swept(part, job.box, job.known, job.effort.work, self.meter)
        weights, part = np.array(job.weights, float), with_box(part, job.box)
        if job.move.method == "branch":
            return self._highs.search(
                part,
                part.costs(weights),
                start,
                job.effort,
                is_whole=job.move.neighbourhood == "whole",
            )
        random = np.random.default_rng(job.effort.seed)
        count = _MOST_DIVES * (job.move.has_start and not job.move.is_boxed)
        factors = [np.ones(len(weights)), *random.lognormal(0, _SCATTER, (count, len(weights)))]
        costs = (part.costs(weights * each) for each in factors)
        return self._highs.dive(part, costs, job.effort)

    def _plane(self, job: Job) -> Report:
        weights, relaxed = self._relaxed(job)
        if relaxed is None:
            return Report(is_refused=True)
        problem = self._program.problem
        level = self._program.level(weights, relaxed.multipliers)
        self.meter.spent += 10 * _WORK_OF_A_NEIGHBOURHOOD * len(problem.columns)
        # Planes are sought where the gap is widest, so a plan there is worth most.
        dive = Move("dive", "doubt", has_start=False)
        report = self._on_matrix(job._replace(move=dive, weights=weights), relaxed)
        return report._replace(floor=Floor(self._limit, weights, level) if level > -inf else None)

    def _guide(self, job: Job) -> Relaxed | None:
        is_due = self._work_of_guides <= _SHARE_OF_GUIDES * self._work or not job.move.has_start
        if is_due or not self._guides:
            before = self.meter.spent
            try:
                return self._relaxed(job)[1]
            except OutOfWork:
                if not (self._guides and job.move.has_start):
                    raise
            finally:
                self._work_of_guides += self.meter.spent - before
        own = self._direction(job.weights)
        nearness = -np.abs(np.array([direction for direction, _ in self._guides]) - own).sum(axis=1)
        return self._guides[int(nearness.argmax())][1]

    def _relaxed(self, job: Job) -> tuple[Vector, Relaxed | None]:
        """A relaxation that was cut short is finished first, so that a slow one ever ends."""
        problem = self._program.problem
        weights = self._unfinished = self._unfinished or job.weights
        effort = job.effort._replace(work=max(job.effort.work, _WORK_OF_A_RELAXATION))
        relaxed = self._highs.relaxed(problem, problem.costs(np.array(weights, float)), effort)
        self._unfinished = None
        if relaxed and all(weights):
            self._guides.append((self._direction(weights), relaxed))
            if len(self._guides) > 4 + min(500, _MOST_KEPT_COLUMNS // len(problem.lows)):
                self._guides.popleft()
        return weights, relaxed

    def _direction(self, weights: Vector) -> Floats:
        shares = np.array(weights, float) * self._sizes
        return np.asarray(shares / (shares.sum() or 1))

    @lazy
    def _sizes(self) -> Floats:
        return np.asarray(np.abs(self._program.problem.objectives).sum(axis=1))

    @lazy
    def _program(self) -> FloatProgram:
        if isinstance(self._problem, MixedProblem):
            return FloatProgram(self._problem, self._limit)
        program = IntegerProgram(self._problem, self._limit, self.poll)
        self.meter.spent += _WORK_OF_SET_UP * len(program.problem.columns)
        return program

    @lazy
    def _highs(self) -> MatrixFinder:
        load = registry.backend("highs").matrix_finder
        assert load
        return load()(self.meter)

    @lazy
    def _near_columns(self) -> Neighbourhoods:
        problem = self._program.problem
        chosen = leading(problem.highs - problem.lows, problem.integer & self._program.is_known)
        return Neighbourhoods(problem.rows, problem.columns, chosen)

    @lazy
    def _near_switches(self) -> Neighbourhoods:
        problem, others = self._program.problem, self._near_columns.is_chosen
        chosen = switches(problem) & others
        # Where all decisions are switches, the other moves do the same.
        return Neighbourhoods(problem.rows, problem.columns, chosen & (chosen != others).any())

    @lazy
    def _near_decisions(self) -> Neighbourhoods:
        problem = self._problem
        assert self._cpsat and isinstance(problem, Problem)
        rows, columns = self._cpsat.incidence()
        widths = np.zeros(max(problem.decisions, columns.max(initial=0) + 1))
        widths[: problem.decisions] = [b - a for a, b in problem.bounds[: problem.decisions]]
        return Neighbourhoods(rows, columns, leading(widths, widths > 0))


def _freed(
    near: Neighbourhoods, job: Job, plans: list[Floats], guide: Relaxed | None = None
) -> Array:
    kind, random = job.move.neighbourhood, np.random.default_rng(job.effort.seed)
    if guide:
        free = near.in_doubt(guide, plans[0], job.size, random)
        # With no start, no fraction can keep its value.
        return free if job.plans else free | (np.abs(guide.values - plans[0]) > 1e-6)
    if kind == "differing":
        return near.differing(plans[0], plans[1:], job.size, random)
    if kind == "related":
        return near.related(job.size, random)
    return np.full(len(near.is_chosen), kind == "whole")
