"""Back ends that take turns at the questions of one driver."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import inf
from typing import TypeVar

from paretosat.backends.meter import OutOfWork
from paretosat.backends.mixed import MixedSolver, Unsettled
from paretosat.backends.offer import MixedOffer, Suitability
from paretosat.continuous.archive import MixedArchive
from paretosat.errors import UnsupportedError
from paretosat.search.turns import Turns
from paretosat.workers.dispatcher import Dispatcher
from paretosat.workers.solvers import Solvers

Task = TypeVar("Task")
Answer = TypeVar("Answer")


class MixedPortfolio:
    """A back end is loaded when it first gets a turn.

    A question that it cannot settle goes to the others, and one that settles it takes its place.
    """

    def __init__(
        self, offers: Sequence[MixedOffer], solvers: Solvers, archive: MixedArchive
    ) -> None:
        suited = [offer for offer in offers[1:] if offer.suitability]
        self._offers, self._solvers, self._archive = [offers[0], *suited], solvers, archive
        self._members: dict[int, Dispatcher] = {}
        self._given_up = 0
        self._turns = Turns(self._admit)
        self._admit(0, True)

    @property
    def work(self) -> float:
        return sum([member.work for member in self._members.values()])

    def replace_leader(self) -> bool:
        """For answers that prove too rough. False if there is no other back end."""
        return self._retire(self._turns.leader)

    def one(self, call: Callable[[MixedSolver], Answer]) -> Answer:
        [(_, answer)] = self.each(_once(True), lambda solver, _: call(solver))
        if isinstance(answer, Unsettled):
            raise answer
        return answer

    def each(
        self, take: Callable[[], Task | None], call: Callable[[MixedSolver, Task], Answer]
    ) -> Iterator[tuple[Task, Answer | Unsettled]]:
        """Keep every solver busy with what `take` gives, until none is and it gives nothing."""
        unanswered: deque[Task] = deque()
        while True:
            if not unanswered:
                if (task := take()) is None:
                    return
                unanswered.append(task)
            yield from self._turn(self._turns.due()[0], unanswered, take, partial(_try, call))

    def _turn(
        self,
        number: int,
        unanswered: deque[Task],
        take: Callable[[], Task | None],
        call: Callable[[MixedSolver, Task], Answer | Unsettled],
    ) -> Iterator[tuple[Task, Answer | Unsettled]]:
        member, turns, is_alone = self._members[number], self._turns, self._has_only_one
        failed: list[tuple[Task, Unsettled]] = []

        def take_in_turn() -> Task | None:
            if failed or (not is_alone and turns.due()[0] != number):
                return None
            member.work_limit = inf if is_alone else turns.limit(number)
            return unanswered.popleft() if unanswered else take()

        member.prepare()
        work = member.work
        for task, answer in filter(None, member.outcomes(take_in_turn, call)):
            turns.record(number, member.work - work, not isinstance(answer, OutOfWork | Unsettled))
            work = member.work
            if isinstance(answer, OutOfWork):
                unanswered.append(task)
            elif isinstance(answer, Unsettled):
                failed.append((task, answer))
            else:
                member.has_proven = True
                yield task, answer
        for task, failure in failed:
            yield task, self._ask_others(number, task, call, failure)

    def _ask_others(
        self,
        failing: int,
        task: Task,
        call: Callable[[MixedSolver, Task], Answer | Unsettled],
        failure: Unsettled,
    ) -> Answer | Unsettled:
        for number, offer in enumerate(self._offers):
            if number == failing:
                continue
            (member := self._member(number)).prepare()
            [(_, answer)] = member.each(_once(task), call)
            if not isinstance(answer, Unsettled):
                member.has_proven = True
                if offer.suitability > Suitability.POOR:
                    self._retire(failing)
                return answer
        return failure

    def _retire(self, number: int) -> bool:
        """Unless it is the last."""
        if self._has_only_one:
            return False
        self._given_up += 1
        self._members[number].close()
        return self._turns.retire(number)

    def _member(self, number: int) -> Dispatcher:
        if number not in self._members:
            self._members[number] = self._solvers.dispatcher(self._offers[number], self._archive)
        return self._members[number]

    @property
    def _has_only_one(self) -> bool:
        return len(self._offers) - self._given_up == 1

    def _admit(self, number: int, even_if_poor: bool) -> bool:
        if number == len(self._offers):
            return False
        offer = self._offers[number]
        if not (even_if_poor or self._given_up or offer.suitability > Suitability.POOR):
            return False
        member = self._member(number)
        # Under a time limit, the others work on while a newcomer compiles.
        wait = not self._solvers.timed or bool(self._given_up)
        return not number or member.prepare(wait=wait)


def _once(task: Task) -> Callable[[], Task | None]:
    return partial(next, iter([task]), None)


def _try(
    call: Callable[[MixedSolver, Task], Answer], solver: MixedSolver, task: Task
) -> Answer | Unsettled:
    try:
        return call(solver, task)
    except UnsupportedError as error:
        return Unsettled(str(error))
