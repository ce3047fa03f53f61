"""The solvers of one back end as a task sees them: behind the interface of a single one.

It records in the archive what the answers prove.
"""

from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from operator import mul
from time import perf_counter

from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.errors import SolverError, UnsupportedError
from paretosat.geometry.depths import Floor
from paretosat.geometry.dominance import tightened, within
from paretosat.geometry.ray import Ray
from paretosat.lowering.problem import Problem, Solution, Vector
from paretosat.workers.dispatcher import Dispatcher, Limit, no_limit
from paretosat.workers.pool import LocalWorker


class Coordinator(BaseSolver):
    """A driver that keeps several workers busy calls `workers.outcomes`, and then `recorded`."""

    def __init__(
        self, problem: Problem, workers: Dispatcher, archive: Archive, limit: Limit = no_limit
    ) -> None:
        super().__init__(problem)
        self.workers, self.limit, self._archive = workers, limit, archive
        self.excluded, self._distinct = workers.excluded, set(workers.excluded)

    def poll(self) -> None:
        self.workers.poll()

    def exclude(self, point: Vector) -> None:
        """A driver that starts again excludes again what its solvers know."""
        if point not in self._distinct:
            self._distinct.add(point)
            self.excluded.append(point)

    def find(self, box: Vector) -> Solution | None:
        return self._ask(lambda solver: solver.find(box))

    def undominated(self, box: Vector, most_work: float = inf) -> Solution | None:
        if self._archive.is_empty(box):
            return None
        return self.recorded(box, self._ask(lambda solver: solver.undominated(box), most_work))

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        weighted = [objective for objective, weight in enumerate(weights) if weight]
        alone = weighted[0] if len(weighted) == 1 else None
        if self._archive.is_empty(box):
            return None
        if alone is not None and (found := self._archive.best(box, alone)):
            return found
        found = self.recorded(box, self._ask(lambda solver: solver.optimise(box, weights)))
        if found and alone is not None:
            self._archive.add_empty(tightened(box, alone, found.point[alone] - 1))
        if found:
            self._archive.keep(Floor(box, weights, sum(map(mul, weights, found.point))))
        return found

    def nearest(self, ray: Ray) -> Solution | None:
        if self._archive.is_empty(ray.box):
            return None
        if found := self.recorded(ray.box, self._ask(lambda solver: solver.nearest(ray))):
            self._archive.add_empty(ray.nearer_than(found.point))
        return found

    def recorded(self, box: Vector, found: Solution | None) -> Solution | None:
        """The answer for a box, once it is checked, and archived if the box is empty."""
        if found is None:
            self._archive.add_empty(box)
        elif not within(found.point, box):
            raise SolverError("the back end's solution is not in the box that it was asked about")
        return found

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        """A solution may come twice, since another solver starts the list again."""
        self.workers.has_proven = True
        listing = partial(_list_more, point, self.workers.worthwhile)
        while more := self.workers.perform(listing):
            yield from more

    def _ask(
        self, call: Callable[[BaseSolver], Solution | None], most_work: float = inf
    ) -> Solution | None:
        return self.workers.ask(call, min(most_work, self.limit()))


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
