"""From a model to its points: lower it, let a strategy search, and check what comes back."""

import weakref
from collections.abc import Iterator
from functools import partial

from paretosat.archive import Archive
from paretosat.backends import registry
from paretosat.errors import Interrupted, SolverError
from paretosat.lazy import lazy
from paretosat.lowering.lower import Lowered, lower
from paretosat.lowering.problem import Vector
from paretosat.model.evaluate import Evaluator
from paretosat.model.model import Model, origin
from paretosat.result import Point
from paretosat.results.checkpoint import Checkpoint
from paretosat.results.reader import Saved
from paretosat.run.checker import Checker
from paretosat.run.checkpoint_writer import CheckpointWriter
from paretosat.run.knowledge import DiscreteKnowledge
from paretosat.run.resume import resume
from paretosat.run.totals import CheckerWithTotals
from paretosat.search.gap import Gap
from paretosat.search.options import Options
from paretosat.search.plans.plans import Plans
from paretosat.search.protocol import Search
from paretosat.search.strategy import Strategy
from paretosat.workers.budget import Budget
from paretosat.workers.solvers import Solvers, workers_of

# Measuring for longer than this would hold up a stop.
_SECONDS_FOR_GAP = 0.15


class DiscreteSearch(Search):
    """`checker`, `archive` and `gap` exist once it is opened."""

    checker: Checker
    archive: Archive
    gap: Gap
    segment_count = 0

    def __init__(self, model: Model, options: Options, budget: Budget) -> None:
        self._writer: CheckpointWriter | None = None
        self.budget = budget
        self._model, self._options = model, options
        is_inexact = options.backend in registry.NAMES and (
            not registry.backend(str(options.backend)).exact
        )
        self.tolerance = options.tolerance if is_inexact else None
        """Only stated: the search itself never uses it."""

    @lazy
    def strategy(self) -> Strategy:
        return Strategy(self._lowered, self._options, self.budget)

    @property
    def choice(self) -> tuple[str, str]:
        """The driver, and the back end that comes first."""
        return self.strategy.algorithm, self.strategy.backend

    @property
    def proven_gap(self) -> float | None:
        return self.gap.value

    @property
    def count(self) -> int:
        return len(self.archive.points) if self.solvers else 0

    def open(self) -> None:
        budget, options = self.budget, self._options
        budget.poll()
        strategy, problem = self.strategy, self._lowered.problem
        evaluator = budget.outwait(partial(Evaluator, self._model))
        totals = origin(self._model).totals
        self.checker = CheckerWithTotals(totals, evaluator, self._lowered, options.bounds, budget)
        self.archive = Archive(problem.lowest, self.checker.limit)
        self.gap = Gap(self.archive, budget, options.gap)
        solvers = Solvers(workers_of(options.workers, options.scheduler), budget)
        self._backends, self.solvers = strategy.backends(solvers, self.archive), solvers
        knowledge = DiscreteKnowledge(problem, self.archive, self.checker)
        self.plans = Plans(knowledge, options, solvers, strategy.goals, self.gap.with_ranges)
        weakref.finalize(self, solvers.close)

    def points(self) -> Iterator[Point]:
        """Those that the archive does not have yet, each checked on the model."""
        assert self.solvers and self.plans
        archive, poll, options = self.archive, self.budget.poll, self._options
        has_sequel = options.all_solutions or options.max_points
        for batch in self.strategy.batches(self._backends, self.solvers, self.gap, self.plans):
            # A batch has one time, which the other solutions in between would pass.
            checker = self.checker
            points = map(checker.point, batch) if options.all_solutions else checker.points(batch)
            for found, point in zip(batch, points, strict=True):
                poll()
                if archive.has_point(found.point):
                    raise SolverError(f"the back end gave the point {point.objectives} twice")
                if self._writer:
                    self._writer.point(point, self.count + 1)
                archive.add_point(found)
                yield point
                if has_sequel:
                    yield from self._after(found.point, {found.values})
            if batch:
                self.gap.keep_up()

    def resume(self, saved: Saved, file_name: str) -> Iterator[Point]:
        """Load a file now, and give what must follow its points.

        Points are listed one by one, so only the last can lack solutions.
        """
        given = resume(saved, self.archive, self.checker, self.budget, file_name)
        self.earlier_backends = saved.backends
        if not given:
            return iter(())
        last = given[-1].point
        return self._after(last, {found.values for found in given if found.point == last})

    def write_to(self, checkpoint: Checkpoint) -> None:
        assert self.plans
        self._writer = CheckpointWriter(
            checkpoint, self.archive, self.checker, self.plans, self.backends
        )
        self.budget.meanwhile.append(self._writer.save_if_due)

    def save(self) -> None:
        if self._writer:
            self._writer.save(is_last=True)

    def pause(self, *, measure_gap: bool = False) -> None:
        """Free the solvers. If the search goes on, it makes new ones."""
        if self.solvers:
            self.solvers.close()
            if measure_gap and not self._options.wants_best:
                self.gap.measure(_SECONDS_FOR_GAP)

    @lazy
    def _lowered(self) -> Lowered:
        return lower(self._model, self.budget.poll)

    def _after(self, point: Vector, given: set[Vector]) -> Iterator[Point]:
        """What follows a proven point: its other solutions if wanted, and the point limit."""
        if self._options.all_solutions:
            for other in self._backends.solutions_at(point):
                if other.point != point:
                    raise SolverError("the back end listed a solution at another point")
                if other.values not in given:
                    yield self._write(self.checker.point(other), self.count)
        most = None if self._options.wants_best else self._options.max_points
        if most and self.count >= most:
            self.budget.stop("points")
            raise Interrupted

    def _write(self, point: Point, count: int) -> Point:
        if self._writer:
            self._writer.point(point, count)
        return point
