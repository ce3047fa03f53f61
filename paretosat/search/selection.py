"""What `auto` decides: which back ends work on a problem, in what order, and with which driver."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from heapq import heapify, heappop, heappush
from itertools import chain
from typing import TYPE_CHECKING

from paretosat.backends import registry
from paretosat.backends.base import BaseSolver
from paretosat.backends.offer import Clock, MixedOffer, Offer, Request, Suitability
from paretosat.backends.registry import NAMES
from paretosat.errors import UnsupportedError
from paretosat.lowering.problem import Problem

if TYPE_CHECKING:
    from paretosat.lowering.mixed.problem import MixedProblem

# With more objectives than this, boxes multiply far faster than points.
_MOST_OBJECTIVES_FOR_BOXES = 5


def offers(
    problem: Problem, algorithm: str, backend: str | type[BaseSolver], clock: Clock
) -> Iterator[Offer]:
    """Those that may take turns under the user's choices, best first. There is at least one."""
    general = _general_driver(problem) if algorithm == "auto" else algorithm
    request = Request(problem, clock, excludes=general == "gia")
    if algorithm == "bnb":
        return _sweeping_offers(backend, request)
    return ranked_offers(request) if backend == "auto" else iter(offers_of(backend, request))


def driver(problem: Problem, offer: Offer) -> str:
    return "bnb" if offer.sweeper else _general_driver(problem)


def _general_driver(problem: Problem) -> str:
    return "box" if len(problem.objectives) <= _MOST_OBJECTIVES_FOR_BOXES else "gia"


def deserves_trial(offer: Offer | MixedOffer, *, is_stalled: bool, is_quick: bool) -> bool:
    """Whether a back end that is next in order should be loaded, given how the others fare."""
    if offer.suitability <= Suitability.POOR and not is_stalled:
        return False
    # One call for each box cannot beat a run that already proves points quickly.
    is_general = isinstance(offer, Offer) and not offer.sweeper
    return not (is_quick and is_general and offer.suitability <= Suitability.ORDINARY)


def mixed_offers(
    problem: "MixedProblem", clock: Clock, names: Collection[str] = NAMES
) -> list[MixedOffer]:
    """The offers for a model with continuous variables, best first, or else the last refusal."""
    able = " or ".join(registry.names_with("mixed_offer"))
    offers, refusal = [], UnsupportedError(f"continuous variables need the back end {able}")
    for name in names:
        try:
            if offer := registry.backend(name).mixed_offer:
                offers.append(offer(problem, clock))
        except UnsupportedError as error:
            refusal = error
    if not offers:
        raise refusal
    return sorted(offers, key=lambda offer: -offer.suitability)


def ranked_offers(request: Request, names: Collection[str] = NAMES) -> Iterator[Offer]:
    """The exact offers that suit the problem, best first, or else the first refusal.

    Offers can be slow to make, so a back end is asked only when its estimate is the best one left.
    """
    names = [name for name in names if registry.backend(name).exact]
    if request.problem.opaque is not None:
        names = [name for name in names if registry.backend(name).takes_opaque]
    estimates = {name: registry.backend(name).expect(request) for name in names}
    queue = [(-estimate, NAMES.index(name), -1) for name, estimate in estimates.items() if estimate]
    heapify(queue)
    offers: dict[str, Sequence[Offer]] = {}
    refusals, any_suits = [], False
    while queue:
        _, place, setting = heappop(queue)
        if (name := NAMES[place]) in offers:
            any_suits = True
            yield offers[name][setting]
            continue
        try:
            offers[name] = registry.backend(name).offers(request, estimates[name])
        except UnsupportedError as error:
            refusals.append(error)
            continue
        for setting, offer in enumerate(offers[name]):
            if offer.suitability:
                heappush(queue, (-offer.suitability, place, setting))
    if not any_suits:
        raise refusals[0] if refusals else UnsupportedError("no back end suits this model")


def offers_of(backend: str | type[BaseSolver], request: Request) -> Sequence[Offer]:
    """Of the back end that the user named, or wrote."""
    name = backend if isinstance(backend, str) else backend.__name__
    if request.problem.opaque is not None and backend not in registry.names_with("takes_opaque"):
        raise _needs_other_backend(name)
    if isinstance(backend, str):
        entry = registry.backend(backend)
        return entry.offers(request, entry.expect(request))
    return [Offer(name, lambda: backend)]


def _sweeping_offers(backend: str | type[BaseSolver], request: Request) -> Iterator[Offer]:
    if request.problem.opaque is not None:
        raise _needs_other_backend("bnb")
    names = registry.names_with("sweeps")
    if backend not in ("auto", *names):
        raise UnsupportedError(
            f"bnb runs only on the {' or '.join(names)} back end; use box with any other"
        )
    if backend == "auto":
        offers = ranked_offers(request, names)
        with suppress(UnsupportedError):
            return chain([next(offers)], offers)
        backend = names[0]  # none suits the model, but this one may still take it
    return iter(offers_of(backend, request))


def _needs_other_backend(asked: str) -> UnsupportedError:
    able = " or ".join(registry.names_with("takes_opaque"))
    return UnsupportedError(f"a model from CP-SAT runs only on {able}, so not with {asked}")
