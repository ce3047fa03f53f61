"""All the solvers of one run: it makes their dispatchers, adds up their calls, and frees them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from paretosat.backends.offer import MixedOffer, Offer
from paretosat.workers.budget import Budget
from paretosat.workers.dispatcher import Dispatcher, Workers
from paretosat.workers.pool import AnyLoad, AnyProblem


def workers_of(threads: int, scheduler: Any) -> Workers:
    """`scheduler` is None, the address of a Dask scheduler, or a client of one."""
    if scheduler is None:
        return threads
    from paretosat.workers.cluster.pool import ClusterPool

    return partial(ClusterPool, scheduler)


class Solvers:
    def __init__(self, workers: Workers, budget: Budget) -> None:
        self.budget, self._workers = budget, workers
        self._dispatchers: list[tuple[str, Dispatcher]] = []
        self._finders: list[Dispatcher] = []

    @property
    def threads(self) -> int:
        """How many calls may run at once in this process. On a cluster, turns do not overlap."""
        return self._workers if isinstance(self._workers, int) else 1

    @property
    def is_remote(self) -> bool:
        return not isinstance(self._workers, int)

    @property
    def calls(self) -> tuple[int, int]:
        """How many found a solution, and how many proved that there is none."""
        solvers = [solver for _, solver in self._dispatchers]
        return sum([s.sat_calls for s in solvers]), sum([s.unsat_calls for s in solvers])

    @property
    def backends(self) -> list[str]:
        """Those that have proven anything."""
        return [name for name, solver in self._dispatchers if solver.has_proven]

    def dispatcher(
        self,
        problem: AnyProblem,
        offer: Offer | MixedOffer,
        keep: Callable[[Any], None],
        *,
        alone: bool = False,
    ) -> Dispatcher:
        """With `alone` it has one solver, unless the workers are on a cluster."""
        is_local, is_exact = not self.is_remote, isinstance(offer, Offer)
        dispatcher = Dispatcher(
            problem,
            offer.load,
            1 if alone and is_local else self._workers,
            self.budget,
            keep,
            shares_threads=is_exact and self.threads > 1,
            starts_alone=isinstance(offer, Offer) and offer.slow_to_set_up and is_local,
        )
        self._dispatchers.append((offer.name, dispatcher))
        return dispatcher

    def finders(self, problem: AnyProblem, load: AnyLoad) -> Dispatcher:
        """They prove nothing, so their calls are not counted."""
        shares = self.threads > 1
        self._finders.append(
            Dispatcher(problem, load, self._workers, self.budget, shares_threads=shares)
        )
        return self._finders[-1]

    def close_trailing(self) -> None:
        """The idle ones that prove, but for the one that worked most. A call makes them anew."""
        solvers = sorted([solver for _, solver in self._dispatchers], key=lambda each: each.work)
        for solver in solvers[:-1]:
            if not solver.busy:
                solver.close()

    def close(self) -> None:
        for solver in [*(solver for _, solver in self._dispatchers), *self._finders]:
            solver.close()
