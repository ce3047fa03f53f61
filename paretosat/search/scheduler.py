"""The one scheduler. It gives out turns, loads a task for its first, and closes one that gives up.

A **task** is a generator. Each `next` does a slice of work, and yields a `Step`. Tasks that do the
same job on different back ends form an **activity**, in which they compete by what they gain for
their work. Side activities run beside the main one, each for a share of the whole.
"""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from math import inf
from time import perf_counter
from typing import Any, NamedTuple

from paretosat.backends.offer import MixedOffer, Offer
from paretosat.errors import LOG, UnsupportedError
from paretosat.search.selection import deserves_trial
from paretosat.search.turns import Turns
from paretosat.workers.budget import Budget
from paretosat.workers.dispatcher import Dispatcher

FIRST_SECONDS = 2.0
"""Past this, a run with a time limit shares out seconds and not work. A shorter one is the same
every time, unless the finders have had a turn."""
# A task that trails gets idle threads only once they have been idle for so many seconds. It may
# hold them past the leader's next answer, which only a long call makes up for.
_LONG_WAIT = 0.2
# Off its turn a task is seldom visited, so it may take this many steps to get a call under way.
_MOST_SPARE_STEPS = 16
# With a share below this, an activity takes one step at a time, so that no worker runs dry for it.
_SMALL_SHARE = 0.25


class Step(NamedTuple):
    """What a task says of one slice."""

    work: float
    """As a `Meter` counts it: a unit is about a second."""
    gain: float
    """In points, or their worth. It is compared only among the tasks of one activity."""
    found: Sequence[Any] = ()
    """For the scheduler's caller, who deals with it before any task goes on."""
    busy: int = 0
    """If it only waited, for how many calls. Other tasks may use the threads that are left."""
    keeps_turn: bool = False
    """Whether it holds questions that the other tasks of its activity would wait for."""


Steps = Generator[Step, None, None]


class Turn(NamedTuple):
    """What a task may ask the scheduler, at any time."""

    limit: Callable[[], float]
    """The most work that its next call may take."""
    is_due: Callable[[], bool]
    """Whether it may begin a further call within one step."""
    is_alone: Callable[[], bool]
    """Whether no other task could take its place."""


@dataclass(frozen=True)
class Task:
    name: str
    steps: Callable[[Turn], Steps]
    """It returns when its activity's job is done, and raises `UnsupportedError` to give up."""
    offer: Offer | MixedOffer | None = None
    dispatcher: Dispatcher | None = None
    """Its back end, and that one's solvers, if it has just one."""


@dataclass
class _Running:
    task: Task
    steps: Steps | None = None
    work: float = 0.0
    gain: float = 0.0
    """These two are of its present turn."""
    busy: int = 0
    most_busy: int = 1
    # The clock decides only who gets idle threads, so a run on one worker still repeats.
    last_answered: float = 0.0


