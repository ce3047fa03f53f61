"""The abstract base solver: all that a driver may ask of a back end."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from operator import mul

from paretosat.errors import Interrupted
from paretosat.geometry.ray import Ray
from paretosat.lowering.problem import Problem, Solution, Vector


class Stoppable:
    """What a worker needs of any solver, to stop it and to free it."""

    interrupted = False

    def interrupt(self) -> None:
        """End the call under way within a second, and every later one. May come many times."""
        self.interrupted = True

    def poll(self) -> None:
        """Raise `Interrupted` if it is time to stop. Call it in every long loop."""
        if self.interrupted:
            raise Interrupted

    def close(self) -> None:
        """Free whatever the solver holds. No call follows."""


class BaseSolver(Stoppable, ABC):
    """Answers questions about one problem, whose objectives are all minimised.

    A box is an upper bound on each objective, ends included. None is a proof that there is no
    answer; a call that is cut short raises `Interrupted`. A solver is made, called and closed on
    one thread. Only `interrupt` comes from another, and only once the solver is made, so slow
    set-up belongs in the first call.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.excluded: list[Vector] = []

    @abstractmethod
    def find(self, box: Vector) -> Solution | None:
        """Any solution in the box that no excluded point dominates or equals."""

    def exclude(self, point: Vector) -> None:
        """Keep from `find` whatever this point dominates or equals.

        A driver that excludes calls only `find` and `solutions_at` from then on.
        """
        self.excluded.append(point)

    def undominated(self, box: Vector) -> Solution | None:
        """A solution in the box whose point is on the front."""
        best = self.find(box)
        if best is not None:
            for objective in range(len(box)):
                best = self._descend(best, best.point, objective)
        return best

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        """A solution in the box with the least weighted sum. No weight is negative."""
        weighted = [objective for objective, weight in enumerate(weights) if weight]
        if len(weighted) <= 1:
            best = self.find(box)
            return self._descend(best, box, weighted[0]) if best and weighted else best
        # Some point of the front is best, so walk the front inside the box.
        from paretosat.geometry.region import Region  # late, since it imports NumPy

        region, front = Region(self.problem.lowest, box), []
        while (corner := region.take()) is not None:
            if found := self.undominated(corner):
                region.add(found.point)
                front.append(found)
        return min(front, key=lambda found: sum(map(mul, weights, found.point)), default=None)

    def nearest(self, ray: Ray) -> Solution | None:
        """Of the front's points in the ray's box, one at the least Tchebycheff distance."""
        return ray.bisect(self.problem.lowest, self.undominated)

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        """Every solution at a point of the front, each once, whatever was excluded."""
        raise NotImplementedError(f"{type(self).__name__} cannot list all solutions at a point")

    def _descend(self, best: Solution, box: Vector, objective: int) -> Solution:
        """Minimise one objective in the box by steps that double, then halve."""
        floor, step = self.problem.lowest[objective], 1
        while floor < (value := best.point[objective]):
            self.poll()
            limit = max(value - step, (floor + value - 1) // 2)
            better = self.find((*box[:objective], limit, *box[objective + 1 :]))
            if better is None:
                floor = limit + 1
            else:
                best, step = better, 2 * step
        return best
