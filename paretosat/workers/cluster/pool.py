"""A pool whose workers are the threads of a Dask cluster's workers, as they come and go."""

import threading
import zlib
from contextlib import ExitStack
from time import monotonic
from typing import Any
from uuid import uuid4

from paretosat.backends.offer import Load
from paretosat.errors import LOG, InputError, ParetosatError, SolverError
from paretosat.lowering.problem import Problem
from paretosat.workers.pool import Pool

# In seconds. A wrong address should fail soon, while a busy scheduler may be silent for long.
_CONNECT_SECONDS, _SILENT_SECONDS = 4, 60
# How soon a new worker is put to work, and how soon the user hears that there is none.
_POLL_SECONDS, _PATIENCE = 0.25, 2
# A shorter job would be mostly its round trip.
_LEAST_WORK = 0.1
# A scheduler passes on only a few hundred tasks a second.
_WORK_BY_THREAD = 0.005

_notice = LOG.warning


def worthwhile(threads: int) -> float:
    return max(_LEAST_WORK, _WORK_BY_THREAD * threads)


class ClusterPool(Pool):
    """All that can block is done on a thread of its own, so that a stop never waits for it."""

    trip = 0.01

    def __init__(self, scheduler: Any, problem: Problem, load: Load) -> None:
        """`scheduler` is an address, or a client that stays the user's own."""
        super().__init__()
        self.size, self.worthwhile = 0, worthwhile(0)
        self._scheduler, self._model = scheduler, (problem, load)
        self._client: Any = None
        self._remotes: dict[str, Any] = {}
        self._refusals: dict[str, str] = {}
        self._failure: ParetosatError | None = None
        self._began = False
        self._wake = threading.Event()
        self._thread = threading.Thread(target=self._run, name="paretosat", daemon=True)
        self._thread.start()

    def check(self) -> None:
        if self._failure:
            raise self._failure
        if self._client is not None and self._client.status != "running":
            raise SolverError("lost the connection to the Dask scheduler")

    def close(self) -> None:
        with self._lock:
            self.closed = True
            remotes = list(self._remotes.values())
        self._wake.set()
        for remote in remotes:
            remote.leave()
        super().close()

    def _other_threads(self) -> list[threading.Thread]:
        return [self._thread]

    def _run(self) -> None:
        with ExitStack() as cleanup:
            try:
                self._client = self._connect(cleanup)
                self._follow(cleanup)
            except ParetosatError as error:
                self._failure = error
            except BaseException as error:
                cause = f"{type(error).__name__}: {error}"
                self._failure = SolverError(f"lost the connection to the Dask scheduler ({cause})")

    def _connect(self, cleanup: ExitStack) -> Any:
        try:
            from distributed import Client
        except ImportError as error:
            advice = 'install paretosat with its extra "cluster"'
            raise InputError(f"a cluster needs Dask ({error}); {advice}") from error
        if not isinstance(given := self._scheduler, str):
            if not isinstance(given, Client) or given.asynchronous:
                raise InputError(f"client must be a blocking dask.distributed.Client: {given!r}")
            if given.status != "running":
                raise InputError(f"the Dask client is {given.status}")
            return given
        try:
            client = Client(given, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            cause = str(error) or "no answer"
            raise InputError(f"cannot reach a Dask scheduler at {given}: {cause}") from error
        cleanup.callback(client.close, timeout=_CONNECT_SECONDS)
        return client

    def _follow(self, cleanup: ExitStack) -> None:
        import cloudpickle

        client = self._client
        try:
            packed = zlib.compress(cloudpickle.dumps(self._model), 1)
        except Exception as error:
            raise InputError(f"the back end cannot be sent to a cluster: {error}") from error
        # As a task, it passes from worker to worker, and the scheduler can replace a lost copy.
        model = client.submit(bytes, packed, key=f"paretosat-model-{uuid4().hex}")
        cleanup.callback(model.release)
        notice_due: float | None = monotonic() + _PATIENCE
        while not self.closed:
            self._wake.clear()
            present = client.sync(client.scheduler.ncores, callback_timeout=_SILENT_SECONDS)
            self._update(present, model)
            if present:
                notice_due = monotonic() + _PATIENCE
            elif notice_due is not None and monotonic() > notice_due:
                _notice("the cluster has no workers; waiting for one to join")
                notice_due = None
            if not self.closed:
                self._wake.wait(_POLL_SECONDS)

    def _update(self, present: dict[str, int], model: Any) -> None:
        """`present` has the number of threads of each worker."""
        from paretosat.workers.cluster.remote import RemoteWorker

        for address in self._remotes.keys() - present.keys():
            self._remotes[
                address
            ].gone = True  # all first, so that no job goes to another that is gone
        for address, remote in list(self._remotes.items()):
            if self.closed:
                return
            if remote.gone:
                _notice("lost the worker at %s; its task goes to another", address)
                self._drop(address)
            elif not remote.admitted and remote.admission.done():
                if refusal := remote.refusal():
                    self._refusals[address] = refusal
                    self._drop(address)
                    if present.keys() - self._refusals.keys():
                        _notice("the worker at %s is left out: %s", address, refusal)
                else:
                    remote.admitted = self._began = True
                    for thread in remote.threads:
                        self.add_worker(thread)
        self._refusals = {at: why for at, why in self._refusals.items() if at in present}
        if present and len(self._refusals) == len(present):
            address, refusal = next(iter(self._refusals.items()))
            kind = SolverError if self._began else InputError
            raise kind(f"no worker of the cluster can take part; at {address}, {refusal}")
        for address in present.keys() - self._remotes.keys() - self._refusals.keys():
            with self._lock:
                if not self.closed:
                    remote = RemoteWorker(self._client, address, present[address], model)
                    self._remotes[address] = remote
                    remote.admission.add_done_callback(lambda _: self._wake.set())
        self.size = sum(len(remote.threads) for remote in self._remotes.values() if remote.admitted)
        self.worthwhile = worthwhile(self.size)

    def _drop(self, address: str) -> None:
        with self._lock:
            remote = self._remotes.pop(address)
        remote.leave()
        self.remove_workers(remote.threads)