class Activity:
    """Tasks for one job, the likeliest first. The job is done when any of them returns."""

    def __init__(
        self,
        name: str,
        tasks: Iterable[Task],
        budget: Budget,
        *,
        share: Callable[[], float] | None = None,
        admits: Callable[..., bool] = deserves_trial,
    ) -> None:
        """Unless `tasks` is a list, each is made only when it might get a turn.

        A side activity has a `share` of all the work so far. With 1 it goes first.
        """
        self.name, self.share, self.work, self.seconds = name, share, 0.0, 0.0
        self.patience: Callable[[], float] = lambda: inf
        """The most work that a call may take, for the sake of other activities."""
        self.is_awaited: Callable[[], bool] = lambda: False
        """Whether another activity is due."""
        self._budget, self._admits, self._upcoming = budget, admits, iter(tasks)
        self._count = len(tasks) if isinstance(tasks, Sized) else inf
        self._running: list[_Running] = []
        self._given_up = 0
        self._finisher: Task | None = None
        self._turns = Turns(self._admit)

    @property
    def is_done(self) -> bool:
        return self._finisher is not None or not self._count

    @property
    def leader(self) -> Task | None:
        """The task that has gained most for its work, once any has gained."""
        return self._running[self._turns.leader].task if self._turns.has_progress else None

    def replace_leader(self) -> bool:
        """Give its turns to the other tasks. False if there is none."""
        return not self._is_alone() and self._retire(self._turns.leader)

    def advance(self, threads: int) -> Iterator[Step]:
        """A step of the task that is due, and of others while threads are idle."""
        turns, idle = self._turns, threads
        if self._made(0) is None:
            self._count = 0
            return
        due = turns.due()
        for number in chain(due, self._spares(due)):
            running, is_due = self._running[number], number in due
            if not is_due and number != turns.leader and running.most_busy > idle:
                continue
            allowed = 1 if is_due else _MOST_SPARE_STEPS
            while allowed and not turns.is_retired(number):
                if (step := self._step(number, is_due)) is None:
                    self._finisher = running.task
                    return
                yield step
                if not step.keeps_turn:
                    allowed = 0 if step.busy else allowed - 1
            idle -= running.busy
            if idle <= 0 or not running.busy:
                return

    def log_end(self) -> None:
        """The turns that were under way, and who finished, if one did."""
        for running in self._running:
            if running.work:
                self._log_turn(running)
        if self._finisher:
            LOG.info("%s: finished by %s", self.name, self._finisher.name)

    def reset(self) -> None:
        """Each task begins afresh at its next turn. What it has earned stays."""
        self._finisher = None
        for running in self._running:
            if running.steps:
                running.steps.close()
            running.steps, running.busy = None, 0

    def _made(self, number: int) -> Task | None:
        if number == len(self._running):
            self._running += map(_Running, islice(self._upcoming, 1))
        return self._running[number].task if number < len(self._running) else None

    def _spares(self, due: list[int]) -> Iterator[int]:
        """Who may work off its turn, on idle threads."""
        answered = max([self._running[number].last_answered for number in due])
        for number in self._turns.ranking():
            is_long = perf_counter() - answered > _LONG_WAIT
            may_work = number == self._turns.leader or is_long or self._running[number].busy
            if number not in due and may_work:
                yield number

    def _step(self, number: int, is_due: bool) -> Step | None:
        running, turns, began = self._running[number], self._turns, self._budget.solve_seconds
        try:
            if running.steps is None:
                if running.task.dispatcher:
                    running.task.dispatcher.prepare()
                running.steps = running.task.steps(self._turn(number))
                running.last_answered = perf_counter()
            if (step := next(running.steps, None)) is None:
                return None
        except UnsupportedError as error:  # such as a search that outgrows its memory
            LOG.info("%s: %s gives up: %s", self.name, running.task.name, error)
            if not self._retire(number):
                if not self.share:
                    raise
                return None  # the main activity can do without it
            step = Step(0, 0)
        self.work += step.work
        self.seconds += self._budget.solve_seconds - began
        running.work += step.work
        running.gain += step.gain
        running.busy, running.most_busy = step.busy, max(running.most_busy, step.busy)
        if not step.busy:
            running.last_answered = perf_counter()
        if turns.record(number, step.work, step.gain, charged=is_due):
            self._log_turn(running)
        return step

    def _log_turn(self, running: _Running) -> None:
        name = f"{self.name}: {running.task.name}"
        LOG.debug("%s gained %.1f for %.2g units of work", name, running.gain, running.work)
        running.work = running.gain = 0.0

    def _turn(self, number: int) -> Turn:
        def limit() -> float:
            # With no rival, a cut would only lose work. But a side activity must hold up nothing.
            is_free = self._is_alone() and not self.share
            return min(self.patience(), inf if is_free else self._turns.limit(number))

        def is_due() -> bool:
            return (self._is_alone() or self._turns.due()[0] == number) and not self.is_awaited()

        return Turn(limit, is_due, self._is_alone)

    def _is_alone(self) -> bool:
        return self._count - self._given_up == 1

    def _admit(self, number: int, is_stalled: bool) -> bool:
        if (task := self._made(number)) is None:
            self._count = number
            return False
        is_quick = self._turns.outpaces_general_solvers
        if task.offer and not (
            self._given_up or self._admits(task.offer, is_stalled=is_stalled, is_quick=is_quick)
        ):
            LOG.debug("%s: %s waits, as the others do well enough", self.name, task.name)
            return False
        # Under a time limit, the others work on while a newcomer compiles.
        wait = self._budget.time_limit is None or self._given_up > 0
        with suppress(UnsupportedError):  # it gives up at its first step
            if task.dispatcher and not task.dispatcher.prepare(wait=wait):
                return False
        LOG.info("%s: %s gets a trial", self.name, task.name)
        return True

    def _retire(self, number: int) -> bool:
        self._given_up += 1
        if dispatcher := self._running[number].task.dispatcher:
            dispatcher.close()
        return self._turns.retire(number)


def schedule(
    main: Activity,
    sides: Sequence[Activity] = (),
    *,
    budget: Budget,
    threads: int = 1,
    is_last: bool = True,
) -> Generator[tuple[Activity, Step], None, None]:
    """Every step with its activity, until the main one is done. Of two sides, the earlier leads.

    Unless it `is_last`, the same activities will be scheduled again, and the sides go on from here.
    """
    assert all(side.share for side in sides)
    activities = [main, *sides]
    is_crowded = False

    def is_behind(side: Activity) -> bool:
        share = side.share() if side.share and not side.is_done else 0
        if is_crowded and share < _SMALL_SHARE:
            return False
        if budget.is_past(FIRST_SECONDS):
            return share >= 1 or side.seconds < share * budget.solve_seconds
        return share >= 1 or side.work < share * sum([each.work for each in activities])

    main.is_awaited = lambda: any(map(is_behind, sides))
    try:
        while not main.is_done:
            activity = next(filter(is_behind, sides), main)
            is_crowded = threads > 1 and activity is not main
            for step in activity.advance(threads):
                yield activity, step
    finally:
        for activity in activities:
            if is_last:
                activity.log_end()
            if is_last or activity is main:
                activity.reset()
