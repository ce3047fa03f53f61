"""Which driver and back end solve a problem. `auto` goes by the problem alone, never by time."""

from collections.abc import Iterator
from dataclasses import dataclass

from paretosat.aem import aem
from paretosat.backends import registry
from paretosat.backends.base import BaseSolver
from paretosat.backends.offer import Offer, Request
from paretosat.box import box
from paretosat.errors import UnsupportedError
from paretosat.gia import gia
from paretosat.model.problem import Problem, Solution
from paretosat.oia import oia
from paretosat.runtime.archive import Archive
from paretosat.runtime.budget import Budget
from paretosat.runtime.coordinator import Coordinator
from paretosat.tpa import tpa

# `bnb` is not listed: it needs more than a base solver, and importing it imports Numba.
_DRIVERS = {"gia": gia, "oia": oia, "aem": aem, "box": box, "tpa": tpa}
# With more objectives than this, boxes multiply far faster than points.
_MOST_OBJECTIVES_FOR_BOXES = 5


@dataclass(frozen=True)
class Plan:
    algorithm: str
    offer: Offer
    single_threaded: bool = False

    def batches(self, solver: Coordinator, archive: Archive) -> Iterator[list[Solution]]:
        """The driver's points. The caller adds each to the archive before it asks for more."""
        if self.algorithm == "bnb":
            from paretosat.bnb import bnb

            return bnb(solver, archive, self.offer.sweeps)
        return ([found] for found in _DRIVERS[self.algorithm](solver, archive))


def plan(problem: Problem, algorithm: str, backend: str | type[BaseSolver], budget: Budget) -> Plan:
    general = algorithm
    if algorithm == "auto":
        general = "box" if len(problem.objectives) <= _MOST_OBJECTIVES_FOR_BOXES else "gia"
    request = Request(problem, budget, excludes=general == "gia")
    if algorithm == "bnb":
        offer = _sweeping_offer(backend, request)
    elif backend == "auto":
        offer = next(registry.ranked_offers(request))
    else:
        offer = offer_of(backend, request)
    if algorithm != "auto":
        return Plan(algorithm, offer)
    return Plan("bnb" if offer.sweeps else general, offer, offer.single_threaded)


def offer_of(backend: str | type[BaseSolver], request: Request) -> Offer:
    """Of the back end that the user named, or wrote."""
    name = backend if isinstance(backend, str) else backend.__name__
    if request.problem.opaque is not None and backend not in registry.names_with("takes_opaque"):
        raise _needs_other_backend(name)
    if isinstance(backend, str):
        return registry.named_offer(backend, request)
    return Offer(name, lambda: backend)


def _sweeping_offer(backend: str | type[BaseSolver], request: Request) -> Offer:
    if request.problem.opaque is not None:
        raise _needs_other_backend("bnb")
    names = registry.names_with("sweeps")
    if backend not in ("auto", *names):
        raise UnsupportedError(
            f"bnb runs only on the {' or '.join(names)} back end; use box with any other"
        )
    return offer_of(names[0] if backend == "auto" else backend, request)


def _needs_other_backend(asked: str) -> UnsupportedError:
    able = " or ".join(registry.names_with("takes_opaque"))
    return UnsupportedError(f"a model from CP-SAT runs only on {able}, so not with {asked}")
