"""Has a second back end prove that zones hold no solution of a model with continuous variables."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from math import inf
from typing import Any

import numpy as np

from paretosat.backends import registry
from paretosat.backends.meter import OutOfWork
from paretosat.backends.mixed import MixedSolver, Unbounded, Unsettled
from paretosat.backends.offer import MixedOffer
from paretosat.errors import SolverError, UnsupportedError
from paretosat.lowering.mixed.conditioning import Conditioned
from paretosat.lowering.mixed.digits import brief_objectives, brief_values
from paretosat.lowering.mixed.lower import lower_mixed
from paretosat.lowering.mixed.problem import Floats, MixedProblem, MixedSolution
from paretosat.model.evaluate_reals import FULL_DIGITS, MixedEvaluator
from paretosat.model.model import Model
from paretosat.result import Point
from paretosat.search import selection
from paretosat.verification.mixed.cover import SlantedBox
from paretosat.verification.mixed.scale import UNSEEN, ToleranceScale, limit_of, rounding
from paretosat.verification.query import Bounds
from paretosat.verification.setting import Setting
from paretosat.verification.verdict import FalseClaimError

# A solver may answer with a solution just outside the zone. It is then asked about a zone that is
# smaller by the next of these shares of the range.
_RETREATS = (0.0, 1e-6, 1e-5, 1e-4)
# A gain that moves no variable by this much comes from rounding.
_LEAST_MOVE = 1e-9
# A breach of one row may pass through others before it reaches an objective.
_LEVERAGE = 100
# As shares of an objective's terms: the room for a solver that fails on a face of the solutions.
# Any room is traded for the next objective, so it begins with none.
_ROOM = (0.0, 1e-13, 1e-11, 1e-9)
# The work on one zone after which the checker has stalled, at first and once that has happened.
_FIRST_PATIENCE, _LATER_PATIENCE = 2.0, 0.2


class MixedProver:
    """Each search returns a counterexample that was checked on the model, or None."""

    def __init__(self, model: Model, setting: Setting) -> None:
        self._model, self._setting = model, setting
        self._conditioned = Conditioned(model, lower_mixed(model, setting.budget.poll))
        self._problem = replace(self._conditioned.problem, constants=self._conditioned.offsets)
        self.evaluator = MixedEvaluator(model, self._conditioned.units)
        self.finest_terms = self._conditioned.finest_terms
        self._optima: list[MixedSolution] = []
        """Each step of each lexicographic optimum so far."""
        self._errors = self._conditioned.dropped
        self._offer, self._helper = _opinions(self._problem, setting)
        self._signs = np.array([1.0 if each.sense == "min" else -1.0 for each in model.objectives])
        self._patience = _FIRST_PATIENCE if setting.makers_may_help else inf
        self._busy = False
        self.backend = self._offer.name
        self.retreat = 0.0
        """The largest share of the range that a proof had to leave out."""

    @cached_property
    def _solver(self) -> MixedSolver:
        budget = self._setting.budget
        return budget.outwait(partial(budget.load(self._offer.load), self._problem))

    def close(self) -> None:
        if "_solver" in vars(self):
            self._solver.interrupt()
            if not self._busy:
                self._solver.close()

    def any_solution(self, bounds: Bounds, step: str) -> Point | None:
        self._setting.progress.begin(f"{step}, on {self.backend}", 1)
        limit = limit_of(self._model, bounds)
        found = self._call(self._solver.least, limit, np.zeros(len(limit)), inf)
        return None if found is None else self.checked(found)

    def optima(self, limit: Floats) -> list[Floats]:
        """For each objective that has a least value, a lexicographic optimum with it first."""
        axes = range(len(limit))
        orders = [(first, *(other for other in axes if other != first)) for first in axes]
        optima = (self.optimum(order, limit, "finding the ranges") for order in orders)
        return [found.point for found in optima if found]

    def optimum(self, order: Sequence[int], limit: Floats, step: str) -> MixedSolution | None:
        """The lexicographic optimum, as far along the order as it is bounded."""
        self._setting.progress.begin(f"{step}, on {self.backend}", 1)
        box, best = limit.copy(), None
        for at in order:
            try:
                found = self._least_beside(best, box, np.eye(len(limit))[at])
            except Unbounded:
                break
            if found is None:
                break
            self._optima.append(found)
            noise = _LEAST_MOVE * self._conditioned.typical_costs[at]
            if best is None or found.point[at] < best.point[at] - noise:
                best = found
            box[at] = best.point[at] + np.spacing(abs(best.point[at]))
        if best:
            self._errors = np.maximum(self._errors, self._conditioned.errors(best.values))
        return best

    def _least_beside(
        self, earlier: MixedSolution | None, box: Floats, weights: Floats
    ) -> MixedSolution | None:
        """If there is an earlier solution, the box only touches it."""
        if earlier is None:
            return self._call(self._solver.least, box.copy(), weights, 0.0)
        terms = self._problem.terms(earlier.values) + self._conditioned.typical_costs
        for room in _ROOM:
            with suppress(Unsettled):
                found = self._call(self._solver.least, box + room * terms, weights, 0.0)
                if found and (found.point - box <= UNSEEN * self.finest_terms).all():
                    return found
        return None

    def attains(self, point: Floats, scale: ToleranceScale, share: float) -> bool:
        """Whether some solution is as good as this point, to within that share of the range."""
        zone = SlantedBox(point + scale.margin(share))
        return self._inside(zone, scale, np.full(len(point), inf)) is not None

    def require_precision(self, scale: ToleranceScale, tolerance: float, *, is_front: bool) -> None:
        """That nothing was refuted proves nothing, if the solver cannot see to the tolerance."""
        allowed = tolerance * scale.ranges
        if not is_front:  # one best point needs only that no decision is hidden
            allowed = np.maximum(allowed, UNSEEN * self.finest_terms)
        elif len(allowed) > 1:
            allowed[scale.flat] = UNSEEN * self.finest_terms[scale.flat]
        for at in np.flatnonzero(self._errors > allowed):
            raise self._conditioned.refusal(self._imprecise, int(at))

    @property
    def _imprecise(self) -> str:
        return f"{self.backend} is not precise enough to verify this result"

    def beyond(
        self,
        zones: Iterable[SlantedBox],
        share: float,
        scale: ToleranceScale,
        limit: Floats,
        step: str,
    ) -> Point | None:
        """A solution within the limit that lies in a zone by more than this share of the range."""
        listed, progress = list(zones), self._setting.progress
        progress.begin(f"{step}, on {self.backend}", len(listed))
        for zone in listed:
            if found := self._inside(zone.lowered(share * scale.ranges), scale, limit):
                return found
            progress.done += 1
        return None

    def _inside(self, zone: SlantedBox, scale: ToleranceScale, limit: Floats) -> Point | None:
        for known in self._optima:
            if zone.holds(known.point) and (witness := self._witness(known, zone, scale, limit)):
                return witness
        weights = 1 / scale.ranges if zone.weights is None else zone.weights
        weights = weights / (weights @ scale.ranges)
        for retreat in _RETREATS:
            asked = zone.lowered(scale.noise + retreat * scale.ranges)
            box = np.minimum(asked.corner, limit - retreat * scale.ranges)
            cutoff = inf
            if asked.weights is not None:
                cutoff = asked.level / float(asked.weights @ scale.ranges)
            self.retreat = max(self.retreat, retreat)
            try:
                if (found := self._least_in(box, weights, cutoff)) is None:
                    return None
                # With whole integers, the reals lose what a solver gains by nearly whole ones.
                found = self._call(self._solver.least_with_integers_of, found, box, weights)
            except Unbounded:
                raise FalseClaimError("the objectives are unbounded beyond the result") from None
            except Unsettled:
                continue
            if found and (witness := self._witness(found, zone, scale, limit)):
                return witness
        raise self._conditioned.refusal(self._imprecise)

    def _least_in(self, box: Floats, weights: Floats, cutoff: float) -> MixedSolution | None:
        """Any solution in the box and under the cutoff. A helper takes over if this stalls."""
        meter = self._solver.meter
        meter.limit = meter.spent + self._patience
        try:
            return self._call(self._solver.least, box, weights, inf, cutoff)
        except OutOfWork:
            self._patience = _LATER_PATIENCE
        finally:
            meter.limit = inf
        # HiGHS searches on past a cutoff, so the sum is one more objective, with a side of the box.
        problem, budget = self._problem, self._setting.budget
        scored = replace(
            problem,
            objectives=np.vstack([problem.objectives, problem.costs(weights)]),
            constants=np.append(problem.constants, weights @ problem.constants),
        )
        helper = budget.outwait(partial(budget.load(self._helper.load), scored))
        self._setting.checkers.append(self._helper.name)
        try:
            found = self._call(helper.least, np.append(box, cutoff), np.append(weights, 0), inf)
        finally:
            helper.interrupt()
        helper.close()
        return found and problem.solution(found.values)

    def _witness(
        self, found: MixedSolution, zone: SlantedBox, scale: ToleranceScale, limit: Floats
    ) -> Point | None:
        """None unless the model bears it out, and it lies in the zone by more than any error."""
        with suppress(SolverError):
            witness = self.checked(found)
            point = self._signs * np.array(witness.objectives, float)
            errors = np.maximum(scale.noise / 2, _LEVERAGE * self._conditioned.errors(found.values))
            if zone.lowered(errors).holds(point) and (point <= limit + rounding(point)).all():
                return witness
        return None

    def _call(
        self, ask: Callable[..., MixedSolution | None], *arguments: Any
    ) -> MixedSolution | None:
        def answer() -> MixedSolution | None:
            try:
                return ask(*arguments)
            finally:
                self._busy = False

        self._busy = True
        return self._setting.budget.outwait(answer)

    def checked(self, found: MixedSolution) -> Point:
        conditioned, offsets = self._conditioned, self._conditioned.offsets
        values = brief_values(conditioned, found.values)
        point = self._signs * np.array(self.evaluator.objectives(values)) - offsets
        # Where large terms cancel, the solver's own sums have more digits than the model's.
        own = self._problem.sums(found.values)
        point = np.where(abs(point - own) <= self.evaluator.errors(values, FULL_DIGITS), own, point)
        brief = brief_objectives(conditioned, point, found.values, np.full(len(point), inf))
        reached: Any = tuple((self._signs * brief + 0.0).tolist())
        return Point(reached, self.evaluator.solution(values))


def _opinions(problem: MixedProblem, setting: Setting) -> tuple[MixedOffer, MixedOffer]:
    """The checker, and the offer that suits best, which may have made the result."""
    if not isinstance(setting.backend, str):
        raise UnsupportedError("a base solver of your own cannot take continuous variables")
    names = registry.NAMES if setting.backend == "auto" else [setting.backend]
    offers = selection.mixed_offers(problem, setting.budget, names)
    others = (offer for offer in offers if offer.suitability and offer.name not in setting.makers)
    return next(others, offers[0]), offers[0]
