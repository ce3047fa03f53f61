"""The base solver's questions, answered by searches that go on if they are asked again."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from math import inf
from operator import le, mul

import numpy as np

from paretosat.backends.enumerate.compiled.layout import FREE, TIER
from paretosat.backends.enumerate.costs import sweeper_for
from paretosat.backends.enumerate.network import RootedNetwork, build_tree
from paretosat.backends.enumerate.search import Known, NetworkSearch
from paretosat.backends.enumerate.subtrees import share_of, split
from paretosat.backends.meter import MeteredSolver, OutOfWork
from paretosat.backends.structure import WIDE
from paretosat.backends.sweep import Array, Subtree, Sweep
from paretosat.errors import Interrupted
from paretosat.geometry.ray import Ray
from paretosat.kernels import search_region
from paretosat.kernels.jit import announcing
from paretosat.lazy import lazy
from paretosat.lowering.problem import Problem, Solution, Vector

# Kept for calls that are asked again. A paused search holds a whole stack, and an answer little.
_MOST_PAUSED, _MOST_ANSWERS = 8, 4096
# The kernel allocates nothing, so it is given room for this many solutions at a time.
_BATCH = 256
# A sweep returns early with this many solutions, since more would hold up the driver and a stop.
_MOST_SOLUTIONS = 4096
# A weighted sum must fit 64 bits.
_LARGEST_GOAL = 2**62


@dataclass
class _Improvement:
    search: NetworkSearch
    best: Solution | None = None


class EnumerateSolver(MeteredSolver):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._sweeper = sweeper_for(problem)
        self._paused: dict[Hashable, _Improvement] = {}
        self._answers: dict[Hashable, Solution | None] = {}
        self._outer_box: Vector | None = None
        self._exclusions_read = 0
        self._swept: tuple[Known, Array] | None = None

    @lazy
    def _tree(self) -> RootedNetwork:
        return build_tree(self.problem, self.meter)

    @lazy
    def _is_wide(self) -> bool:
        """Whether one search might improve by one value at a time, almost for ever."""
        root = self._tree.root
        free = self._tree.network.variable[:-1, TIER] == FREE
        return bool(((root.high - root.low)[free] > WIDE).any())

    @lazy
    def _exclusions(self) -> Known:
        return Known(self._sweeper.span)

    @lazy
    def _nothing_known(self) -> Known:
        return Known(self._sweeper.span)

    def find(self, box: Vector) -> Solution | None:
        self.poll()
        for point in self.excluded[self._exclusions_read :]:
            if all(map(le, point, self.problem.highest)):
                self._exclusions.add(self._sweeper.corners([point]).clip(0))
        self._exclusions_read = len(self.excluded)
        # GIA and OIA come back to one box again and again, so its search is never dropped.
        if self._outer_box is None or all(map(le, self._outer_box, box)):
            self._outer_box = box
        question = self._question(box, lambda: self._search(box, self._exclusions))
        if question.best is None or self._is_excluded(question.best.point):
            question.best = self._next(question.search)
        found = question.best
        return self.undominated(found.point) if found and self._is_wide else found

    def undominated(self, box: Vector) -> Solution | None:
        self.poll()
        if self._is_wide:
            best = None
            for weights in np.eye(len(box), dtype=int).tolist():
                if (best := self._bisect(best.point if best else box, tuple(weights))) is None:
                    break
            return best

        def tighten(search: NetworkSearch, point: Vector) -> None:
            search.goal.corner[:] = self._sweeper.corner(point)
            search.known.add(search.goal.corner[None])

        def start() -> NetworkSearch:
            return self._search(box, Known(self._sweeper.span))

        return self._improve(("undominated", box), start, tighten)

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        self.poll()
        if sum(map(mul, weights, [max(1, span) for span in self._sweeper.span])) >= _LARGEST_GOAL:
            return super().optimise(box, weights)
        if self._is_wide:
            return self._bisect(box, weights)

        def tighten(search: NetworkSearch, point: Vector) -> None:
            search.goal.weights[-1] = self._weighted(point, weights) - 1

        def start() -> NetworkSearch:
            return self._weighted_search(box, weights, _LARGEST_GOAL)

        return self._improve(("optimise", box, weights), start, tighten)

    def nearest(self, ray: Ray) -> Solution | None:
        self.poll()
        if self._is_wide:
            return super().nearest(ray)

        def tighten(search: NetworkSearch, point: Vector) -> None:
            search.goal.corner[:] = self._sweeper.corner(ray.nearer_than(point))

        found = self._improve(ray, lambda: self._search(ray.box, self._nothing_known), tighten)
        return found and self.undominated(found.point)

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        search = self._search(point, self._nothing_known)
        while not search.finished:
            self.poll()
            rows = search.advance(self.meter, _BATCH, inf)
            yield from (found for found in self._sweeper.solutions(rows) if found.point == point)

    def sweep_subtree(self, subtree: Subtree) -> Sweep:
        self.poll()
        meter, began = self.meter, self.meter.spent
        search = NetworkSearch(
            self._tree, subtree.corner.tolist(), self._known_to(subtree), subtree.node
        )
        deadline, found = meter.spent + subtree.work, []
        try:
            while True:
                found.append(search.advance(meter, _BATCH, deadline - meter.spent, records=True))
                if self._is_wide and len(found[-1]) == _BATCH:
                    found.append(self._improved_row(found[-1][-1:], search.known, subtree.work))
                enough = meter.spent >= deadline or sum(map(len, found)) >= _MOST_SOLUTIONS
                if search.finished or enough:
                    break
                self.poll()
        except Interrupted:
            meter.seen += self._sweeper.solutions(np.concatenate(found))
            raise
        rows, rest = np.concatenate(found), search.remainder()
        share = max(0.0, (share_of(subtree.node) if subtree.node else 1.0) - share_of(rest))
        costs, pieces = rows[:, : len(subtree.corner)], split(rest, subtree.ways)
        return Sweep(costs, rows, search.finished, meter.spent - began, rest=pieces, share=share)

    def _known_to(self, subtree: Subtree) -> Known:
        """The index of the sweep under way, with the rows that are new to it."""
        known, read = self._swept or (None, subtree.known[:0])
        same_sweep = subtree.node and np.array_equal(read, subtree.known[: len(read)])
        if known is None or not same_sweep:
            known, read = Known(self._sweeper.span), subtree.known[:0]
        known.add(subtree.known[len(read) :])
        self._swept = known, subtree.known
        return known

    def _improved_row(self, row: Array, known: Known, work: float) -> Array:
        """A point of the front that covers this solution, or no row if that takes too long."""
        limit, self.meter.limit = self.meter.limit, self.meter.spent + work
        try:
            with suppress(OutOfWork):
                if best := self.undominated(self._sweeper.solutions(row)[0].point):
                    known.add(self._sweeper.corners([best.point]))
                    return np.array([[*self._sweeper.corner(best.point), *best.values]])
            return row[:0]
        finally:
            self.meter.limit = limit

    def _is_excluded(self, point: Vector) -> bool:
        return any(all(map(le, other, point)) for other in reversed(self.excluded))

    def _weighted(self, point: Vector, weights: Vector) -> int:
        return sum(map(mul, weights, self._sweeper.corner(point)))

    def _search(self, box: Vector, known: Known) -> NetworkSearch:
        return NetworkSearch(self._tree, self._sweeper.corner(box), known)

    def _weighted_search(self, box: Vector, weights: Vector, limit: int) -> NetworkSearch:
        search = self._search(box, self._nothing_known)
        search.goal.weights[:], search.goal.guide[:] = (*weights, limit), weights
        return search

    def _question(self, key: Hashable, start: Callable[[], NetworkSearch]) -> _Improvement:
        question = self._paused.pop(key) if key in self._paused else _Improvement(start())
        self._paused[key] = question
        if len(self._paused) > _MOST_PAUSED:
            del self._paused[next(each for each in self._paused if each != self._outer_box)]
        return question

    def _next(self, search: NetworkSearch) -> Solution | None:
        while not search.finished:
            if len(rows := search.advance(self.meter, 1, self.meter.left)):
                return self._sweeper.solutions(rows)[0]
            if not search.finished:
                self.meter.spend(0)
        return None

    def _improve(
        self,
        key: Hashable,
        start: Callable[[], NetworkSearch],
        tighten: Callable[[NetworkSearch, Vector], None] | None,
    ) -> Solution | None:
        """The last solution of a search that is tightened after each, or else its first.

        Answers are kept, so that a call that asks several questions can go on after a pause.
        """
        if key in self._answers:
            return self._answers[key]
        question = self._question(key, start)
        try:
            while found := self._next(question.search):
                question.best = found
                if tighten is None:
                    break
                tighten(question.search, found.point)
                self.meter.spend(0)
        except (OutOfWork, Interrupted):
            self.meter.seen += [question.best] if question.best else []
            raise
        if len(self._answers) >= _MOST_ANSWERS:
            del self._answers[next(iter(self._answers))]
        self._answers[key] = self._paused.pop(key).best
        return question.best

    def _bisect(self, box: Vector, weights: Vector) -> Solution | None:
        """The least weighted sum, by a new search for each limit. Steps double, then halve."""

        def within(limit: int) -> Solution | None:
            self.poll()
            key = box, weights, limit
            return self._improve(key, lambda: self._weighted_search(box, weights, limit), None)

        best, floor, step = within(_LARGEST_GOAL), 0, 1
        try:
            while best and floor < (value := self._weighted(best.point, weights)):
                limit = max(value - step, (floor + value - 1) // 2)
                if better := within(limit):
                    best, step = better, 2 * step
                else:
                    floor = limit + 1
        except (OutOfWork, Interrupted):
            self.meter.seen += [best] if best else []
            raise
        return best


@cache
def warm() -> None:
    """Compile every kernel, or load it from the cache, before the solve is timed."""
    with announcing("enumerate"):
        EnumerateSolver(Problem(((0, 1),), 1, (((0, 1),),))).undominated((1,))
        search_region.warm()
