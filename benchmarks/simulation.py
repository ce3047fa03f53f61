"""A run on more workers than the machine has, by a simulated clock.

The driver and every task really run, one at a time, and each worker has solvers of its own. A
task's answer is held back until it would have arrived. So the driver's dependencies, its own time,
its pickling and its needless tasks are all real. Only Dask's own delays are constants.
"""

import pickle
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from heapq import heappop, heappush
from itertools import count
from pathlib import Path
from queue import SimpleQueue
from threading import Timer
from time import thread_time
from unittest.mock import patch

import cloudpickle

import paretosat as ps
from paretosat.backends.offer import Load
from paretosat.lowering.problem import Problem
from paretosat.workers.cluster.pool import ClusterPool, worthwhile
from paretosat.workers.pool import Job, LocalWorker, Pool

HANDLING = 0.002
"""Seconds of the coordinator's own time that Dask's client takes for each job."""


class SimulatedCluster:
    """The clock and the workers, which the pools of all back ends share."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.now = self.work = self.coordination = 0.0
        self._idle = list(range(size))
        self._backlog: deque[tuple[SimulatedPool, Job]] = deque()
        self._arrivals: list[tuple[float, int, int, Job, bytes]] = []
        self._arrived: list[tuple[Job, bytes]] = []
        self._order = count()
        self._resumed: float | None = None

    def give(self, pool: "SimulatedPool", job: Job, *, urgent: bool) -> None:
        self.coordinate()
        (self._backlog.appendleft if urgent else self._backlog.append)((pool, job))
        if self._idle:
            self._start(self._idle.pop(), self.now)

    def deliver(self, *, waiting: bool) -> None:
        """Hand over the answers that have arrived. For one who waits, the clock moves on to one."""
        if waiting and self._arrivals and not self._arrived:
            self.now = max(self.now, self._arrivals[0][0])
        self.coordinate()
        arrived, self._arrived = self._arrived, []
        for job, reply in arrived:
            job.outcome = (pickle.loads(reply), None)
            job.done.put(job)

    def coordinate(self) -> None:
        """Count the coordinator's time since it last ran, and what the workers did meanwhile."""
        if self._resumed is not None:
            self._charge(thread_time() - self._resumed)
        while self._arrivals and self._arrivals[0][0] <= self.now:
            arrival, _, worker, job, reply = heappop(self._arrivals)
            self._arrived.append((job, reply))
            if self._backlog:
                self._start(worker, arrival)
            else:
                self._idle.append(worker)
        self._resumed = thread_time()

    @contextmanager
    def paused(self) -> Iterator[None]:
        began = thread_time()
        yield
        if self._resumed is not None:
            self._resumed += thread_time() - began

    def _start(self, worker: int, when: float) -> None:
        pool, job = self._backlog.popleft()
        began = thread_time()
        request = cloudpickle.dumps(job.call)
        sent = thread_time()
        reply = cloudpickle.dumps(pool.workers[worker].perform(pickle.loads(request), job.excluded))
        self._resumed = thread_time()
        self._charge(HANDLING + sent - began)
        self.work += (seconds := self._resumed - sent)
        arrival = when + HANDLING + sent - began + pool.trip + seconds
        heappush(self._arrivals, (arrival, next(self._order), worker, job, reply))

    def _charge(self, seconds: float) -> None:
        self.now += seconds
        self.coordination += seconds


class SimulatedPool(Pool):
    trip = ClusterPool.trip

    def __init__(self, cluster: SimulatedCluster, problem: Problem, load: Load) -> None:
        super().__init__()
        self.size, self.worthwhile = cluster.size, worthwhile(cluster.size)
        self.workers = defaultdict[int, LocalWorker](partial(LocalWorker, problem, load))
        self._cluster = cluster

    def give(self, job: Job, *, urgent: bool = False) -> None:
        self._cluster.give(self, job, urgent=urgent)

    def next_done(self, done: "SimpleQueue[Job]", seconds: float) -> Job | None:
        self._cluster.deliver(waiting=bool(seconds) and done.empty())
        return None if done.empty() else done.get()

    def close(self) -> None:
        self._cluster.coordinate()
        for worker in self.workers.values():
            worker.close()


@dataclass(frozen=True)
class Simulation:
    result: ps.Result
    seconds: float
    work: float
    coordination: float


def simulate(path: Path, algorithm: str, backend: str, workers: int, limit: float) -> Simulation:
    """The time runs from the first job. Imports and compilation are left out."""
    model, cluster = ps.load(path), SimulatedCluster(workers)

    def pool(client: object, problem: Problem, load: Load) -> Pool:
        with cluster.paused():
            load()
        return SimulatedPool(cluster, problem, load)

    with patch("paretosat.workers.cluster.pool.ClusterPool", pool):
        run = ps.solve(model, algorithm=algorithm, backend=backend, client=object())
        timer = Timer(limit, run.stop)
        timer.start()
        try:
            result = run.result()
        finally:
            timer.cancel()
    return Simulation(result, cluster.now, cluster.work, cluster.coordination)
