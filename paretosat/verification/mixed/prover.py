"""Has a second back end prove that zones hold no solution of a model with continuous variables."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from math import inf
from typing import Any

import numpy as np

from paretosat.backends import registry
from paretosat.backends.mixed import MixedSolver, Unbounded
from paretosat.backends.offer import MixedOffer
from paretosat.errors import UnsupportedError
from paretosat.model.mixed.evaluate import MixedEvaluator
from paretosat.model.mixed.lowering import lower_mixed
from paretosat.model.mixed_problem import Floats, MixedProblem, MixedSolution
from paretosat.model.model import Model
from paretosat.result import Point
from paretosat.verification.mixed.cover import Zone
from paretosat.verification.mixed.scale import Scale, limit_of, rounding
from paretosat.verification.query import Bounds
from paretosat.verification.setting import Setting
from paretosat.verification.verdict import FalseClaimError

# A solver may answer with a solution just outside the zone. It is then asked about a zone that is
# smaller by the next of these shares of the range.
_RETREATS = (0.0, 1e-6, 1e-5, 1e-4)
# A gain that moves no variable by this much comes from rounding.
_LEAST_MOVE = 1e-9


class MixedProver:
    """Each search returns a counterexample that was checked on the model, or None."""

    def __init__(self, model: Model, setting: Setting) -> None:
        self._model, self._setting, self._evaluator = model, setting, MixedEvaluator(model)
        self._problem = lower_mixed(model, setting.budget.poll)
        self._offer = _second_opinion(self._problem, setting)
        self._signs = np.array([1.0 if each.sense == "min" else -1.0 for each in model.objectives])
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
            weights = np.eye(len(limit))[at]
            try:
                found = self._call(self._solver.least, box.copy(), weights, 0.0)
            except Unbounded:
                break
            if found is None:
                break
            noise = _LEAST_MOVE * np.abs(self._problem.objectives[at]).max(initial=0)
            if best is None or found.point[at] < best.point[at] - noise:
                best = found
            # Any room here would be traded for the next objective.
            box[at] = best.point[at] + np.spacing(abs(best.point[at]))
        return best

    def beyond(
        self, zones: Iterable[Zone], share: float, scale: Scale, limit: Floats, step: str
    ) -> Point | None:
        """A solution within the limit that lies in a zone by more than this share of the range."""
        listed, progress = list(zones), self._setting.progress
        progress.begin(f"{step}, on {self.backend}", len(listed))
        for zone in listed:
            if found := self._inside(zone.lowered(share * scale.ranges), scale, limit):
                return found
            progress.done += 1
        return None

    def _inside(self, zone: Zone, scale: Scale, limit: Floats) -> Point | None:
        weights = 1 / scale.ranges if zone.weights is None else zone.weights
        weights = weights / (weights @ scale.ranges)
        for retreat in _RETREATS:
            asked = zone.lowered(scale.noise + retreat * scale.ranges)
            box = np.minimum(asked.corner, limit - retreat * scale.ranges)
            cutoff = inf
            if asked.weights is not None:
                cutoff = asked.level / float(asked.weights @ scale.ranges)
            try:
                found = self._call(self._solver.least, box, weights, inf, cutoff)
            except Unbounded:
                raise FalseClaimError("the objectives are unbounded beyond the result") from None
            self.retreat = max(self.retreat, retreat)
            if found is None:
                return None
            # With whole integers, the reals lose what a solver gains by nearly whole ones.
            found = self._call(self._solver.least_with_integers_of, found, box, weights)
            if found is not None:
                witness = self.checked(found)
                point = self._signs * np.array(witness.objectives, float)
                deep = zone.lowered(scale.noise / 2).holds(point)
                if deep and (point <= limit + rounding(point)).all():
                    return witness
        raise UnsupportedError(
            f"{self.backend} is not precise enough to verify this result; rescale the model"
        )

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
        values = found.values[: self._problem.decisions]
        reached: Any = tuple(float(f"{at:.12g}") for at in self._evaluator.objectives(values))
        return Point(reached, self._evaluator.solution(values))


def _second_opinion(problem: MixedProblem, setting: Setting) -> MixedOffer:
    if not isinstance(setting.backend, str):
        raise UnsupportedError("a base solver of your own cannot take continuous variables")
    names = registry.NAMES if setting.backend == "auto" else [setting.backend]
    offers = registry.mixed_offers(problem, setting.budget, names)
    others = (offer for offer in offers if offer.suitability and offer.name not in setting.makers)
    return next(others, offers[0])
