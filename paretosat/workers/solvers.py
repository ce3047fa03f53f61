"""All the solvers of one run: it makes their coordinators, adds up their calls, and frees them."""

from functools import partial
from typing import TYPE_CHECKING, Any

from paretosat.archive import Archive
from paretosat.backends.offer import MixedOffer, Offer
from paretosat.lowering.problem import Problem
from paretosat.workers.budget import Budget
from paretosat.workers.coordinator import Coordinator
from paretosat.workers.dispatcher import Dispatcher, Workers

if TYPE_CHECKING:
    from paretosat.continuous.archive import MixedArchive


def workers_of(threads: int, scheduler: Any) -> Workers:
    """`scheduler` is None, the address of a Dask scheduler, or a client of one."""
    if scheduler is None:
        return threads
    from paretosat.workers.cluster.pool import ClusterPool

    return partial(ClusterPool, scheduler)


class Solvers:
    def __init__(self, workers: Workers, budget: Budget) -> None:
        self.budget, self._workers = budget, workers
        self._coordinators: list[tuple[str, Dispatcher]] = []

    @property
    def threads(self) -> int:
        """How many calls may run at once in this process. On a cluster, turns do not overlap."""
        return self._workers if isinstance(self._workers, int) else 1

    @property
    def is_remote(self) -> bool:
        return not isinstance(self._workers, int)

    @property
    def timed(self) -> bool:
        return self.budget.time_limit is not None

    @property
    def calls(self) -> tuple[int, int]:
        """How many found a solution, and how many proved that there is none."""
        solvers = [solver for _, solver in self._coordinators]
        return sum([s.sat_calls for s in solvers]), sum([s.unsat_calls for s in solvers])

    @property
    def backends(self) -> list[str]:
        """Those that have proven anything."""
        return [name for name, solver in self._coordinators if solver.has_proven]

    def coordinator(
        self, problem: Problem, offer: Offer, archive: Archive, *, single_threaded: bool
    ) -> Coordinator:
        workers = 1 if single_threaded and not self.is_remote else self._workers
        solver = Coordinator(problem, offer.load, workers, self.budget, archive)
        solver.shares_threads = self.threads > 1
        solver.starts_alone = offer.slow_to_set_up and not self.is_remote
        self._coordinators.append((offer.name, solver))
        return solver

    def dispatcher(self, offer: MixedOffer, archive: "MixedArchive") -> Dispatcher:
        problem, keep = archive.problem, archive.add_candidate
        solver = Dispatcher(problem, offer.load, self._workers, self.budget, keep)
        self._coordinators.append((offer.name, solver))
        return solver

    def close(self) -> None:
        for _, solver in self._coordinators:
            solver.close()
