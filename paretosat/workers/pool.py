"""A pool of workers, each with one solver, and the queue of jobs that they share."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from time import monotonic
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from paretosat.errors import ParetosatError, SolverError
from paretosat.lowering.problem import Problem, Solution, Vector
from paretosat.workers.abandoned import abandon
from paretosat.workers.budget import TICK

if TYPE_CHECKING:
    from paretosat.lowering.mixed.problem import MixedProblem

AnyProblem: TypeAlias = "Problem | MixedProblem"
AnyLoad = Callable[[], Callable[[Any], Any]]
"""Gives what makes a `BaseSolver` for a `Problem`, or a `MixedSolver` for a `MixedProblem`."""
Call = Callable[["LocalWorker"], Any]

# Seconds for a solver to obey an interrupt, so that a stop takes under one.
_GRACE = 0.5
# A job that has killed so many workers is the likely cause.
_MOST_LOSSES = 4


class Lost(Exception):
    """The solver is gone, and its job must go to another."""

    def __init__(self, *, midway: bool) -> None:
        self.midway = midway
        """Whether it had the job by then, which may thus be the cause."""


@dataclass(eq=False)
class Job:
    call: Call
    excluded: list[Vector]
    done: "SimpleQueue[Job]"
    """Where it is put once it has an outcome."""
    outcome: tuple[Any, BaseException | None] | None = None
    losses: int = 0

    def answer(self) -> Any:
        assert self.outcome
        answer, error = self.outcome
        if error is None:
            return answer
        if isinstance(error, ParetosatError) or not isinstance(error, Exception):
            raise error
        raise SolverError(f"the back end failed: {type(error).__name__}: {error}") from error


class Worker(Protocol):
    """A solver, here or on another machine. Only `interrupt` comes from a second thread."""

    def perform(self, call: Call, excluded: list[Vector]) -> Any: ...

    def interrupt(self) -> None: ...

    def close(self) -> None: ...


class LocalWorker:
    """A solver in this process, made when a call first needs it."""

    def __init__(self, problem: AnyProblem, load: AnyLoad) -> None:
        self.load = load
        self.listing: tuple[Vector, Iterator[Solution]] | None = None
        self._problem = problem
        self._solver: Any = None
        self._excluded: list[Vector] = []
        self._told = 0
        self._interrupted = False

    def solver(self) -> Any:
        """Up to date with what the driver has excluded."""
        if self._solver is None:
            self._solver = self.load()(self._problem)
        if self._interrupted:
            self._solver.interrupt()
        for point in self._excluded[self._told :]:
            self._solver.exclude(point)
            self._told += 1
        return self._solver

    def perform(self, call: Call, excluded: list[Vector]) -> Any:
        self._excluded = excluded
        return call(self)

    def interrupt(self) -> None:
        self._interrupted = True
        if solver := self._solver:
            solver.interrupt()

    def close(self) -> None:
        solver, self._solver, self.listing = self._solver, None, None
        if solver:
            solver.close()


class _Slot:
    """A worker's place in the pool, with the thread that hands it jobs."""

    def __init__(self, worker: Worker, serve: Callable[["_Slot"], None]) -> None:
        self.worker = worker
        self.busy = False
        self.inbox: SimpleQueue[Job | None] = SimpleQueue()
        self.thread = threading.Thread(target=serve, args=[self], name="paretosat", daemon=True)


class Pool:
    """A job goes to the worker that finished last, so that single calls stay with one solver."""

    size: int
    """How many jobs it can do at once, for now."""
    trip = 0.0
    """The seconds that a job and its answer travel, roughly."""
    worthwhile = 0.0
    """How many seconds of work make a job worth its round trip."""

    def __init__(self) -> None:
        self.closed = False
        self._lock = threading.RLock()
        self._slots: list[_Slot] = []
        self._idle: deque[_Slot] = deque()
        self._backlog: deque[Job] = deque()

    def check(self) -> None:
        """Raise if waiting for a job is of no use."""

    def next_done(self, done: "SimpleQueue[Job]", seconds: float) -> Job | None:
        """The next job in this queue, or None if none comes within the time."""
        self.check()
        try:
            return done.get(timeout=seconds)
        except Empty:
            return None

    def give(self, job: Job, *, urgent: bool = False) -> None:
        with self._lock:
            if self._idle:
                self._assign(self._idle.pop(), job)
            elif urgent:
                self._backlog.appendleft(job)
            else:
                self._backlog.append(job)

    def add_worker(self, worker: Worker) -> None:
        with self._lock:
            if self.closed:
                return
            slot = _Slot(worker, self._serve)
            slot.thread.start()
            self._slots.append(slot)
            if self._backlog:
                self._assign(slot, self._backlog.popleft())
            else:
                self._idle.appendleft(slot)

    def remove_workers(self, workers: list[Any]) -> None:
        """Remove those of these workers that are idle. A busy one leaves when its job is lost."""
        with self._lock:
            for slot in [slot for slot in self._idle if slot.worker in workers]:
                self._idle.remove(slot)
                self._slots.remove(slot)
                slot.inbox.put(None)

    def close(self) -> None:
        """No job gets an outcome after this."""
        with self._lock:
            self.closed = True
            slots = list(self._slots)
        for slot in slots:
            slot.inbox.put(None)

        def interrupt() -> None:
            for slot in slots:
                if slot.busy:
                    slot.worker.interrupt()

        interrupt()
        deadline = monotonic() + _GRACE
        for thread in [*(slot.thread for slot in slots), *self._other_threads()]:
            if thread is threading.current_thread():
                continue  # the garbage collector may close a run from any thread
            while thread.is_alive() and monotonic() < deadline:
                thread.join(TICK)
                if thread.is_alive():
                    interrupt()
            if thread.is_alive():
                abandon(thread)

    def _other_threads(self) -> list[threading.Thread]:
        return []

    def _assign(self, slot: _Slot, job: Job) -> None:
        slot.busy = True
        slot.inbox.put(job)

    def _serve(self, slot: _Slot) -> None:
        while (job := slot.inbox.get()) is not None:
            outcome: tuple[Any, BaseException | None]
            try:
                outcome = (slot.worker.perform(job.call, job.excluded), None)
            except Lost as lost:
                job.losses += lost.midway
                self._hand_on(slot, job)
                break
            except BaseException as error:
                outcome = (None, error)
            with self._lock:
                slot.busy = False
                if self.closed:
                    break
                if self._backlog:
                    self._assign(slot, self._backlog.popleft())
                else:
                    self._idle.append(slot)
                job.outcome = outcome
                job.done.put(job)
        slot.worker.close()

    def _hand_on(self, slot: _Slot, job: Job) -> None:
        with self._lock:
            self._slots.remove(slot)
            if self.closed:
                return
            if job.losses < _MOST_LOSSES:
                self.give(job, urgent=True)
            else:
                cause = f"{job.losses} workers died on the same task; they may lack memory"
                job.outcome = (None, SolverError(cause))
                job.done.put(job)


class Threads(Pool):
    """Up to `size` solvers in this process, each started when there is a job for it."""

    def __init__(self, problem: AnyProblem, load: AnyLoad, size: int) -> None:
        super().__init__()
        self.size = size
        self._problem, self._load = problem, load

    def give(self, job: Job, *, urgent: bool = False) -> None:
        with self._lock:
            if not self._idle and len(self._slots) < self.size:
                self.add_worker(LocalWorker(self._problem, self._load))
            super().give(job, urgent=urgent)
