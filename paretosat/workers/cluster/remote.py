"""One Dask worker as the coordinator sees it, and each of its threads."""

import asyncio
import pickle
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import Any
from uuid import uuid4

import cloudpickle
from distributed import KilledWorker

from paretosat.lowering.problem import Vector
from paretosat.workers.cluster.release import DIGEST
from paretosat.workers.pool import Call, Lost


def _remote_functions() -> tuple[Callable[..., str | None], Callable[..., bytes | None]]:
    """Nested functions travel by value, so they also run where paretosat is missing or older."""

    def admit(wanted: str, lease: bytes, model: bytes) -> str | None:
        from importlib.util import find_spec

        advice = "install the same one there, and restart the worker"
        if find_spec("paretosat") is None:
            return f"it lacks this machine's paretosat; {advice}"
        try:
            from paretosat.workers.cluster import release
        except ImportError:
            return f"its paretosat is older than this machine's; {advice}"
        if wanted != release.DIGEST:
            return f"the code of its paretosat differs from this machine's; {advice}"
        from paretosat.workers.cluster import host

        host.admit(lease.decode(), model)
        return None

    def perform(lease: bytes, thread: int, serial: int, request: bytes) -> bytes | None:
        from paretosat.workers.cluster import host

        return host.perform(lease.decode(), thread, serial, request)

    return admit, perform


_admit, _perform = _remote_functions()


class RemoteWorker:
    def __init__(self, client: Any, address: str, threads: int, model: Any) -> None:
        self.threads = [RemoteThread(self, number) for number in range(threads)]
        self.admitted = self.gone = False
        self._client, self._address = client, address
        self._lock = threading.RLock()
        self._awaited: set[Future[Any]] = set()
        key = f"paretosat-lease-{uuid4().hex}"
        # As bytes, or Dask would take it for the task of that name.
        self._name = key.encode()
        self._lease = self._submit(key, _admit, DIGEST, self._name, model)
        self.admission = self._awaiting(self._lease)

    def refusal(self) -> str | None:
        """Once `admission` is done: why the worker cannot take part, if it cannot."""
        try:
            refusal: str | None = self.admission.result()
        except (KilledWorker, CancelledError, asyncio.CancelledError):
            self.leave()
            return None
        except Exception as error:
            return f"it cannot load the model ({type(error).__name__}: {error})"
        return refusal

    def perform(self, thread: int, serial: int, request: bytes) -> bytes:
        if self.gone:
            raise Lost(midway=False)
        task = None
        try:
            key = f"paretosat-{uuid4().hex}"
            task = self._submit(key, _perform, self._name, thread, serial, request)
            reply: bytes | None = self._awaiting(task).result()
        except (KilledWorker, CancelledError, asyncio.CancelledError, OSError):
            reply = None
        finally:
            if task is not None:
                task.release()
        if reply is None:
            self.leave()
            raise Lost(midway=True)
        return reply

    def leave(self) -> None:
        """Wait for it no more. If it still lives, it interrupts and frees its solvers."""
        with self._lock:
            self.gone = True
            self._lease.release()
            awaited = list(self._awaited)
        for waiting in awaited:
            waiting.cancel()

    def _submit(self, key: str, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._client.submit(function, *arguments, key=key, workers=[self._address])

    def _awaiting(self, task: Any) -> Future[Any]:
        """A wait that can be cut short: Dask holds a dead worker's task until it comes back."""

        async def fetch() -> Any:
            return await task

        with self._lock:
            waiting = asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)
            self._awaited.add(waiting)
            waiting.add_done_callback(self._forget)
            if self.gone:
                waiting.cancel()
        return waiting

    def _forget(self, waiting: Future[Any]) -> None:
        with self._lock:
            self._awaited.discard(waiting)


class RemoteThread:
    def __init__(self, remote: RemoteWorker, number: int) -> None:
        self._remote, self._number = remote, number
        self._serial = self._told = 0

    def perform(self, call: Call, excluded: list[Vector]) -> Any:
        fresh = excluded[self._told :]
        reply = self._remote.perform(self._number, self._serial, cloudpickle.dumps((call, fresh)))
        self._serial += 1
        self._told += len(fresh)
        answer, error = pickle.loads(reply)
        if error:
            raise error
        return answer

    def interrupt(self) -> None:
        self._remote.leave()

    def close(self) -> None:
        """The remote worker frees all its solvers at once."""
