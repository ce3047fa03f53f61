"""The back ends by name, and their order for a problem. Importing this imports none of them."""

from collections.abc import Collection, Iterator, Sequence
from heapq import heapify, heappop, heappush
from importlib import import_module
from typing import TYPE_CHECKING

from paretosat.errors import UnsupportedError

if TYPE_CHECKING:
    from paretosat.backends.offer import Backend, Clock, MixedOffer, Offer, Request
    from paretosat.model.mixed_problem import MixedProblem

NAMES = ("sat", "cpsat", "native", "piecewise", "enumerate", "simplex", "highs")
"""Each is a folder beside this file. Of two that suit a problem equally, the earlier goes first."""


def backend(name: str) -> "Backend":
    entry: Backend = import_module(f"paretosat.backends.{name}.entry").BACKEND
    return entry


def names_with(capability: str) -> list[str]:
    """The back ends that have this flag of `Backend` set."""
    return [name for name in NAMES if getattr(backend(name), capability)]


def named_offers(name: str, request: "Request") -> Sequence["Offer"]:
    """The offers of one back end, however badly it suits the problem. It may still refuse."""
    entry = backend(name)
    return entry.offers(request, entry.expect(request))


def mixed_offers(
    problem: "MixedProblem", clock: "Clock", names: Collection[str] = NAMES
) -> list["MixedOffer"]:
    """The offers for a model with continuous variables, best first, or else the last refusal."""
    able = " or ".join(names_with("mixed_offer"))
    offers, refusal = [], UnsupportedError(f"continuous variables need the back end {able}")
    for name in names:
        try:
            if offer := backend(name).mixed_offer:
                offers.append(offer(problem, clock))
        except UnsupportedError as error:
            refusal = error
    if not offers:
        raise refusal
    return sorted(offers, key=lambda offer: -offer.suitability)


def ranked_offers(request: "Request", names: Collection[str] = NAMES) -> Iterator["Offer"]:
    """The exact offers that suit the problem, best first, or else the first refusal.

    Offers can be slow to make, so a back end is asked only when its estimate is the best one left.
    """
    names = [name for name in names if backend(name).exact]
    if request.problem.opaque is not None:
        names = [name for name in names if backend(name).takes_opaque]
    estimates = {name: backend(name).expect(request) for name in names}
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
            offers[name] = backend(name).offers(request, estimates[name])
        except UnsupportedError as error:
            refusals.append(error)
            continue
        for setting, offer in enumerate(offers[name]):
            if offer.suitability:
                heappush(queue, (-offer.suitability, place, setting))
    if not any_suits:
        raise refusals[0] if refusals else UnsupportedError("no back end suits this model")
