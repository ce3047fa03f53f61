"""Which back ends may work on a problem, in what order, and with which driver."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from paretosat.aem import aem
from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.backends.offer import Offer
from paretosat.box import box
from paretosat.gia import gia
from paretosat.lowering.problem import Problem, Solution
from paretosat.oia import oia
from paretosat.search import selection
from paretosat.tpa import tpa
from paretosat.workers.budget import Budget
from paretosat.workers.coordinator import Coordinator

# These make one call at a time, on any base solver.
ONE_CALL_AT_A_TIME = {"gia": gia, "oia": oia, "aem": aem, "tpa": tpa}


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
        from paretosat.bnb.driver import bnb  # late, since it imports Numba

        return bnb(solver, archive, self.offer.sweeper)


class Plans:
    """A plan for each back end that may take a turn, in order. Each is made when it is needed."""

    def __init__(
        self, problem: Problem, algorithm: str, backend: str | type[BaseSolver], budget: Budget
    ) -> None:
        self.problem, self._asked = problem, algorithm
        self._offers = selection.offers(problem, algorithm, backend, budget)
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
        return Plan(selection.driver(self.problem, offer), offer, True, offer.single_threaded)
