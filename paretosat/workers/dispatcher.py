"""Hands calls to solvers on threads of their own, or on a cluster, and counts their work.

The driver stays on the caller's thread, and waits there for each answer. So a signal or the time
limit reaches it at once, whatever a back end is doing. A call may be sent to another machine, so
it must not refer to the dispatcher.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterator
from functools import partial
from math import ceil, inf
from queue import SimpleQueue
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

from paretosat.backends.base import BaseSolver
from paretosat.backends.meter import Meter, MeteredSolver, OutOfWork
from paretosat.geometry.depths import Floor
from paretosat.lowering.problem import Solution, Vector
from paretosat.workers.budget import TICK, Budget
from paretosat.workers.pool import AnyLoad, AnyProblem, Job, LocalWorker, Pool, Threads

Question = TypeVar("Question")
Answer = TypeVar("Answer")
Workers = int | Callable[[Any, AnyLoad], Pool]
"""A number of threads, or a function that makes a pool of solvers elsewhere."""

Limit = Callable[[], float]
"""Gives the most work that the next call may take. Past that, the call ends with `OutOfWork`."""

# A larger batch saves no more of a round trip, and a lost worker takes all of it along.
_LARGEST_BATCH = 256
# In a shorter turn, jobs that wait in a queue would carry a back end far past its end.
_LONG_TURN = 0.5
# In seconds: how soon idle threads are offered to others, and how long an import may take before
# it is taken for a compilation.
_SHORT_WAIT, _TIME_TO_IMPORT = 0.01, 1.0
# A further solver starts after this many times the length of the first call, or so many seconds.
_PATIENCE, _LONGEST_PATIENCE = 3, 2.0
# The work of handing a call to a thread, and a guess for a solver that counts none.
_WORK_OF_A_CALL, _WORK_OF_AN_UNMETERED_CALL = 0.0001, 0.003


def no_limit() -> float:
    return inf


class Dispatcher:
    """After `close`, a further call makes new solvers and loses nothing."""

    def __init__(
        self,
        problem: AnyProblem,
        load: AnyLoad,
        workers: Workers,
        budget: Budget,
        keep: Callable[[Any], None] = lambda _: None,
        *,
        shares_threads: bool = False,
        starts_alone: bool = False,
    ) -> None:
        """`keep` is given the solutions that calls have seen.

        With `shares_threads`, `outcomes` yields None now and then while it waits, so that others
        can use idle threads. With `starts_alone`, it keeps to one solver while the run is short.
        """
        self.sat_calls = self.unsat_calls = 0
        self.has_proven = False
        self.work = 0.0
        """Of all calls so far, as `Meter` counts it."""
        self._shares_threads, self._starts_alone = shares_threads, starts_alone
        self._is_waiting = False
        self._load, self._workers, self._budget = load, workers, budget
        self._problem, self._keep = problem, keep
        self.excluded: list[Vector] = []
        self._joinable_from = inf
        self._open_pool: Pool | None = None
        self._loading: list[Job] | None = None
        self._under_way: dict[Job, list[Any]] = {}

    @property
    def size(self) -> int:
        """How many solvers can work at once. On a cluster it changes as workers come and go."""
        return self._workers if isinstance(self._workers, int) else max(1, self._pool.size)

    @property
    def busy(self) -> int:
        """How many jobs have been given out and not yet answered."""
        return len(self._under_way)

    @property
    def worthwhile(self) -> float:
        """How many seconds of work make a job worth its round trip. With threads, none."""
        return self._pool.worthwhile

    @property
    def awaited(self) -> int:
        """As `busy` if `outcomes` last yielded None, and else 0."""
        return self.busy if self._is_waiting else 0

    def prepare(self, *, wait: bool = True) -> bool:
        """Import the back end, and compile it if need be. Returns whether that is done."""
        if self._loading == []:
            return True
        patience = inf if wait else perf_counter() + (self._loading is None) * _TIME_TO_IMPORT
        if self._loading is None:
            self._loading = [Job(_prepare, [], SimpleQueue())]
            self._pool.give(self._loading[0])
            if not isinstance(self._workers, int):
                self._budget.load(self._load)  # a driver may run the back end's kernels itself
        job = self._loading[0]
        with self._budget.loading():
            while job.outcome is None and perf_counter() < patience:
                self._next_done(job.done, TICK)
        if job.outcome is not None:
            job.answer()
            self._loading = []
        return job.outcome is not None

    def outcomes(
        self,
        take: Callable[[], Question | None],
        call: Callable[[Any, Question], Answer],
        limit: Limit = no_limit,
        *,
        ahead: bool = False,
        cuts: bool = True,
        batched: bool = True,
    ) -> Iterator[tuple[Question, Answer | OutOfWork] | None]:
        """Keep every solver busy with what `take` gives, until none is and it gives nothing.

        With `ahead`, several solvers each have a further job waiting, so that they work on while
        the caller deals with an answer. That suits questions that answers seldom make needless.
        Unless `batched` is off, a job on a cluster holds enough to be worth its round trip.
        Without `cuts`, the calls keep to the limit by themselves.
        """
        batches: dict[Job, list[Question]] = {}
        put_off: deque[Question] = deque()
        done: SimpleQueue[Job] = SimpleQueue()
        pool, pace = self._pool, _Pace()
        while True:
            self.poll()
            pool = self._reopened(pool, batches)
            queues = ahead and self.size > 1 and limit() >= _LONG_TURN
            # Setting up a solver holds the GIL, so it must be short beside the search so far.
            size = 1 if self._starts_alone and perf_counter() < self._joinable_from else self.size
            free = size * (2 if queues else 1) - len(batches)
            questions: list[Question] = []
            for _ in range(free * pace.batch(pool.worthwhile)):
                if (question := put_off.popleft() if put_off else take()) is None:
                    break
                questions.append(question)
            # Make batches smaller when questions are few, but never shorter than a round trip.
            jobs = min(free, ceil(len(questions) / pace.batch(pool.trip)))
            for first in range(jobs):
                batch = questions[first::jobs]
                job = self._job(call, batch, limit() if cuts else inf, done)
                batches[job] = batch
                pool.give(job)
            if not batches:
                return
            finished = self._next_done(done, _SHORT_WAIT if self._shares_threads else inf)
            self._is_waiting = finished is None
            if finished is None:
                yield None
                continue
            batch, (answers, seconds) = batches.pop(finished), self._answers(finished)
            if batched:
                pace.record(len(answers), seconds)
            put_off.extend(batch[len(answers) :])
            yield from zip(batch, answers, strict=False)

    def ask(self, call: Callable[[Any], Answer], limit: float = inf) -> Answer:
        """One counted call on any solver."""
        if limit <= 0:
            raise OutOfWork
        job = self._job(lambda solver, _: call(solver), [None], limit, SimpleQueue())
        self._finish(job)
        answer: Answer | OutOfWork = self._answers(job)[0][0]
        if isinstance(answer, OutOfWork):
            raise answer
        return answer

    def perform(self, call: Callable[[LocalWorker], Answer]) -> Answer:
        """Work on any worker that is neither counted nor limited."""
        answer: Answer = self._finish(Job(call, self.excluded, SimpleQueue())).answer()
        return answer

    def poll(self) -> None:
        self._budget.poll()

    def close(self) -> None:
        pool, self._open_pool = self._open_pool, None
        if pool:
            pool.close()
        if self._loading:
            self._loading = None
        for seen in self._under_way.values():
            self._keep_all(list(seen))

    @property
    def _pool(self) -> Pool:
        if self._open_pool is None:
            if isinstance(self._workers, int):
                self._open_pool = Threads(self._problem, self._load, self._workers)
            else:
                self._open_pool = self._workers(self._problem, self._load)
        return self._open_pool

    def _reopened(self, pool: Pool, jobs: Collection[Job]) -> Pool:
        """The current pool. If `close` ended the earlier one, its unfinished jobs move over."""
        if pool is not self._pool:
            for job in jobs:
                if job.outcome is None:
                    self._pool.give(job)
        return self._pool

    def _job(
        self,
        call: Callable[[Any, Question], Any],
        questions: list[Question],
        limit: float,
        done: "SimpleQueue[Job]",
    ) -> Job:
        seen: list[Any] = []
        longest = self._budget.longest_call if limit < inf else inf
        work = partial(_work, call, questions, 2 * self._pool.worthwhile, (limit, longest), seen)
        job = Job(work, self.excluded, done)
        self._under_way[job] = seen
        return job

    def _answers(self, job: Job) -> tuple[list[Any], float]:
        """Those of a finished job, counted and archived, and the seconds that they took."""
        report: _Report = job.answer()
        del self._under_way[job]
        self.work += report.work
        if self._joinable_from == inf:
            patience = min(_PATIENCE * report.seconds, _LONGEST_PATIENCE)
            self._joinable_from = perf_counter() + patience
        self._keep_all(report.seen)
        for answer in report.answers:
            if isinstance(answer, Exception):
                continue
            self.sat_calls += bool(answer)
            self.unsat_calls += not answer
            self.has_proven |= answer is None or isinstance(answer, Solution)
            if isinstance(answer, Solution):
                self._keep(answer)
        return report.answers, report.seconds

    def _keep_all(self, seen: list[Any]) -> None:
        for each in seen:
            self.has_proven |= isinstance(each, Floor)
            self._keep(each)

    def _finish(self, job: Job) -> Job:
        self.poll()
        self._pool.give(job, urgent=True)
        self._next_done(job.done, inf)
        return job

    def _next_done(self, done: "SimpleQueue[Job]", seconds: float) -> Job | None:
        while True:
            self.poll()
            if (job := self._pool.next_done(done, min(TICK, seconds))) or seconds < inf:
                return job


class _Report(NamedTuple):
    answers: list[Any]
    seconds: float
    work: float
    seen: list[Any]
    """By the calls that were cut short."""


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
    call: Callable[[Any, Question], Any],
    questions: list[Question],
    seconds: float,
    limits: tuple[float, float],
    seen: list[Any],
    worker: LocalWorker,
) -> _Report:
    """Answer the first questions, as many as begin within the time.

    Each call keeps to the `limits`, of work and of seconds.
    """
    solver, answers, start, work = worker.solver(), [], perf_counter(), 0.0
    is_metered = isinstance(solver, MeteredSolver) or not isinstance(solver, BaseSolver)
    meter: Meter = solver.meter if is_metered else Meter(solver.poll)
    for question in questions:
        meter.limit, meter.spent, meter.seen, earlier = limits[0], 0.0, seen, len(seen)
        meter.deadline = perf_counter() + limits[1]
        try:
            answers.append(call(solver, question))
            del seen[earlier:]
        except OutOfWork:
            answers.append(OutOfWork())
        meter.limit, meter.deadline, meter.seen = inf, inf, []
        work += _WORK_OF_A_CALL + meter.spent if is_metered else _WORK_OF_AN_UNMETERED_CALL
        if perf_counter() - start >= seconds:
            break
    return _Report(answers, perf_counter() - start, work, seen)
