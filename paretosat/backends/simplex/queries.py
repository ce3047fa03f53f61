"""Single questions about a program. Each is a generator that yields wherever it can pause."""

from collections.abc import Callable, Generator
from operator import le, lt
from typing import NamedTuple, TypeVar

import numpy as np

from paretosat.backends.simplex.compiled import layout
from paretosat.backends.simplex.search import BoxSearch
from paretosat.backends.simplex.steps import GROWTH, UsualGap, repeats
from paretosat.geometry.dominance import tightened
from paretosat.geometry.ray import Ray
from paretosat.lowering.problem import Solution, Vector

Answer = TypeVar("Answer")
Pausing = Generator[None, None, Answer]

# After so many better solutions in one tree, they may be coming a unit at a time.
_MOST_IMPROVEMENTS = 24
# The level only says where to look first, so the search for it is limited, and need not be exact.
_MOST_PROBES = 30
_LEVEL_BITS = 40


class NestedBoxes(NamedTuple):
    """Boxes that grow with a whole number up to `highest`. Those below `lowest` are empty."""

    box: Callable[[int], Vector]
    lowest: int
    highest: int


class Queries:
    def __init__(self, search: BoxSearch) -> None:
        self.search, self._scaled = search, search.scaled
        self._program = search.scaled.program
        self._usual = UsualGap()
        self.best: Solution | None = None
        """The last solution that was found."""

    def any_in(self, box: Vector) -> Pausing[Solution | None]:
        """A solution near the front. The tree that it came from stays open."""
        if any(map(lt, box, self._program.lowest)):
            return None
        found, _ = yield from self._step_up(self._levels_within(box))
        return found

    def undominated(self, box: Vector) -> Pausing[Solution | None]:
        if (best := (yield from self.any_in(box))) is None:
            return None
        best, proven = yield from self._improve(best, _boxes_that_dominate)
        for objective in range(0 if proven else len(box)):
            best = (yield from self.least(best.point, objective)) or best
        return best

    def least(self, box: Vector, objective: int) -> Pausing[Solution | None]:
        lowest = self._program.lowest[objective]
        highest = min(box[objective], self._program.highest[objective])
        levels = NestedBoxes(lambda level: tightened(box, objective, level), lowest, highest)
        return self._minimise(
            levels, lambda point: point[objective], lambda point: levels.box(point[objective] - 1)
        )

    def nearest(self, ray: Ray) -> Pausing[Solution | None]:
        fineness = max(ray.step)

        def box(level: int) -> Vector:
            sides = zip(ray.box, ray.start, ray.step, strict=True)
            return tuple([min(limit, at + level * step // fineness) for limit, at, step in sides])

        def level_of(point: Vector) -> int:
            sides = zip(point, ray.start, ray.step, strict=True)
            return max([-((at - value) * fineness // step) for value, at, step in sides])

        top = tuple(map(min, ray.box, self._program.highest))
        levels = NestedBoxes(box, level_of(self._program.lowest), level_of(top))
        best = yield from self._minimise(levels, level_of, ray.nearer_than)
        return best and (yield from self.undominated(best.point))

    def every_solution(self, box: Vector) -> Generator[Solution | None, None, None]:
        """On a search for every solution. It gives None where it can pause."""
        self.search.start_in([box])
        while (outcome := self.search.advance()) != layout.EXHAUSTED:
            yield self._solution_in([box]) if outcome == layout.FOUND else None

    def _minimise(
        self,
        levels: NestedBoxes,
        level_of: Callable[[Vector], int],
        better: Callable[[Vector], Vector],
    ) -> Pausing[Solution | None]:
        """`better` gives the box of all that beats a point, which lies in the box of its level."""
        best, lowest = yield from self._step_up(levels)
        while best is not None:
            best, proven = yield from self._improve(best, lambda point: [better(point)])
            if proven:
                break
            while True:  # halve what is left, until a box holds a solution or nothing is left
                middle, edge = (lowest + level_of(best.point)) // 2, better(best.point)
                box = tuple(map(min, edge, levels.box(middle)))
                if found := (yield from self._first_in(box)):
                    best = found
                    break
                if box == edge:
                    return best
                lowest = middle + 1
        return best

    def _step_up(self, levels: NestedBoxes) -> Pausing[tuple[Solution | None, int]]:
        """A solution from a low level, and a level below which there is none."""
        lowest, gap, searched = levels.lowest, self._usual.value, -np.inf
        while lowest <= levels.highest:
            level = yield from self._level_with_gap(levels._replace(lowest=lowest), gap)
            if level < levels.highest and repeats(self.search.gap, searched):
                gap *= GROWTH
                continue
            searched = self.search.gap
            if found := (yield from self._first_in(levels.box(level))):
                if level < levels.highest:
                    self._usual.found_at(gap)
                return found, lowest
            lowest, gap = level + 1, gap * GROWTH
        return None, lowest

    def _level_with_gap(self, levels: NestedBoxes, gap: float) -> Pausing[int]:
        """By Newton's method: each probe bounds the gaps of all boxes from above."""
        search, corner = self.search, self._scaled.corner
        level, low = levels.highest, levels.lowest
        for probe in range(_MOST_PROBES):
            yield from search.probe(corner(levels.box(level)))
            if probe and (search.gap > 0.7 * gap or level == levels.highest):
                break
            if not probe and not search.gap > 2 * gap:
                break
            level = levels.highest
            while level - low > (levels.highest - levels.lowest) >> _LEVEL_BITS:
                middle = (low + level) // 2
                if search.gaps(np.array(corner(levels.box(middle)))) >= gap:
                    level = middle
                else:
                    low = middle + 1
        return level

    def _levels_within(self, box: Vector) -> NestedBoxes:
        """The box with all limits lowered alike. One that cannot bind is lowered last."""
        steps, lowest, highest = self._scaled.steps(), self._program.lowest, self._program.highest
        fineness = max(steps)
        depth = max(
            (b - a + 1) * fineness // s + 1 for a, b, s in zip(lowest, highest, steps, strict=True)
        )
        start = [
            limit if limit < top else top + depth * step // fineness
            for limit, top, step in zip(box, highest, steps, strict=True)
        ]

        def at(level: int) -> Vector:
            sides = zip(box, start, steps, strict=True)
            return tuple([min(u, a + (level * s + fineness // 2) // fineness) for u, a, s in sides])

        return NestedBoxes(at, -2 * depth, 0)

    def _first_in(self, box: Vector) -> Pausing[Solution | None]:
        if any(map(lt, box, self._program.lowest)):
            return None
        self.search.start_in([box])
        return (yield from self._next_in([box]))

    def _improve(
        self, best: Solution, better: Callable[[Vector], list[Vector]]
    ) -> Pausing[tuple[Solution, bool]]:
        """Go on in the open tree, and say whether the result is proven best.

        The boxes that are `better` than a solution must lie within those that it was found in.
        """
        boxes: list[Vector] = []
        for _ in range(_MOST_IMPROVEMENTS):
            holder = next((at for at, box in enumerate(boxes) if all(map(le, best.point, box))), 0)
            boxes = [box for box in better(best.point) if all(map(le, self._program.lowest, box))]
            self.search.narrow_to(boxes, np.full(len(boxes), holder))
            if (found := (yield from self._next_in(boxes))) is None:
                return best, True
            best = found
        return best, False

    def _next_in(self, boxes: list[Vector]) -> Pausing[Solution | None]:
        while (outcome := self.search.advance()) != layout.EXHAUSTED:
            if outcome == layout.FOUND and (found := self._solution_in(boxes)):
                self.best = found
                return found
            yield
        return None

    def _solution_in(self, boxes: list[Vector]) -> Solution | None:
        """The search's solution, unless it passed only because wide limits were rounded."""
        (found,) = self._program.solutions(self.search.columns[None])
        return found if any(all(map(le, found.point, box)) for box in boxes) else None


def _boxes_that_dominate(point: Vector) -> list[Vector]:
    return [tightened(point, objective, value - 1) for objective, value in enumerate(point)]
