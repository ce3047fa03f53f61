"""Single best points: by weights, in an order, and those that fix the range of each objective."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from math import ceil, log10

import numpy as np

from paretosat.backends.mixed import MixedSolver, Unbounded, Unsettled
from paretosat.continuous.archive import MixedArchive, Ranges
from paretosat.continuous.questions import Questions
from paretosat.errors import InputError, UnsupportedError
from paretosat.geometry.depths import FAR, Floor
from paretosat.lowering.mixed.conditioning import badly_scaled
from paretosat.lowering.mixed.problem import Floats, MixedSolution

# These two are shares of an objective's terms.
# A solver may miss the very solution that it gave, if a box has no room for its rounding.
_ROOM = (0.0, 1e-13, 1e-11, 1e-9)
# Two solves of one linear program may differ by this much.
_SAME = 1e-10
# An answer that misses a row by more was forced into a box that is too small.
_MOST_BREACH = 1e-9
# An error below this share of an objective's finest term can hide no decision.
_UNSEEN = 0.01
# A range is seldom a smaller share of its objective's terms.
_NARROW = 1e-3

_LOST = "the solver finds a solution, and then that there is none"


class Optima:
    def __init__(self, questions: Questions, archive: MixedArchive, names: Sequence[str]) -> None:
        self._questions, self._archive, self._names = questions, archive, names
        self._units = np.eye(len(names))
        self._excess = np.zeros(len(names))
        """For each objective, the most that it has lost while ties were broken."""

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

    def trusted(self, best: MixedSolution) -> MixedSolution:
        """Refuses a best point that may be off by the tolerance. The ranges cost several solves."""
        conditioned = self._archive.conditioned
        errors = conditioned.errors(best.values) + conditioned.resolution + self._excess
        finest, terms = conditioned.finest_terms, self._terms(best)
        likely = self._archive.tolerance * np.maximum(finest, _NARROW * terms)
        if (errors > np.minimum(likely, _UNSEEN * finest)).any():
            try:
                self._measure()
            except InputError as error:
                if isinstance(error, UnsupportedError):
                    raise
                return best  # the front is unbounded, and so is a range
            if (errors > self._archive.margin * self._archive.scale.ranges).any():
                raise conditioned.refusal("the solver cannot find the best point to the tolerance")
        return best

    def fix_scale(self) -> bool:
        """Give the archive its scale, optima and first floors. False if there is no solution."""
        while True:
            try:
                return self._measure()
            except UnsupportedError:
                if not self._questions.activity.replace_leader():
                    raise

    def _measure(self) -> bool:
        archive, size, optima = self._archive, len(self._names), list[MixedSolution]()
        self._excess = np.zeros(size)
        for objective in range(size):
            if found := self.in_order([objective]):
                optima.append(found)
            elif optima:
                raise Unsettled(_LOST)
            else:
                return False
        points = np.array([found.point for found in optima])
        least, ranges = points.min(axis=0), self._ranges(optima)
        if ((points.diagonal() - least) / ranges).max() > archive.margin:
            raise Unsettled("the solver finds a solution better than what it had proven best")
        archive.scale, archive.optima = Ranges(least, ranges, archive.limit), optima
        archive.floors += [Floor([FAR] * size, unit, 0.0) for unit in self._units.tolist()]
        return True

    def _ranges(self, optima: Sequence[MixedSolution]) -> Floats:
        """Refuses a range that is too small beside what the solver's answers may be off by."""
        conditioned, points = self._archive.conditioned, np.array([each.point for each in optima])
        spans, sizes = np.ptp(points, axis=0), np.abs(points + conditioned.offsets).max(axis=0)
        errors = self._excess + np.max([conditioned.errors(each.values) for each in optima], axis=0)
        is_zero = spans <= errors + _SAME * np.max([*map(self._terms, optima)], axis=0)
        if len(optima) > 1:
            is_zero &= spans + errors < _UNSEEN * conditioned.finest_terms
        ranges: Floats = np.where(is_zero, np.maximum(1, sizes), spans)
        allowed = self._archive.margin * ranges
        for at, name in enumerate(self._names):
            if errors[at] > allowed[at] / 4 or not ranges[at]:
                cause = f"the solver cannot tell the values of {name!r} apart to the tolerance"
                raise conditioned.refusal(cause, at)
            if (excess := conditioned.resolution[at] / allowed[at]) > 1:
                raise badly_scaled(
                    f"{name!r} varies so little for the size of its numbers that floats allow no"
                    f" tolerance below {10.0 ** ceil(log10(excess * self._archive.tolerance)):g}",
                    "leave out a large constant, or count its variables from a nearer start",
                )
        return ranges

    def _improved(
        self, found: MixedSolution, box: Floats, objectives: Iterable[int]
    ) -> MixedSolution:
        for objective in objectives:
            found = self._tie_broken(found, box, objective)
            self._excess = np.maximum(self._excess, found.point - box)
            box[objective] = found.point[objective]
        return found

    def _tie_broken(self, found: MixedSolution, box: Floats, objective: int) -> MixedSolution:
        """A box that holds only one face of the solutions is hard on a solver."""
        *trials, last = (box + room * self._terms(found) for room in _ROOM)
        for trial in trials:
            with suppress(Unsettled):
                better = self._least(trial, self._units[objective])
                if better and self._archive.problem.breach(better.values) <= _MOST_BREACH:
                    return better
        if (better := self._least(last, self._units[objective])) is None:
            raise Unsettled(_LOST)
        return better

    def _terms(self, found: MixedSolution) -> Floats:
        return self._archive.problem.terms(found.values) + self._archive.conditioned.typical_costs

    def _least(self, box: Floats, weights: Floats) -> MixedSolution | None:
        found = self._questions.one(partial(_least, box, weights))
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


def _least(box: Floats, weights: Floats, solver: MixedSolver) -> MixedSolution | Unbounded | None:
    try:
        return solver.least(box, weights, 0.0)
    except Unbounded:
        return Unbounded()
