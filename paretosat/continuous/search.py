"""From a model with continuous variables to its points and segments."""

import weakref
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from math import ceil, inf
from time import perf_counter

import numpy as np

from paretosat.backends import registry
from paretosat.backends.mixed import Unsettled
from paretosat.backends.offer import MixedOffer
from paretosat.continuous.archive import MixedArchive
from paretosat.continuous.checker import MixedChecker
from paretosat.continuous.joining import MixedSegment
from paretosat.continuous.knowledge import MixedKnowledge
from paretosat.continuous.questions import Questions
from paretosat.continuous.strategy import MixedStrategy, driver
from paretosat.errors import LOG, InputError, Interrupted, SolverError, UnsupportedError
from paretosat.lazy import lazy
from paretosat.lowering.lower import Scale
from paretosat.lowering.mixed.big_m import WIDEST_RATIO
from paretosat.lowering.mixed.conditioning import Conditioned
from paretosat.lowering.mixed.lower import lower_mixed
from paretosat.lowering.mixed.problem import MixedSolution
from paretosat.model.evaluate_reals import MixedEvaluator
from paretosat.model.model import Model
from paretosat.result import Point, Segment
from paretosat.results.checkpoint import Checkpoint, not_borne_out
from paretosat.results.reader import Saved
from paretosat.search import selection
from paretosat.search.best import goals_of
from paretosat.search.options import DEFAULT_TOLERANCE, Options
from paretosat.search.plans.knowledge import Values
from paretosat.search.plans.plans import Plans
from paretosat.search.plans.saver import PlanSaver
from paretosat.search.protocol import Search
from paretosat.workers.budget import Budget
from paretosat.workers.solvers import Solvers, workers_of

# Often enough for a live line.
_SECONDS_BETWEEN_GAPS = 0.25
# Measuring the gap waits this many times as long as it last took, so that it never slows a run.
_PATIENCE = 50


