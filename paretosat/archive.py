"""What a run knows: proven points, candidates, and boxes that hold no solution."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any

import numpy as np

from paretosat.geometry.depths import Floor
from paretosat.geometry.dominance import Vectors, tightened, within
from paretosat.geometry.region import boxes_per_point
from paretosat.lowering.problem import Solution, Vector
from paretosat.model.collector import collector_paused
from paretosat.result import MANY_VALUES

Decode = Callable[[Any], list[Solution]]
"""Reads an array whose rows are solutions in a back end's own form."""


def _encoded(found: Solution) -> tuple[Decode, Any]:
    point, reach = found.point, max(max(found.values), -min(found.values))
    row = np.array(found.values, np.min_scalar_type(-reach - 1))
    return lambda rows: [Solution(point, tuple(values)) for values in rows.tolist()], row


class Archive:
    """All of it is true of the problem, whichever driver or back end found it out.

    So any driver can begin from any archive: after a resume, or when another back end takes over.
    The lists only grow, which lets a reader keep its place in them.
    """

    def __init__(self, lowest: Vector, limit: Vector) -> None:
        self.lowest = lowest
        """No solution is below this in any objective."""
        self.limit = limit
        """The box whose front is sought."""
        self.points: list[Vector] = []
        """The proven points that were given, in order. A driver does not give them again."""
        self.candidates: dict[Vector, Solution | tuple[Decode, Any]] = {}
        """The other solutions that were seen, less some that are known to be dominated.

        Most are dominated before anything needs their values, so only `solutions` decodes them.
        """
        self.empty: list[Vector] = []
        """Boxes that were proven empty one at a time."""
        self.swept: list[Callable[[], list[Vector]]] = []
        """Those that were proven empty in bulk. They are many, so a batch is listed on demand."""
        self.floors: list[Floor] = []
        """Least values of weighted sums within the limit."""
        self.found: list[Vector] = []
        """The point of every solution that was ever added, proven or not."""
        self.progress = 0.0
        """The worth, in points, of the empty boxes and of what drivers add for other work."""
        self._swept_in_index = self._points_in_index = 0
        self._solutions: dict[Vector, Solution] = {}
        self._points, self._empty = Vectors(len(limit)), Vectors(len(limit))

    def add_point(self, found: Solution) -> None:
        if found.point not in self._solutions:
            self._solutions[found.point] = found
            self.points.append(found.point)
            if self.candidates.pop(found.point, None) is None:
                self.found.append(found.point)

    def add_candidate(self, found: Solution) -> None:
        point = found.point
        if point not in self._solutions and within(point, self.limit):
            if point not in self.candidates:
                self.found.append(point)
            self.candidates[point] = _encoded(found) if len(found.values) > MANY_VALUES else found

    def keep(self, seen: Solution | Floor) -> None:
        """What a call came upon. A floor on part of the front is too narrow to be worth saving."""
        if isinstance(seen, Solution):
            self.add_candidate(seen)
        elif within(self.limit, tuple(seen.box)) and any(seen.weights):
            self.floors.append(seen._replace(box=self.limit))

    def add_encoded(self, points: list[Vector], rows: Iterable[Any], decode: Decode) -> None:
        """Add candidates within the limit, at points that the archive does not hold."""
        self.found += points
        self.candidates.update(zip(points, zip(repeat(decode), rows), strict=True))

    def drop_candidates(self, points: Iterable[Vector]) -> None:
        """Forget solutions that others dominate."""
        for point in points:
            self.candidates.pop(point, None)

    @collector_paused()
    def solutions(self, points: Sequence[Vector]) -> list[Solution]:
        """Those of these candidates or points."""
        held: list[Any] = [self.candidates.get(at) or self._solutions[at] for at in points]
        places = defaultdict[Decode, list[int]](list)
        for place, each in enumerate(held):
            if isinstance(each, tuple):
                places[each[0]].append(place)
        for decode, own in places.items():
            decoded = decode(np.array([held[place][1] for place in own]))
            for place, found in zip(own, decoded, strict=True):
                held[place] = found
        return held

    def add_empty(self, box: Vector) -> None:
        if box not in self._empty:
            self._empty.add(box)
            self.empty.append(box)
            self.progress += 1 / boxes_per_point(len(box))

    def add_swept(self, boxes: Callable[[], list[Vector]], count: int) -> None:
        self.swept.append(boxes)
        self.progress += count / boxes_per_point(len(self.limit))

    def index_swept(self) -> None:
        """Let `is_empty` know of the boxes in `swept` too."""
        for batch in self.swept[self._swept_in_index :]:
            for box in batch():
                self._empty.add(box)
        self._swept_in_index = len(self.swept)

    def has_point(self, point: Vector) -> bool:
        return point in self._solutions

    def new(self, solutions: Iterable[Solution]) -> Iterator[Solution]:
        """Those whose points have not been given by the time that each is asked for."""
        return (found for found in solutions if found.point not in self._solutions)

    def covers(self, point: Vector) -> bool:
        """Whether a given point dominates or equals this one."""
        return bool(self._points_in(point))

    def uncovered_candidates(self) -> Iterator[Solution]:
        """The present candidates in sorted order, less those covered when each is asked for."""
        solutions = self.solutions(sorted(self.candidates))
        return (found for found in solutions if not self.covers(found.point))

    def is_empty(self, box: Vector) -> bool:
        """Whether the box lies in one of `empty`."""
        return box in self._empty or bool(self._empty.above(box))

    def best(self, box: Vector, objective: int) -> Solution | None:
        """A given point that is known to be the best in the box for this objective."""
        point = min(self._points_in(box), key=lambda point: point[objective], default=None)
        if point and self.is_empty(tightened(box, objective, point[objective] - 1)):
            return self._solutions[point]
        return None

    def _points_in(self, box: Vector) -> list[Vector]:
        for point in self.points[self._points_in_index :]:
            self._points.add(point)
        self._points_in_index = len(self.points)
        return self._points.below(box)


class EmptyBoxes:
    """A reader of an archive's empty boxes, which is given each of them once."""

    def __init__(self, archive: Archive, *, swept: bool) -> None:
        self._archive, self._swept = archive, swept
        self._boxes = self._batches = 0

    def skip(self) -> None:
        self._boxes, self._batches = len(self._archive.empty), len(self._archive.swept)

    def unread(self) -> list[Vector]:
        archive = self._archive
        boxes, self._boxes = archive.empty[self._boxes :], len(archive.empty)
        if self._swept:
            batches, self._batches = archive.swept[self._batches :], len(archive.swept)
            boxes += [box for batch in batches for box in batch()]
        return boxes
