"""What a run iterates over: the driver that was asked for, or what its options call for."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any

from paretosat.backends.base import BaseSolver
from paretosat.model.lowering import Lowered
from paretosat.model.problem import Solution
from paretosat.runtime.archive import Archive
from paretosat.runtime.budget import Budget
from paretosat.runtime.coordinator import Coordinator, Workers
from paretosat.strategies.anytime import Limits, anytime
from paretosat.strategies.best import best, goals_of
from paretosat.strategies.gap import Gap
from paretosat.strategies.plan import plan
from paretosat.strategies.separable.driver import separable
from paretosat.strategies.separable.parts import parts_of

_ONE_CALL_AT_A_TIME = ("gia", "oia", "aem", "tpa")


@dataclass(frozen=True)
class Question:
    """The options that decide the strategy."""

    algorithm: str
    backend: str | type[BaseSolver]
    limits: Limits
    weights: tuple[Fraction, ...]
    order: tuple[int, ...]


class Strategy:
    def __init__(self, lowered: Lowered, question: Question, budget: Budget) -> None:
        self._problem, self._question, self._budget = lowered.problem, question, budget
        self._goals = goals_of(question.weights, question.order, lowered.scales)
        self._plan = plan(self._problem, question.algorithm, question.backend, budget)
        free = question.algorithm == question.backend == "auto" and not self._goals
        parts = parts_of(self._problem, budget.poll) if free and not self._plan.offer.easy else []
        self.parts = [(part, plan(part.problem, "auto", "auto", budget)) for part in parts]
        """Those that are solved one by one, if the problem is separable."""

    @property
    def algorithm(self) -> str:
        return "separable" if self.parts else "best" if self._goals else self._plan.algorithm

    @property
    def backend(self) -> str:
        return "+".join(sorted({own.offer.name for _, own in self.parts})) or self._plan.offer.name

    def coordinator(self, archive: Archive, threads: int, scheduler: Any) -> Coordinator:
        """`scheduler` is None, the address of a Dask scheduler, or a client of one."""
        workers: Workers = 1 if self._plan.single_threaded and not self.parts else threads
        if scheduler is not None:
            from paretosat.runtime.cluster.pool import ClusterPool

            workers = partial(ClusterPool, scheduler)
            if self._plan.algorithm in _ONE_CALL_AT_A_TIME:
                logging.getLogger("paretosat").warning(
                    "%s makes one call at a time, so it uses one worker of the cluster;"
                    " box uses all",
                    self._plan.algorithm,
                )
        return Coordinator(self._problem, self._plan.offer.load, workers, self._budget, archive)

    def solutions(self, solver: Coordinator, archive: Archive, gap: Gap) -> Iterator[Solution]:
        """One for each new point. The caller adds it to the archive before it asks for more."""
        limits = self._question.limits
        if self._goals:
            return best(solver, archive, self._goals)
        if self.parts:
            return separable(solver, archive, self.parts, gap, self._budget, limited=any(limits))
        if self._question.algorithm == "auto":
            return anytime(solver, archive, self._plan, gap, self._budget, limits)
        solutions = chain.from_iterable(self._plan.batches(solver, archive))
        return _until_gap(solutions, gap) if gap.target else solutions


def _until_gap(solutions: Iterator[Solution], gap: Gap) -> Iterator[Solution]:
    gap.include_swept()
    due = 0
    for count, found in enumerate(solutions):
        yield found
        if count >= due:
            gap.narrow(gap.measure())
            due = count + count // 50
