"""A run's clock, and its reason to stop."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from math import inf
from threading import Thread
from time import perf_counter
from typing import TypeVar

from paretosat.errors import Interrupted
from paretosat.result import Reason
from paretosat.workers.abandoned import abandon

Answer = TypeVar("Answer")

TICK = 0.05
"""Seconds between polls while waiting. A stop within that seems immediate."""


class Budget:
    """Wall time for the whole run. The clock stands still before the run and after it."""

    def __init__(self, time_limit: float | None) -> None:
        self.reason: Reason | None = None
        self.meanwhile: list[Callable[[], None]] = []
        """Called at each poll, which only the thread that iterates the run may make."""
        self.time_limit, self.polls = time_limit, 0
        self.longest_call = inf
        """In seconds, for a call that has a limit of work too."""
        self._run = _Stopwatch()
        self._loading = _Stopwatch()

    @property
    def seconds(self) -> float:
        return self._run.read()

    @property
    def solve_seconds(self) -> float:
        return max(0.0, self._run.read() - self._loading.read())

    def is_past(self, seconds: float) -> bool:
        """Whether a run with a time limit has solved for so long. No other run reads the clock."""
        return self.time_limit is not None and self.solve_seconds > seconds

    def start(self) -> None:
        self._run.start()

    def pause(self) -> None:
        self._run.pause()

    def charge(self, seconds: float) -> None:
        """Count time that went into reading the model, before the clock was started."""
        self._run, self._loading = _Stopwatch(seconds), _Stopwatch(seconds)

    @contextmanager
    def loading(self) -> Iterator[None]:
        """Imports and compilation: they count against the limit, but not as solving."""
        self._loading.start()
        try:
            yield
        finally:
            self._loading.pause()

    def stop(self, reason: Reason) -> None:
        """Takes no lock, so a signal handler may call it."""
        self.reason = self.reason or reason

    def outwait(self, work: Callable[[], Answer]) -> Answer:
        """Do work that never polls on a thread of its own, so that a stop need not wait for it."""
        future: Future[Answer] = Future()

        def perform() -> None:
            try:
                future.set_result(work())
            except BaseException as error:
                future.set_exception(error)

        thread = Thread(target=perform, name="paretosat", daemon=True)
        thread.start()
        try:
            while thread.is_alive():
                thread.join(TICK)
                self.poll()
        finally:
            if thread.is_alive():
                abandon(thread)
        return future.result()

    def load(self, work: Callable[[], Answer]) -> Answer:
        with self.loading():
            return self.outwait(work)

    def poll(self) -> None:
        self.polls += 1
        if self.time_limit is not None and self._run.read() >= self.time_limit:
            self.stop("time")
        if self.reason:
            raise Interrupted
        for chore in self.meanwhile:
            chore()


class _Stopwatch:
    def __init__(self, seconds: float = 0.0) -> None:
        # Seconds so far, and since when it has run: one value, as other threads read it.
        self._state: tuple[float, float | None] = (seconds, None)

    def read(self) -> float:
        seconds, since = self._state
        return seconds if since is None else seconds + perf_counter() - since

    def start(self) -> None:
        self._state = (self.read(), perf_counter())

    def pause(self) -> None:
        self._state = (self.read(), None)
