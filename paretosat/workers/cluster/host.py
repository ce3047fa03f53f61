"""What runs on a Dask worker: the solvers of a run, kept from one task to the next."""

import pickle
import threading
import zlib
from collections import defaultdict
from queue import Empty, SimpleQueue
from time import sleep

import cloudpickle
from distributed import get_worker

from paretosat.backends.offer import Load
from paretosat.errors import ParetosatError
from paretosat.lowering.problem import Problem, Vector
from paretosat.workers.budget import TICK
from paretosat.workers.pool import Job, Threads

_hosts: dict[str, "_Host"] = {}


def admit(lease: str, model: bytes) -> None:
    """Hold the model for as long as Dask holds this task, whose key is `lease`.

    Dask drops it when the run lets go of it or dies, so no solver outlives its run.
    """
    problem, load = pickle.loads(zlib.decompress(model))
    load()
    worker, host = get_worker(), _Host(problem, load)

    def keep() -> None:
        while lease in worker.state.tasks and worker.status.name not in ("closing", "closed"):
            sleep(TICK)
        _hosts.pop(lease, None)
        host.close()

    _hosts[lease] = host
    threading.Thread(target=keep, name="paretosat", daemon=True).start()


def perform(lease: str, thread: int, serial: int, request: bytes) -> bytes | None:
    """The pickled outcome, or None if the solver that the run knew is gone."""
    host = _hosts.get(lease)
    return host.perform(thread, serial, request) if host else None


class _Host:
    def __init__(self, problem: Problem, load: Load) -> None:
        self._problem, self._load = problem, load
        self._pools: dict[int, Threads] = {}
        self._excluded: defaultdict[int, list[Vector]] = defaultdict(list)
        self._served: defaultdict[int, int] = defaultdict(int)
        self._lock = threading.Lock()
        self._closed = False

    def perform(self, thread: int, serial: int, request: bytes) -> bytes | None:
        call, excluded = pickle.loads(request)
        with self._lock:
            # Dask may run a task twice, or on a restarted worker. Neither is the solver's next.
            if self._closed or serial != self._served[thread]:
                return None
            self._served[thread] += 1
            self._excluded[thread] += excluded
            # A solver stays on one thread, and Dask's tasks do not.
            pool = self._pools.setdefault(thread, Threads(self._problem, self._load, 1))
            job = Job(call, self._excluded[thread], SimpleQueue())
            pool.give(job)
        while not self._closed:
            try:
                return bytes(cloudpickle.dumps((job.done.get(timeout=TICK).answer(), None)))
            except Empty:
                continue
            except ParetosatError as error:
                return bytes(cloudpickle.dumps((None, error)))
        return None

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for pool in self._pools.values():
            threading.Thread(target=pool.close, name="paretosat", daemon=True).start()