class ContinuousSearch(Search):
    _archive: MixedArchive
    _checker: MixedChecker
    _strategy: MixedStrategy

    def __init__(self, model: Model, options: Options, budget: Budget) -> None:
        _refuse_discrete_options(options)
        self._model, self._options, self._budget = model, options, budget
        self.tolerance: float | None = options.tolerance
        self._count = 0
        self._gap: float | None = None
        self._gap_due, self._is_refused = 0.0, False
        self._checkpoint: Checkpoint | None = None
        self._driver = driver(options, len(model.objectives))

    @property
    def choice(self) -> tuple[str, str]:
        """The driver, and the back end that comes first."""
        return self._driver, self._offers[0].name

    @property
    def count(self) -> int:
        return self._count

    @property
    def proven_gap(self) -> float | None:
        return self._gap

    def backends(self) -> tuple[str, ...]:
        """The finders' floors rest on the tolerance of HiGHS."""
        has_floors = self.plans and self.plans.knowledge.floors
        return tuple(dict.fromkeys([*super().backends(), *["highs"] * bool(has_floors)]))

    def open(self) -> None:
        budget, options = self._budget, self._options
        budget.poll()
        signs = np.array([1.0 if each.sense == "min" else -1.0 for each in self._model.objectives])
        limit = np.full(len(signs), inf)
        for objective, value in options.bounds.items():
            limit[objective] = signs[objective] * float(value)
        assert self.tolerance
        archive = self._archive = MixedArchive(self._conditioned, limit, self.tolerance)
        evaluator = budget.outwait(partial(MixedEvaluator, self._model, self._conditioned.units))
        self._checker = MixedChecker(evaluator, signs, archive, budget)
        solvers = Solvers(workers_of(options.workers, options.scheduler), budget)
        questions = Questions(self._offers, solvers, archive)
        names = [objective.name for objective in self._model.objectives]
        self._strategy = MixedStrategy(options, names, questions, archive, budget)
        self._knowledge = MixedKnowledge(archive, self._checker, signs, self._strategy.candidates)
        goals = goals_of(options.weights, options.order, [Scale(1, 0, 0)] * len(names))
        self.plans = Plans(self._knowledge, options, solvers, goals, self._gap_and_ranges)
        questions.sides.append(self.plans.beside(questions.activity))
        self.solvers = solvers
        weakref.finalize(self, solvers.close)

    def resume(self, saved: Saved, file_name: str) -> Iterator[Point]:
        """Load a file now. Nothing must follow its points."""

        def solution(point: Point) -> MixedSolution:
            self._budget.poll()
            try:
                return self._checker.solution(point)
            except (SolverError, InputError):
                raise not_borne_out(point, file_name) from None

        given = [MixedSegment(found, found) for found in map(solution, saved.points)]
        given += [
            MixedSegment(solution(s.ends[0]), solution(s.ends[1]), s.open) for s in saved.segments
        ]
        self._archive.seen += map(solution, (*saved.seen, *saved.candidates))
        self._archive.given += given
        self._count, self.segment_count = len(saved.points), len(saved.segments)
        self.earlier_backends, self._gap = saved.backends, saved.gap
        self._knowledge.keep(saved.bounds)
        return iter(())

    def write_to(self, checkpoint: Checkpoint) -> None:
        assert self.plans
        self._checkpoint, self._saver = checkpoint, PlanSaver(checkpoint, self.plans, self.backends)
        self._budget.meanwhile.append(self._saver.save_if_due)

    def save(self) -> None:
        """Points and segments are written as they are given, and the rest is proven again."""
        if self._checkpoint:
            self._saver.save(is_last=True)

    def points(self) -> Iterator[Point | Segment]:
        """Those that are not yet given, each checked on the model."""
        try:
            yield from self._checked_segments()
        except Unsettled as failure:
            ratio, widest = self._conditioned.widest()
            if ratio > WIDEST_RATIO and not self._archive.given:
                raise self._conditioned.refusal(str(failure)) from None
            LOG.warning(
                "part of the front is left open, as %s. A larger tolerance may help, or numbers"
                " that lie closer together: %s",
                failure,
                widest,
            )
            self._budget.stop("precision")
            raise Interrupted from None
        except UnsupportedError:
            self._gap, self._is_refused = None, True
            raise

    def _checked_segments(self) -> Iterator[Point | Segment]:
        self._stop_if_enough()
        for segment in self._strategy.proven():
            found = self._checker.checked(segment)
            self._write(found)
            self._archive.given.append(segment)
            self._count += segment.is_point
            self.segment_count += not segment.is_point
            if perf_counter() > self._gap_due:
                self._measure_gap()
            yield found
            self._stop_if_enough()

    def pause(self, *, measure_gap: bool = False) -> None:
        """Free the solvers. If the search goes on, it makes new ones."""
        if self.solvers:
            self.solvers.close()
            if measure_gap and not self._is_refused:
                self._measure_gap()

    @lazy
    def _conditioned(self) -> Conditioned:
        conditioned = Conditioned(self._model, lower_mixed(self._model, self._budget.poll))
        if conditioned.notice:
            LOG.warning("%s", conditioned.notice)
        return conditioned

    @lazy
    def _offers(self) -> list[MixedOffer]:
        backend = self._options.backend
        names = registry.NAMES if backend == "auto" else [str(backend)]
        return selection.mixed_offers(self._conditioned.problem, self._budget, names)

    def _gap_and_ranges(self) -> tuple[float, Values] | None:
        if self._gap is None or self._gap >= 1 or not self._archive.floors:
            return None
        return self._gap, tuple(self._archive.scale.ranges.tolist())

    def _write(self, found: Point | Segment) -> None:
        if checkpoint := self._checkpoint:
            checkpoint.backends(self.backends())
            if isinstance(found, Segment):
                checkpoint.segment(found)
            else:
                checkpoint.point(found, self._count + 1)

    def _stop_if_enough(self) -> None:
        most = None if self._driver == "best" else self._options.max_points
        if most and self._count + self.segment_count >= most:
            self._budget.stop("points")
            raise Interrupted

    def _measure_gap(self) -> None:
        began = perf_counter()
        if self._archive.given and (gap := self._strategy.gap()) is not None:
            rounded = ceil(gap * 1e6) / 1e6
            self._gap = min(rounded, self._gap or 1.0)
        self._gap_due = began + max(_SECONDS_BETWEEN_GAPS, _PATIENCE * (perf_counter() - began))


def has_solution(model: Model, budget: Budget) -> bool:
    """Of a model with continuous variables and one objective."""
    conditioned, box = Conditioned(model, lower_mixed(model, budget.poll)), np.array([inf])
    offers = selection.mixed_offers(conditioned.problem, budget)
    with closing(Solvers(1, budget)) as solvers:
        archive = MixedArchive(conditioned, box, DEFAULT_TOLERANCE)
        questions = Questions(offers, solvers, archive)
        found = questions.one(lambda solver: solver.least(box, np.ones(1), inf))
    if found is not None:
        MixedEvaluator(model, conditioned.units).objectives(conditioned.decisions(found.values))
    return found is not None


def _refuse_discrete_options(options: Options) -> None:
    if options.all_solutions:
        raise UnsupportedError(
            "with continuous variables a point can have infinitely many solutions, so they cannot"
            " all be listed; leave out --all-solutions, or give the variables a step"
        )
    if options.algorithm != "auto":
        raise UnsupportedError(
            f"{options.algorithm} needs a discrete model, and this one has continuous variables;"
            " leave the algorithm as auto"
        )
    backend = options.backend
    if backend != "auto" and backend not in (able := registry.names_with("mixed_offer")):
        name = backend if isinstance(backend, str) else backend.__name__
        raise UnsupportedError(
            f"the back end {name} needs a discrete model, and this one has continuous variables;"
            f" use {', '.join(able)} or auto"
        )
