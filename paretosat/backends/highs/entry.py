"""The registry's entry for `highs`."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from paretosat.backends.offer import Backend, Clock, MixedOffer, Offer, Request, Suitability
from paretosat.errors import UnsupportedError

if TYPE_CHECKING:
    from paretosat.backends.mixed import MixedSolver
    from paretosat.model.mixed_problem import MixedProblem


def _expect(request: Request) -> Suitability:
    return Suitability.UNSUITED


def _offers(request: Request, expected: Suitability) -> list[Offer]:
    raise UnsupportedError("highs takes only models with continuous variables")


def _mixed_offer(problem: "MixedProblem", clock: Clock) -> MixedOffer:
    return MixedOffer("highs", _load_mixed, Suitability.FAIR)


def _load_mixed() -> "Callable[[MixedProblem], MixedSolver]":
    from paretosat.backends.highs.mixed_solver import HighsMixedSolver

    return HighsMixedSolver


BACKEND = Backend(_expect, _offers, exact=False, mixed_offer=_mixed_offer)
