"""Which back ends may work on a problem, in what order, and with which driver."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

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

# These make one call at a time, on any base solver.
ONE_CALL_AT_A_TIME = {"gia": gia, "oia": oia, "aem": aem, "tpa": tpa}
# With more objectives than this, boxes multiply far faster than points.
_MOST_OBJECTIVES_FOR_BOXES = 5


@dataclass(frozen=True)
class Plan:
    algorithm: str
    offer: Offer
    takes_own_turns: bool
    """Whether this back end runs a driver of its own. If not, all share one, call by call."""
    single_threaded: bool = False

    def batches(self, solver: BaseSolver, archive: Archive) -> Iterator[list[Solution]]:
        """The driver's points. The caller adds each to the archive before it asks for more."""
        if driver := ONE_CALL_AT_A_TIME.get(self.algorithm):
            return ([found] for found in driver(solver, archive))
        assert isinstance(solver, Coordinator)
        # Numbers that are too wide for a sweep leave `bnb` one box at a time.
        if self.algorithm == "box" or not self.offer.sweeper:
            return box(solver, archive)
        from paretosat.bnb import bnb  # late, since it imports Numba

        return bnb(solver, archive, self.offer.sweeper)


class Plans:
    """A plan for each back end that may take a turn, in order. Each is made when it is needed."""

    def __init__(
        self, problem: Problem, algorithm: str, backend: str | type[BaseSolver], budget: Budget
    ) -> None:
        self.problem, self._asked = problem, algorithm
        self._general = algorithm
        if algorithm == "auto":
            few = len(problem.objectives) <= _MOST_OBJECTIVES_FOR_BOXES
            self._general = "box" if few else "gia"
        request = Request(problem, budget, excludes=self._general == "gia")
        self._offers: Iterator[Offer]
        if algorithm == "bnb":
            self._offers = _sweeping_offers(backend, request)
        elif backend == "auto":
            self._offers = registry.ranked_offers(request)
        else:
            self._offers = iter(offers_of(backend, request))
        self._plans = [self._plan(next(self._offers))]
        self.has_only_one = backend != "auto" and self.get(1) is None

    @property
    def first(self) -> Plan:
        return self._plans[0]

    def get(self, number: int) -> Plan | None:
        self._plans += map(self._plan, islice(self._offers, max(0, number + 1 - len(self._plans))))
        if number < len(self._plans):
            return self._plans[number]
        self.has_only_one = len(self._plans) == 1
        return None

    def _plan(self, offer: Offer) -> Plan:
        if self._asked != "auto":
            return Plan(self._asked, offer, self._asked not in ONE_CALL_AT_A_TIME)
        return Plan("bnb" if offer.sweeper else self._general, offer, True, offer.single_threaded)


def offers_of(backend: str | type[BaseSolver], request: Request) -> Sequence[Offer]:
    """Of the back end that the user named, or wrote."""
    name = backend if isinstance(backend, str) else backend.__name__
    if request.problem.opaque is not None and backend not in registry.names_with("takes_opaque"):
        raise _needs_other_backend(name)
    if isinstance(backend, str):
        return registry.named_offers(backend, request)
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
        offers = registry.ranked_offers(request, names)
        with suppress(UnsupportedError):
            return chain([next(offers)], offers)
        backend = names[0]  # none suits the model, but this one may still take it
    return iter(offers_of(backend, request))


def _needs_other_backend(asked: str) -> UnsupportedError:
    able = " or ".join(registry.names_with("takes_opaque"))
    return UnsupportedError(f"a model from CP-SAT runs only on {able}, so not with {asked}")
