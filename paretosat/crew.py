"""Base solvers on threads of their own, behind the face of a single one.

The driver stays on the caller's thread and only ever waits, so a signal or the time limit reaches
it at once, whatever a back end is doing. Every call passes through here and is counted.
"""

import atexit
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any, TypeVar

from paretosat.backends.base import BaseSolver
from paretosat.budget import Budget
from paretosat.errors import ParetosatError, SolverError, UnsupportedError
from paretosat.memory import Memory
from paretosat.model.problem import Problem, Solution, Vector
from paretosat.region import tightened

Task = TypeVar("Task")
Answer = TypeVar("Answer")
Factory = Callable[[Problem], BaseSolver]

_TICK = 0.05
_GRACE = 0.5
_abandoned: list[threading.Thread] = []


def lingering() -> bool:
    """Whether a dismissed worker is still busy with what cannot be cut short, like compiling."""
    return any(thread.is_alive() for thread in _abandoned)


@atexit.register
def _outwait_abandoned() -> None:
    # Native code that runs on while the interpreter is torn down can crash it.
    for thread in _abandoned:
        thread.join(30)


@dataclass(eq=False)
class _Job:
    call: Callable[["_Worker"], Any]
    worker: "_Worker | None" = None
    outcome: tuple[Any, BaseException | None] | None = None


class _Worker:
    def __init__(self, make: Callable[[], BaseSolver], bell: SimpleQueue[None]) -> None:
        self.busy = self.dismissed = False
        self.listing: tuple[Vector, Iterator[Solution]] | None = None
        self._make, self._bell = make, bell
        self._solver: BaseSolver | None = None
        self._excluded = 0
        self._inbox: SimpleQueue[_Job | None] = SimpleQueue()
        self.thread = threading.Thread(target=self._serve, name="paretosat", daemon=True)
        self.thread.start()

    def solver(self, excluded: list[Vector]) -> BaseSolver:
        """This thread's solver, up to date with what the driver has excluded."""
        if self._solver is None:
            self._solver = self._make()
        if self.dismissed:
            self._solver.interrupt()
        for point in excluded[self._excluded :]:
            self._solver.exclude(point)
            self._excluded += 1
        return self._solver

    def give(self, job: _Job) -> None:
        job.worker, self.busy = self, True
        self._inbox.put(job)

    def dismiss(self) -> None:
        self.dismissed = True
        self._inbox.put(None)
        self.interrupt()

    def interrupt(self) -> None:
        if self.busy and (solver := self._solver):
            solver.interrupt()

    def _serve(self) -> None:
        while (job := self._inbox.get()) is not None:
            outcome: tuple[Any, BaseException | None]
            try:
                outcome = (job.call(self), None)
            except BaseException as error:
                outcome = (None, error)
            self.busy = False
            if not self.dismissed:
                job.outcome = outcome
                self._bell.put(None)
        solver, self._solver, self.listing = self._solver, None, None
        if solver:
            solver.close()


