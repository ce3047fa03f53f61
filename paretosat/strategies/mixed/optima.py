"""Single best points: by weights, in an order, and those that fix the range of each objective."""

from collections.abc import Iterable, Sequence
from functools import partial
from math import ceil, log10

import numpy as np

from paretosat.backends.mixed import MixedSolver, Unbounded, badly_scaled
from paretosat.errors import InputError, UnsupportedError
from paretosat.geometry.depths import FAR, Floor
from paretosat.model.mixed_problem import Floats, MixedSolution
from paretosat.runtime.mixed_archive import MixedArchive, Scale
from paretosat.strategies.mixed.portfolio import MixedPortfolio

# Results keep about 12 digits, so they cannot show a smaller share of a number than this.
_RESOLUTION = 1e-11
# A solver may miss the very solution that it gave, if a box has no room for its rounding.
_ROOM = (0.0, 1e-12, 1e-9)


class Optima:
    def __init__(
        self, solvers: MixedPortfolio, archive: MixedArchive, names: Sequence[str]
    ) -> None:
        self._solvers, self._archive, self._names = solvers, archive, names
        self._units = np.eye(len(names))

    def by_weights(self, weights: Floats) -> MixedSolution | None:
        found = self._least(self._archive.limit, weights / weights.max())
        unweighted = np.flatnonzero(weights == 0).tolist()
        return found and self._improved(found, found.point.copy(), unweighted)

    def in_order(self, order: Sequence[int]) -> MixedSolution | None:
        """Objectives that the order leaves out come after it."""
        first, *rest = dict.fromkeys([*order, *range(len(self._names))])
        box = self._archive.limit.copy()
        if (found := self._least(box, self._units[first])) is None:
            return None
        box[first] = found.point[first]
        return self._improved(found, box, rest)

    def fix_scale(self) -> bool:
        """Give the archive its scale, optima and first floors. False if there is no solution."""
        archive, size, optima = self._archive, len(self._names), list[MixedSolution]()
        for objective in range(size):
            if found := self.in_order([objective]):
                optima.append(found)
            elif optima:
                raise badly_scaled("the solver finds a solution, and then that there is none")
            else:
                return False
        points = np.array([found.point for found in optima])
        least, sizes = points.min(axis=0), np.abs(points).max(axis=0)
        # Without the constants, as a huge one would swallow the range and leave one point.
        ranges = np.ptp([archive.problem.sums(found.values) for found in optima], axis=0)
        noise = _RESOLUTION * np.max([self._terms(found) for found in optima], axis=0)
        ranges = np.where(ranges > noise, ranges, np.maximum(1, sizes))
        for name, finest in zip(self._names, _RESOLUTION * sizes / ranges, strict=True):
            if finest > archive.tolerance:
                raise badly_scaled(
                    f"{name!r} varies so little for its size that its digits allow no tolerance"
                    f" below {10.0 ** ceil(log10(finest)):g}, unless a large constant is left out"
                )
        if ((points.diagonal() - least) / ranges).max() > archive.margin:
            raise badly_scaled("the solver finds a solution better than what it had proven best")
        archive.scale, archive.optima = Scale(least, ranges, archive.limit), optima
        archive.floors += [Floor([FAR] * size, unit, 0.0) for unit in self._units.tolist()]
        return True

    def _improved(
        self, found: MixedSolution, box: Floats, objectives: Iterable[int]
    ) -> MixedSolution:
        for objective in objectives:
            boxes = ((box + room * self._terms(found), room < _ROOM[-1]) for room in _ROOM)
            answers = (self._least(at, self._units[objective], is_trial) for at, is_trial in boxes)
            if (better := next(filter(None, answers), None)) is None:
                raise badly_scaled("the solver finds a solution, and then that there is none")
            found, box[objective] = better, better.point[objective]
        return found

    def _terms(self, found: MixedSolution) -> Floats:
        """For each objective, the size of the terms that its rounding errors come from."""
        costs = np.abs(self._archive.problem.objectives)
        sizes: Floats = costs @ np.abs(found.values) + costs.max(axis=1, initial=0)
        return sizes

    def _least(self, box: Floats, weights: Floats, is_trial: bool = False) -> MixedSolution | None:
        found = self._solvers.one(partial(_least, box, weights, is_trial))
        if isinstance(found, Unbounded):
            *others, last = map(int, np.flatnonzero(weights))
            for objective in others:
                self._least(box, self._units[objective])
            raise InputError(
                f"the front is unbounded: {self._names[last]!r} gets better without end;"
                " bound the variables in it, or an objective that it trades against"
            )
        if found:
            self._archive.add_candidate(found)
        return found


def _least(
    box: Floats, weights: Floats, is_trial: bool, solver: MixedSolver
) -> MixedSolution | Unbounded | None:
    """After a trial that finds nothing, a box with more room is asked about."""
    try:
        return solver.least(box, weights, 0.0)
    except Unbounded:
        return Unbounded()
    except UnsupportedError:
        if is_trial:  # a box that holds only one face of the solutions is hard on a solver
            return None
        raise
