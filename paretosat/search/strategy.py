"""What a run iterates over: the driver that was asked for, or what its options call for."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Any

from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.lowering.lower import Lowered
from paretosat.lowering.problem import Solution
from paretosat.search.anytime import Limits, anytime
from paretosat.search.best import best, goals_of
from paretosat.search.gap import Gap
from paretosat.search.plan import ONE_CALL_AT_A_TIME, Plans
from paretosat.search.portfolio import Portfolio
from paretosat.search.separable.driver import separable
from paretosat.search.separable.parts import parts_of
from paretosat.workers.budget import Budget
from paretosat.workers.solvers import Solvers, workers_of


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
        self._plans = Plans(self._problem, question.algorithm, question.backend, budget)
        free = question.algorithm == question.backend == "auto" and not self._goals
        splits = free and not self._plans.first.offer.easy
        parts = parts_of(self._problem, budget.poll) if splits else []
        self._parts = [(part, Plans(part.problem, "auto", "auto", budget)) for part in parts]

    @property
    def algorithm(self) -> str:
        whole = "best" if self._goals else self._plans.first.algorithm
        return "separable" if self._parts else whole

    @property
    def backend(self) -> str:
        """The first choice, or that for each part."""
        plans = [own for _, own in self._parts] or [self._plans]
        return "+".join(sorted({own.first.offer.name for own in plans}))

    def solvers(self, threads: int, scheduler: Any) -> Solvers:
        if scheduler is not None and (algorithm := self.algorithm) in ONE_CALL_AT_A_TIME:
            logging.getLogger("paretosat").warning(
                "%s makes one call at a time, so it uses one worker of the cluster; box uses all",
                algorithm,
            )
        return Solvers(workers_of(threads, scheduler), self._budget)

    def portfolio(self, solvers: Solvers, archive: Archive) -> Portfolio:
        return Portfolio(self._plans, solvers, archive)

    def batches(self, portfolio: Portfolio, solvers: Solvers, gap: Gap) -> Iterator[list[Solution]]:
        """A solution for each new point. The caller archives a batch before it asks for more."""
        limits, archive = self._question.limits, portfolio.archive
        if self._goals:
            solutions = best(portfolio, archive, self._goals)
        elif self._parts:
            parts, limited = self._parts, any(limits)
            solutions = separable(self._problem, archive, parts, solvers, gap, limited=limited)
        elif self._question.algorithm == "auto":
            return anytime(portfolio, solvers, gap, limits)
        elif gap.target:
            solutions = _until_gap(chain.from_iterable(portfolio.batches()), gap)
        else:
            return portfolio.batches()
        return ([found] for found in solutions)


def _until_gap(solutions: Iterator[Solution], gap: Gap) -> Iterator[Solution]:
    gap.include_swept()
    due = 0
    for count, found in enumerate(solutions):
        yield found
        if count >= due:
            gap.narrow(gap.measure())
            due = count + count // 50
