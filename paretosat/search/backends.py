"""The back ends that may work on one problem, each with its solvers."""

from collections.abc import Callable, Iterable, Iterator, Sized
from functools import partial
from itertools import chain, count, islice
from typing import Generic, TypeVar

from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.backends.offer import Offer
from paretosat.errors import UnsupportedError
from paretosat.lowering.problem import Problem, Solution, Vector
from paretosat.search import selection
from paretosat.search.scheduler import Task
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
        self._dispatchers: dict[tuple[int, bool], Dispatcher] = {}
        self._unable_to_list: dict[Dispatcher, UnsupportedError] = {}
        self.latest: Dispatcher | None = None
        """The solvers that last proved a point."""

    def tasks(
        self, task_of: Callable[[Offer], Task], first: Callable[[], object] = lambda: None
    ) -> Iterable[Task]:
        """One for each back end. When the first is needed, `first` may name an offer for it."""

        def tasks() -> Iterator[Task]:
            if isinstance(chosen := first(), Offer):
                yield task_of(chosen)
            yield from (task_of(offer) for offer in self._offers if offer is not chosen)

        is_single = isinstance(self._offers, Sized) and len(self._offers) == 1
        return list(tasks()) if is_single else tasks()

    def dispatcher(self, offer: Offer, *, excludes: bool = False, alone: bool) -> Dispatcher:
        """Tasks share a back end's solvers, but for one whose excluded points would mislead."""
        if (key := (id(offer), excludes)) not in self._dispatchers:
            keep = self.archive.add_candidate
            self._dispatchers[key] = self._solvers.dispatcher(
                self.problem, offer, keep, alone=alone
            )
        return self._dispatchers[key]

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        """A back end that proves points may be unable to list them, and then another does."""
        given: set[Vector] = set()
        others = map(partial(self.dispatcher, alone=True), self._offers)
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
