"""The back ends by name, and their order for a problem. Importing this imports none of them."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from heapq import heapify, heappop, heappush
from importlib import import_module
from typing import TYPE_CHECKING

from paretosat.errors import UnsupportedError

if TYPE_CHECKING:
    from paretosat.backends.offer import Backend, Offer, Request

NAMES = ("sat", "cpsat", "native", "piecewise")
"""Each is a folder beside this file. Of two that suit a problem equally, the earlier goes first."""


def backend(name: str) -> "Backend":
    entry: Backend = import_module(f"paretosat.backends.{name}.entry").BACKEND
    return entry


def names_with(capability: str) -> list[str]:
    """The back ends that have this flag of `Backend` set."""
    return [name for name in NAMES if getattr(backend(name), capability)]


def named_offer(name: str, request: "Request") -> "Offer":
    """The offer of one back end, however badly it suits the problem. It may still refuse."""
    entry, request = backend(name), replace(request, named=True)
    return entry.offer(request, entry.expect(request))


def ranked_offers(request: "Request", names: Collection[str] = NAMES) -> Iterator["Offer"]:
    """The offers that suit the problem, best first. If there is none, raises the last refusal.

    An offer can be slow to make, so it is asked for only when its estimate is the best one left.
    """
    if request.problem.opaque is not None:
        names = [name for name in names if backend(name).takes_opaque]
    estimates = {name: backend(name).expect(request) for name in names}
    queue = [(-estimate, NAMES.index(name)) for name, estimate in estimates.items() if estimate]
    heapify(queue)
    offers: dict[str, Offer] = {}
    refusal = UnsupportedError("no back end suits this model")
    while queue:
        _, place = heappop(queue)
        if (name := NAMES[place]) in offers:
            yield offers[name]
            continue
        try:
            offer = backend(name).offer(request, estimates[name])
        except UnsupportedError as error:
            refusal = error
            continue
        if offer.suitability:
            offers[name] = offer
            heappush(queue, (-offer.suitability, place))
    if not offers:
        raise refusal
