"""A run on more workers than the machine has, by a simulated clock.

The driver and every task really run, one at a time. Each task's answer is held back until it would
have arrived, so the driver's dependencies, its own time and its needless tasks are all real.
"""

from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from pathlib import Path
from time import thread_time
from unittest.mock import patch

import paretosat as ps
from paretosat.backends.offer import Load
from paretosat.model.problem import Problem
from paretosat.runtime.cluster.pool import ClusterPool, worthwhile
from paretosat.runtime.pool import Job, LocalWorker, Pool

HANDLING = 0.002
"""Seconds of the coordinator's own time for each job."""


class SimulatedCluster(Pool):
    trip = ClusterPool.trip

    def __init__(self, size: int, problem: Problem, load: Load) -> None:
        super().__init__()
        self.size, self.worthwhile = size, worthwhile(size)
        self.now = self.work = self.coordination = 0.0
        self._worker = LocalWorker(problem, load)
        self._free_at = [0.0] * size
        self._arrivals: list[tuple[float, int, Job]] = []
        self._order = count()
        load()
        self._resumed: float | None = None

    def give(self, job: Job, *, urgent: bool = False) -> None:
        self._coordinate(HANDLING)
        start = thread_time()
        job.outcome = (self._worker.perform(job.call, job.excluded), None)
        self._resumed = thread_time()
        self.work += (seconds := self._resumed - start)
        arrival = max(self.now, heappop(self._free_at)) + self.trip + seconds
        heappush(self._free_at, arrival)
        heappush(self._arrivals, (arrival, next(self._order), job))

    def check(self) -> None:
        """The coordinator is about to wait, so the clock moves on to the next answer."""
        self._coordinate()
        if self._arrivals:
            arrival, _, job = heappop(self._arrivals)
            self.now = max(self.now, arrival)
            job.done.put(job)

    def close(self) -> None:
        self._coordinate()
        self._worker.close()

    def _coordinate(self, seconds: float = 0) -> None:
        if self._resumed is not None:
            seconds += thread_time() - self._resumed
            self._resumed = thread_time()
        self.now += seconds
        self.coordination += seconds


@dataclass(frozen=True)
class Simulation:
    result: ps.Result
    seconds: float
    work: float
    coordination: float


def simulate(path: Path, algorithm: str, workers: int, limit: float) -> Simulation:
    pools: list[SimulatedCluster] = []

    def cluster(client: object, problem: Problem, load: Load) -> Pool:
        pools.append(SimulatedCluster(workers, problem, load))
        return pools[-1]

    with patch("paretosat.runtime.cluster.pool.ClusterPool", cluster):
        run = ps.solve(ps.load(path), algorithm=algorithm, client=object(), time_limit=limit)
        result = run.result()
    [pool] = pools
    return Simulation(result, pool.now, pool.work, pool.coordination)
