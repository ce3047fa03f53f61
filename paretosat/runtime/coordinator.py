"""Base solvers on threads of their own, or on a cluster, behind the interface of a single one.

The driver stays on the caller's thread, and waits there for each answer. So a signal or the time
limit reaches it at once, whatever a back end is doing. Every call passes through here, is counted,
and has its answer recorded in the archive. A call may be sent to another machine, so it must not
refer to the coordinator.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import partial
from math import ceil
from queue import Empty, SimpleQueue
from time import perf_counter
from typing import Any, TypeVar
from weakref import WeakSet

from paretosat.backends.base import BaseSolver
from paretosat.backends.offer import Load
from paretosat.errors import UnsupportedError
from paretosat.geometry.dominance import tightened
from paretosat.geometry.ray import Ray
from paretosat.model.problem import Problem, Solution, Vector
from paretosat.runtime.archive import Archive
from paretosat.runtime.budget import Budget
from paretosat.runtime.pool import TICK, Call, Job, LocalWorker, Pool, Threads

Task = TypeVar("Task")
Answer = TypeVar("Answer")
Workers = int | Callable[[Problem, Load], Pool]
"""A number of threads, or a function that makes a pool of solvers elsewhere."""

_LARGEST_BATCH = 256


class Coordinator(BaseSolver):
    """After `close`, a further call makes new solvers and loses nothing."""

    def __init__(
        self,
        problem: Problem,
        load: Load,
        workers: Workers,
        budget: Budget,
        archive: Archive | None = None,
    ) -> None:
        super().__init__(problem)
        self.sat_calls = self.unsat_calls = 0
        self._load, self._workers, self._budget = load, workers, budget
        self._archive = archive or Archive(problem.lowest, problem.highest)
        self._open_pool: Pool | None = None
        self._parent: Coordinator | None = None
        self._children: WeakSet[Coordinator] = WeakSet()

    @property
    def size(self) -> int:
        """How many solvers can work at once. On a cluster it changes as workers come and go."""
        return self._workers if isinstance(self._workers, int) else max(1, self._pool.size)

    @property
    def is_remote(self) -> bool:
        return not isinstance(self._workers, int)

    def child(
        self, problem: Problem, load: Load, archive: Archive | None, *, single_threaded: bool
    ) -> "Coordinator":
        """A coordinator for another problem or back end. Its calls count here."""
        workers = 1 if single_threaded else self._workers
        child = Coordinator(problem, load, workers, self._budget, archive)
        child._parent = self
        self._children.add(child)
        with self._budget.loading():
            child.prepare()
        return child

    def prepare(self) -> None:
        """Import the back end, and compile it if need be."""
        if self.is_remote:
            # A driver may run kernels of the back end itself. The cluster gets ready meanwhile.
            here, job = Threads(self.problem, self._load, 1), Job(_prepare, [], SimpleQueue())
            try:
                here.give(job)
                self._next_done(job.done).answer()
            finally:
                here.close()
        self._wait_for(_prepare)

    def find(self, box: Vector) -> Solution | None:
        return self.ask(lambda solver: solver.find(box))

    def undominated(self, box: Vector) -> Solution | None:
        if self._archive.is_empty(box):
            return None
        if (found := self.ask(lambda solver: solver.undominated(box))) is None:
            self._archive.add_empty(box)
        return found

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        weighted = [objective for objective, weight in enumerate(weights) if weight]
        alone = weighted[0] if len(weighted) == 1 else None
        if self._archive.is_empty(box):
            return None
        if alone is not None and (found := self._archive.best(box, alone)):
            return found
        if (found := self.ask(lambda solver: solver.optimise(box, weights))) is None:
            self._archive.add_empty(box)
        elif alone is not None:
            self._archive.add_empty(tightened(box, alone, found.point[alone] - 1))
        return found

    def nearest(self, ray: Ray) -> Solution | None:
        if self._archive.is_empty(ray.box):
            return None
        found = self.ask(lambda solver: solver.nearest(ray))
        self._archive.add_empty(ray.nearer_than(found.point) if found else ray.box)
        return found

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        # Another solver starts the list again, so repeats are dropped here.
        given: set[tuple[int, ...]] = set()
        while more := self._wait_for(partial(_list_more, point, self._pool.worthwhile)):
            for found in more:
                if found.values not in given:
                    given.add(found.values)
                    yield found

    def ask(self, call: Callable[[BaseSolver], Answer]) -> Answer:
        """One counted call on any solver."""
        answer: Answer = self._wait_for(lambda worker: call(worker.solver()))
        return self._counted(answer)

    def each(
        self,
        take: Callable[[], Task | None],
        call: Callable[[Any, Task], Answer],
        *,
        ahead: bool = False,
    ) -> Iterator[tuple[Task, Answer]]:
        """Keep every solver busy with what `take` gives, until none is and it gives nothing.

        With `ahead`, several solvers each have a further job waiting, so that they work on while
        the caller deals with an answer. That suits tasks that other answers seldom make needless.
        """
        batches: dict[Job, list[Task]] = {}
        put_off: deque[Task] = deque()
        done: SimpleQueue[Job] = SimpleQueue()
        pool, pace = self._pool, _Pace()
        while True:
            self.poll()
            pool = self._reopened(pool, batches)
            free = self.size * (2 if ahead and self.size > 1 else 1) - len(batches)
            tasks: list[Task] = []
            for _ in range(free * pace.batch(pool.worthwhile)):
                if (task := put_off.popleft() if put_off else take()) is None:
                    break
                tasks.append(task)
            # Make batches smaller when tasks are few, but never shorter than a round trip.
            jobs = min(free, ceil(len(tasks) / pace.batch(pool.trip)))
            for first in range(jobs):
                batch = tasks[first::jobs]
                job = Job(partial(_work, call, batch, 2 * pool.worthwhile), self.excluded, done)
                batches[job] = batch
                pool.give(job)
            if not batches:
                return
            job = self._next_done(done)
            batch, (answers, seconds) = batches.pop(job), job.answer()
            pace.record(len(answers), seconds)
            put_off.extend(batch[len(answers) :])
            for task, answer in zip(batch, answers, strict=False):
                yield task, self._counted(answer)

    def poll(self) -> None:
        self._budget.poll()

    def close(self) -> None:
        for child in list(self._children):
            child.close()
        pool, self._open_pool = self._open_pool, None
        if pool:
            pool.close()

    @property
    def _pool(self) -> Pool:
        if self._open_pool is None:
            if isinstance(self._workers, int):
                self._open_pool = Threads(self.problem, self._load, self._workers)
            else:
                self._open_pool = self._workers(self.problem, self._load)
        return self._open_pool

    def _reopened(self, pool: Pool, jobs: Collection[Job]) -> Pool:
        """The current pool. If `close` ended the earlier one, its unfinished jobs move over."""
        if pool is not self._pool:
            for job in jobs:
                if job.outcome is None:
                    self._pool.give(job)
        return self._pool

    def _counted(self, answer: Answer) -> Answer:
        counter = self._parent or self
        if answer:
            counter.sat_calls += 1
        else:
            counter.unsat_calls += 1
        if isinstance(answer, Solution):
            self._archive.add_candidate(answer)
        return answer

    def _wait_for(self, call: Call) -> Any:
        self.poll()
        job = Job(call, self.excluded, SimpleQueue())
        self._pool.give(job, urgent=True)
        return self._next_done(job.done).answer()

    def _next_done(self, done: SimpleQueue[Job]) -> Job:
        while True:
            self.poll()
            self._pool.check()
            with suppress(Empty):
                return done.get(timeout=TICK)


class _Pace:
    """How long calls have taken of late."""

    def __init__(self) -> None:
        self._calls = self._seconds = 0.0

    def record(self, calls: int, seconds: float) -> None:
        self._calls, self._seconds = 0.9 * self._calls + calls, 0.9 * self._seconds + seconds

    def batch(self, seconds: float) -> int:
        """How many calls fill this time."""
        fitting = seconds * self._calls / self._seconds if self._seconds else 1
        return max(1, int(min(fitting, _LARGEST_BATCH)))


def _prepare(worker: LocalWorker) -> None:
    worker.load()


def _work(
    call: Callable[[Any, Task], Answer], tasks: list[Task], seconds: float, worker: LocalWorker
) -> tuple[list[Answer], float]:
    """Answers to the first tasks, as many as begin within the time, and how long they took."""
    solver, answers, start = worker.solver(), [], perf_counter()
    for task in tasks:
        answers.append(call(solver, task))
        if perf_counter() - start >= seconds:
            break
    return answers, perf_counter() - start


def _list_more(point: Vector, seconds: float, worker: LocalWorker) -> list[Solution]:
    if worker.listing is None or worker.listing[0] != point:
        try:
            worker.listing = (point, worker.solver().solutions_at(point))
        except NotImplementedError as error:
            raise UnsupportedError(str(error)) from error
    more, start = [], perf_counter()
    for found in worker.listing[1]:
        more.append(found)
        if perf_counter() - start >= seconds:
            break
    return more
