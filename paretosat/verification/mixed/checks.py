"""Each claim of a result with continuous variables in turn, the cheap ones first."""

from contextlib import closing
from functools import partial
from math import inf
from typing import Any

import numpy as np

from paretosat.formats.text import counted
from paretosat.model.evaluate_reals import FEASIBILITY, MixedEvaluator
from paretosat.model.model import Model, with_only_variables
from paretosat.model.numbers import as_decimal
from paretosat.result import Point, Result
from paretosat.verification.claims import Claims
from paretosat.verification.conflicts import check_conflict
from paretosat.verification.mixed import cover
from paretosat.verification.mixed.candidates import CandidateClaims
from paretosat.verification.mixed.cover import SlantedBox
from paretosat.verification.mixed.prover import MixedProver
from paretosat.verification.mixed.records import Given
from paretosat.verification.mixed.scale import ToleranceScale, limit_of, scale_of
from paretosat.verification.query import Bounds, Query
from paretosat.verification.records import check_counts, check_status
from paretosat.verification.setting import Setting
from paretosat.verification.verdict import FalseClaimError, proven, proven_of_candidates, shown


class MixedVerification:
    def __init__(self, model: Model, claims: Claims, query: Query, setting: Setting) -> None:
        self._model, self._claims, self._query, self._setting = model, claims, query, setting
        self._result, self._limit = claims.result, limit_of(model, query.bounds)
        self._tolerance = claims.result.tolerance or 0.0

    def check(self) -> str:
        """What was proven, in words."""
        result, query = self._result, self._query
        if result.tolerance is None:
            raise FalseClaimError("the model has continuous variables, and the result no tolerance")
        if query.all_solutions:
            raise FalseClaimError("the solutions of continuous variables cannot all be listed")
        check_status(self._claims, query)
        self._given = Given(result, self._claims.seen)
        self._setting.progress.begin("preparing")
        with closing(MixedProver(self._model, self._setting)) as self._prover:
            self._setting.checkers.append(self._prover.backend)
            if result.status != "stopped" and not self._given.pieces:
                self._check_infeasible()
            elif self._given.solutions or self._claims.empty or _bounds_the_front(result):
                self._check_front()
        check_counts(self._claims)
        if result.conflict:
            check_conflict(self._model, result.conflict, query, self._setting, _any_solution)
        size = [counted(len(result.points), "point")] * bool(result.points or not result.segments)
        size += [counted(len(result.segments), "segment")] * bool(result.segments)
        tolerance = result.tolerance + self._prover.retreat
        return (
            f"{proven(result.status, query, ' and '.join(size))}{proven_of_candidates(result)}; "
            f"this rests on a tolerance of {tolerance:g} of each objective's range"
        )

    def _check_infeasible(self) -> None:
        if found := self._prover.any_solution(self._query.bounds, "proving that none exists"):
            claim = "says infeasible" if self._result.status == "infeasible" else "is empty"
            raise FalseClaimError(f"the result {claim}, and there is a solution", found)

    def _check_front(self) -> None:
        result, given, poll = self._result, self._given, self._setting.budget.poll
        whole = result.status == "complete" and not self._query.wants_best
        self._scale = self._measured_scale(whole)
        margin = self._scale.margin(self._tolerance)
        self._setting.progress.begin("checking the solutions")
        attained = partial(self._prover.attains, scale=self._scale, share=self._tolerance)
        evaluator = self._prover.evaluator
        given.check_solutions(self._model, evaluator, margin, self._limit, poll, attained)
        given.check_undominated(self._scale, margin, poll)
        if whole:
            self._check_matched(self._tolerance, "the tolerance")
            given.check_open_ends(self._scale, margin)
        # With two objectives, a whole front's zones have held these already.
        if not whole or len(margin) != 2:
            zones = [piece.dominating() for piece in given.pieces]
            if found := self._beyond(zones, "proving that nothing is dominated"):
                raise self._fault(found, "the tolerance")
        empty = [SlantedBox(given.minimised(Point(tuple(box), {}))) for box in self._claims.empty]
        if result.status == "stopped":
            if found := self._beyond(empty, "checking the searched boxes"):
                raise FalseClaimError("a box that is recorded as empty holds a solution", found)
            if result.gap is not None and result.gap < 1 and given.pieces:
                self._check_matched(result.gap + self._tolerance, f"the gap, {result.gap}")
        elif not whole:
            self._check_best()
        rest = CandidateClaims(result, given, self._scale, self._limit, self._beyond, poll)
        rest.check_bounds()
        if result.status == "stopped":
            rest.check_gap(empty)
        self._prover.require_precision(
            self._scale, self._tolerance, is_front=not self._query.wants_best
        )

    def _measured_scale(self, whole: bool) -> ToleranceScale:
        result, given, prover, size = self._result, self._given, self._prover, len(self._limit)
        scale = partial(scale_of, finest_terms=prover.finest_terms, tolerance=self._tolerance)
        # A whole front holds the lexicographic optima, or else is refuted later. But one that
        # spans nothing would be measured by its size, which could hide all that it lacks.
        if whole and not (own := scale(given.corners)).flat.any():
            return own
        found = [*map(given.minimised, given.solutions)]
        # A run with no gap and no empty box may never have had the optima, which can take hours.
        if _bounds_the_front(result) and result.gap is None and not self._claims.empty:
            if not found and (some := prover.any_solution(self._query.bounds, "finding a size")):
                found = [given.minimised(some)]
            return scale(found or [np.zeros(size)])
        if len(known := prover.optima(self._limit)) < size:
            known += given.corners
        return scale(known or [*found, np.zeros(size)])

    def _check_matched(self, share: float, allowed: str) -> None:
        pieces, poll = (
            self._given.in_order(self._scale, self._scale.margin(self._tolerance)),
            self._setting.budget.poll,
        )
        zones = cover.uncovered(pieces, len(self._limit), poll)
        step = "proving that nothing is missing"
        if found := self._prover.beyond(zones, share, self._scale, self._limit, step):
            raise self._fault(found, allowed)

    def _check_best(self) -> None:
        query, point, step = self._query, self._given.corners[0], "proving that the point is best"
        message = f"{self._given.name(self._given.pieces[0])} is not the best"
        everything = np.full(len(point), inf)
        if query.order:
            # The first objective needs no tie, and this also finds out if it is unbounded.
            zone = SlantedBox(np.where(np.arange(len(point)) == query.order[0], point, inf))
            if found := self._beyond([zone], step):
                raise FalseClaimError(f"{message} in that order", found)
            best = self._prover.optimum(query.order, self._limit, step)
            margin = self._scale.margin(self._tolerance)
            if best and (point > best.point + margin)[list(query.order)].any():
                raise FalseClaimError(f"{message} in that order", self._prover.checked(best))
        if query.weights:
            weights = np.array(query.weights, float)
            if found := self._beyond(
                [SlantedBox(everything, weights, float(weights @ point))], step
            ):
                raise FalseClaimError(f"{message} for those weights", found)

    def _beyond(self, zones: list[SlantedBox], step: str) -> Point | None:
        return self._prover.beyond(zones, self._tolerance, self._scale, self._limit, step)

    def _fault(self, found: Point, allowed: str) -> FalseClaimError:
        at, point = shown(found.objectives), self._given.minimised(found)
        for piece in self._given.pieces:
            if piece.dominating().lowered(self._tolerance * self._scale.ranges).holds(point):
                some = "" if (piece.start == piece.end).all() else "part of "
                name = self._given.name(piece)
                return FalseClaimError(f"{some}{name} is dominated by {at}", found)
        message = f"part of the front is missing: {at} beats the result by more than {allowed}"
        return FalseClaimError(message, found)


def _bounds_the_front(result: Result) -> bool:
    has_gap = result.candidate_gap is not None or result.candidate_margins is not None
    return result.status == "stopped" and (has_gap or bool(result.bounds))


def _any_solution(model: Model, bounds: Bounds, setting: Setting) -> Point | None:
    """The objectives are left out, as the constraints that bound their reals may be."""
    bare = with_only_variables(model)
    bare.add([constraint.condition for constraint in model.constraints])
    for index, bound in bounds.items():
        objective = model.objectives[index]
        excess = objective.expression - as_decimal(bound)
        bare.add(excess <= 0 if objective.sense == "min" else excess >= 0)
    bare.minimize(0)
    with closing(MixedProver(bare, setting)) as prover:
        if (found := prover.any_solution({}, "checking the conflict")) is None:
            return None
    evaluator = MixedEvaluator(model)
    reached: Any = evaluator.objectives(evaluator.values(found.solution), FEASIBILITY)
    return Point(reached, found.solution)