class Crew(BaseSolver):
    """Up to `size` solvers. After `close`, a further call makes new ones and loses nothing."""

    def __init__(
        self, problem: Problem, load: Callable[[], Factory], size: int, budget: Budget
    ) -> None:
        super().__init__(problem)
        self.size = size
        self.sat_calls = self.unsat_calls = 0
        self.seen: dict[Vector, Solution] = {}
        """Solutions found so far. The run removes those that are proven."""
        self.memory = Memory(len(problem.objectives))
        """What earlier runs proved. A driver does not give those points again."""
        self.empty_listeners: list[Callable[[list[Vector]], None]] = []
        """Told of boxes as they are proven to hold no solution."""
        self._load, self._budget = load, budget
        self._workers: list[_Worker] = []
        self._bell: SimpleQueue[None] = SimpleQueue()

    def prepare(self) -> None:
        """Import the back end, and compile it if need be."""
        self._wait_for(lambda _: self._load())

    def find(self, box: Vector) -> Solution | None:
        return self.ask(lambda solver: solver.find(box))

    def undominated(self, box: Vector) -> Solution | None:
        if self.memory.is_empty(box):
            return None
        if (found := self.ask(lambda solver: solver.undominated(box))) is None:
            self.found_empty([box])
        return found

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        weighted = [objective for objective, weight in enumerate(weights) if weight]
        alone = weighted[0] if len(weighted) == 1 else None
        if self.memory.is_empty(box):
            return None
        if alone is not None and (found := self.memory.best(box, alone)):
            return found
        if (found := self.ask(lambda solver: solver.optimise(box, weights))) is None:
            self.found_empty([box])
        elif alone is not None:
            self.found_empty([tightened(box, alone, found.point[alone] - 1)])
        return found

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        def advance(worker: _Worker) -> Solution | None:
            if worker.listing is None or worker.listing[0] != point:
                try:
                    worker.listing = (point, worker.solver(self.excluded).solutions_at(point))
                except NotImplementedError as error:
                    raise UnsupportedError(str(error)) from error
            return next(worker.listing[1], None)

        # Another solver starts the list again, so repeats are dropped here.
        given: set[tuple[int, ...]] = set()
        while (found := self._wait_for(advance)) is not None:
            if found.values not in given:
                given.add(found.values)
                yield found

    def ask(self, call: Callable[[BaseSolver], Answer]) -> Answer:
        """One counted call on any solver."""
        return self._counted(self.peek(call))

    def peek(self, call: Callable[[Any], Answer]) -> Answer:
        """A call that solves nothing, and so is not counted."""
        answer: Answer = self._wait_for(lambda worker: call(worker.solver(self.excluded)))
        return answer

    def found_empty(self, boxes: list[Vector]) -> None:
        for listener in self.empty_listeners:
            listener(boxes)

    def each(
        self, take: Callable[[], Task | None], call: Callable[[Any, Task], Answer]
    ) -> Iterator[tuple[Task, Answer]]:
        """Keep every solver busy with what `take` gives, until none is and it gives nothing."""

        def perform(task: Task, worker: _Worker) -> Answer:
            return call(worker.solver(self.excluded), task)

        tasks: dict[_Job, Task] = {}
        while True:
            while len(tasks) < self.size and (task := take()) is not None:
                tasks[_Job(partial(perform, task))] = task
            if not tasks:
                return
            job = self._first_done(list(tasks))
            yield tasks.pop(job), self._counted(_answer(job))

    def poll(self) -> None:
        self._budget.poll()

    def close(self) -> None:
        workers, self._workers = self._workers, []
        for worker in workers:
            worker.dismiss()
        deadline = monotonic() + _GRACE
        for worker in workers:
            if worker.thread is threading.current_thread():
                continue  # the garbage collector may close a run from any thread
            while worker.thread.is_alive() and monotonic() < deadline:
                worker.interrupt()
                worker.thread.join(_TICK)
            if worker.thread.is_alive():
                _abandoned.append(worker.thread)

    def _counted(self, answer: Answer) -> Answer:
        if answer:
            self.sat_calls += 1
        else:
            self.unsat_calls += 1
        if isinstance(answer, Solution):
            self.seen[answer.point] = answer
        return answer

    def _wait_for(self, call: Callable[[_Worker], Any]) -> Any:
        return _answer(self._first_done([_Job(call)]))

    def _first_done(self, jobs: list[_Job]) -> _Job:
        self.poll()
        for job in jobs:
            if job.outcome is None and (job.worker is None or job.worker.dismissed):
                self._idle_worker().give(job)
        while True:
            for job in jobs:
                if job.outcome:
                    return job
            self.poll()
            with suppress(Empty):
                self._bell.get(timeout=_TICK)

    def _idle_worker(self) -> _Worker:
        for worker in self._workers:
            if not worker.busy:
                return worker
        self._workers.append(_Worker(lambda: self._load()(self.problem), self._bell))
        return self._workers[-1]


def _answer(job: _Job) -> Any:
    assert job.outcome
    answer, error = job.outcome
    if error is None:
        return answer
    if isinstance(error, ParetosatError) or not isinstance(error, Exception):
        raise error
    raise SolverError(f"the back end failed: {type(error).__name__}: {error}") from error
