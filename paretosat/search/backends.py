"""The back ends that may work on one problem, each with its solvers."""

from collections.abc import Callable, Iterable, Iterator, Sized
from itertools import chain, count, islice
from typing import Generic, TypeVar

from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.backends.offer import Offer
from paretosat.errors import UnsupportedError
from paretosat.lowering.problem import Problem, Solution, Vector
from paretosat.search import selection
from paretosat.search.scheduler import Activity, Steps, Task, Turn
from paretosat.workers.budget import Budget
from paretosat.workers.coordinator import Coordinator
from paretosat.workers.dispatcher import Dispatcher
from paretosat.workers.solvers import Solvers

Item = TypeVar("Item")


class Remembered(Generic[Item]):
    """An iterator that can be read many times, and that still makes no item before it is needed."""

    def __init__(self, items: Iterator[Item]) -> None:
        self._made, self._rest = [next(items)], items

    def __iter__(self) -> Iterator[Item]:
        for number in count():
            self._made += islice(self._rest, max(0, number + 1 - len(self._made)))
            if number == len(self._made):
                return
            yield self._made[number]


def ranking(
    problem: Problem, algorithm: str, backend: str | type[BaseSolver], budget: Budget
) -> Iterable[Offer]:
    """The offers, best first. Those of `auto` can be slow to make, so they wait until needed."""
    offers = selection.offers(problem, algorithm, backend, budget)
    return Remembered(offers) if backend == "auto" else list(offers)


class Backends:
    """Their answers all go to one archive."""

    def __init__(
        self, problem: Problem, offers: Iterable[Offer], solvers: Solvers, archive: Archive
    ) -> None:
        self.problem, self.archive, self.first = problem, archive, next(iter(offers))
        self.budget, self.threads = solvers.budget, solvers.threads
        self._offers, self._solvers = offers, solvers
        self._dispatchers: dict[tuple[int, bool, bool], Dispatcher] = {}
        self._unable_to_list: dict[Dispatcher, UnsupportedError] = {}
        self.latest: Dispatcher | None = None
        """The solvers that last proved a point."""

    def tasks(
        self,
        task_of: Callable[[Offer], Task],
        follows: Activity | None = None,
        where: Callable[[Offer], bool] = lambda _: True,
    ) -> Iterable[Task]:
        """One for each back end, best first. But whichever then leads in `follows` comes first."""

        def tasks() -> Iterator[Task]:
            leader = follows.leader.offer if follows and follows.leader else None
            if isinstance(leader, Offer):
                yield task_of(leader)
            yield from (
                task_of(offer) for offer in filter(where, self._offers) if offer is not leader
            )

        is_single = isinstance(self._offers, Sized) and len(self._offers) == 1
        return list(tasks()) if is_single else tasks()

    def activity(
        self,
        name: str,
        steps: Callable[[Coordinator, Offer], Steps],
        *,
        share: Callable[[], float] | None = None,
        follows: Activity | None = None,
        where: Callable[[Offer], bool] = lambda _: True,
    ) -> Activity:
        """It runs `steps` on each back end, with a solver whose calls keep to the turn's limit."""

        def task(offer: Offer) -> Task:
            def started(turn: Turn) -> Steps:
                return steps(Coordinator(self.problem, dispatcher, self.archive, turn.limit), offer)

            dispatcher = self.dispatcher(offer)
            return Task(offer.name, started, offer, dispatcher)

        return Activity(name, self.tasks(task, follows, where), self.budget, share=share)

    def dispatcher(
        self, offer: Offer, *, excludes: bool = False, spreads: bool = False
    ) -> Dispatcher:
        """Tasks share a back end's solvers. One that `excludes` points would mislead the others.

        With `spreads`, it has every thread even if one solver would do better.
        """
        alone = offer.single_threaded and not spreads
        if (key := (id(offer), excludes, alone)) not in self._dispatchers:
            keep = self.archive.keep
            self._dispatchers[key] = self._solvers.dispatcher(
                self.problem, offer, keep, alone=alone
            )
        return self._dispatchers[key]

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        """A back end that proves points may be unable to list them, and then another does."""
        given: set[Vector] = set()
        others = map(self.dispatcher, self._offers)
        for dispatcher in filter(None, chain([self.latest], others)):
            if dispatcher in self._unable_to_list:
                continue
            try:
                dispatcher.prepare()
                for found in Coordinator(self.problem, dispatcher, self.archive).solutions_at(
                    point
                ):
                    if found.values not in given:
                        given.add(found.values)
                        yield found
                return
            except UnsupportedError as error:
                self._unable_to_list[dispatcher] = error
        raise next(reversed(self._unable_to_list.values()))

    def close(self) -> None:
        for dispatcher in self._dispatchers.values():
            dispatcher.close()
