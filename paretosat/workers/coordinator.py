"""The solvers of one back end, behind the interface of a single one.

Every call passes through here, and has its answer recorded in the archive.
"""

from collections.abc import Iterator
from functools import partial
from math import inf
from queue import SimpleQueue
from time import perf_counter

from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.backends.offer import Load
from paretosat.errors import SolverError, UnsupportedError
from paretosat.geometry.dominance import tightened, within
from paretosat.geometry.ray import Ray
from paretosat.lowering.problem import Problem, Solution, Vector
from paretosat.workers.budget import Budget
from paretosat.workers.dispatcher import Dispatcher, Workers
from paretosat.workers.pool import Job, LocalWorker


class Coordinator(Dispatcher, BaseSolver):
    def __init__(
        self,
        problem: Problem,
        load: Load,
        workers: Workers,
        budget: Budget,
        archive: Archive | None = None,
    ) -> None:
        BaseSolver.__init__(self, problem)
        self._archive = archive or Archive(problem.lowest, problem.highest)
        super().__init__(problem, load, workers, budget, self._archive.add_candidate)

    def find(self, box: Vector) -> Solution | None:
        found: Solution | None = self._ask(lambda solver: solver.find(box))
        return found

    def undominated(self, box: Vector, work_limit: float = inf) -> Solution | None:
        if self._archive.is_empty(box):
            return None
        found = self._ask(lambda solver: solver.undominated(box), work_limit)
        return self.recorded(box, found)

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
        # Another solver starts the list again, so repeats are dropped here.
        given: set[tuple[int, ...]] = set()
        self.has_proven = True
        listing = partial(_list_more, point, self._pool.worthwhile)
        while more := self._finish(Job(listing, self.excluded, SimpleQueue())).answer():
            for found in more:
                if found.values not in given:
                    given.add(found.values)
                    yield found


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
