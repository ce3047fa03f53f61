"""Back ends that take turns at the questions of one driver."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import TypeVar

from paretosat.backends.meter import OutOfWork
from paretosat.backends.mixed import MixedSolver
from paretosat.backends.offer import MixedOffer, Suitability
from paretosat.errors import UnsupportedError
from paretosat.runtime.dispatcher import Dispatcher
from paretosat.runtime.mixed_archive import MixedArchive
from paretosat.runtime.solvers import Solvers
from paretosat.strategies.turns import Turns

Task = TypeVar("Task")
Answer = TypeVar("Answer")


class MixedPortfolio:
    """A back end is loaded when it first gets a turn, and dropped if it cannot trust itself."""

    def __init__(
        self, offers: Sequence[MixedOffer], solvers: Solvers, archive: MixedArchive
    ) -> None:
        suited = [offer for offer in offers[1:] if offer.suitability]
        self._offers, self._solvers, self._archive = [offers[0], *suited], solvers, archive
        self._members: list[Dispatcher] = []
        self._given_up = 0
        self._turns = Turns(self._admit)
        self._admit(0, True)

    @property
    def work(self) -> float:
        return sum([member.work for member in self._members])

    def one(self, call: Callable[[MixedSolver], Answer]) -> Answer:
        tasks = iter([True])
        [(_, answer)] = self.each(lambda: next(tasks, None), lambda solver, _: call(solver))
        return answer

    def each(
        self, take: Callable[[], Task | None], call: Callable[[MixedSolver, Task], Answer]
    ) -> Iterator[tuple[Task, Answer]]:
        """Keep every solver busy with what `take` gives, until none is and it gives nothing."""
        unanswered: deque[Task] = deque()
        while True:
            if not unanswered:
                if (task := take()) is None:
                    return
                unanswered.append(task)
            yield from self._turn(self._turns.due()[0], unanswered, take, call)

    def _turn(
        self,
        number: int,
        unanswered: deque[Task],
        take: Callable[[], Task | None],
        call: Callable[[MixedSolver, Task], Answer],
    ) -> Iterator[tuple[Task, Answer]]:
        member, turns, is_alone = self._members[number], self._turns, self._has_only_one
        under_way: dict[int, Task] = {}

        def take_in_turn() -> Task | None:
            if not is_alone and turns.due()[0] != number:
                return None
            member.work_limit = inf if is_alone else turns.limit(number)
            if (task := unanswered.popleft() if unanswered else take()) is not None:
                under_way[id(task)] = task
            return task

        try:
            member.prepare()
            work = member.work
            for task, answer in filter(None, member.outcomes(take_in_turn, call)):
                del under_way[id(task)]
                turns.record(number, member.work - work, not isinstance(answer, OutOfWork))
                work = member.work
                if isinstance(answer, OutOfWork):
                    unanswered.append(task)
                else:
                    member.has_proven = True
                    yield task, answer
        except UnsupportedError:
            self._given_up += 1
            member.close()
            if not turns.retire(number):
                raise
            unanswered.extend(under_way.values())

    @property
    def _has_only_one(self) -> bool:
        return len(self._offers) - self._given_up == 1

    def _admit(self, number: int, even_if_poor: bool) -> bool:
        if number == len(self._offers):
            return False
        offer = self._offers[number]
        if not (even_if_poor or self._given_up or offer.suitability > Suitability.POOR):
            return False
        if number == len(self._members):
            self._members.append(self._solvers.dispatcher(offer, self._archive))
        # Under a time limit, the others work on while a newcomer compiles.
        wait = not self._solvers.timed or bool(self._given_up)
        return not number or self._members[number].prepare(wait=wait)
