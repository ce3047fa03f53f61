"""`python -m benchmarks.ours.growth PART OBJECTIVES POINTS CAP` times one part on a listed front.

The back end looks its answers up in the list, and the time that it takes is left out.
"""

import json
import os
import sys
from collections.abc import Sequence
from random import Random
from statistics import median
from time import perf_counter

import numpy as np

import paretosat as ps
from paretosat.cli.stream import WRITERS
from paretosat.geometry.region import Region
from paretosat.results.writer import Ending

Vector = tuple[int, ...]

_TOTAL = 10**7


class Listing:
    """Random points with one sum, so that none dominates another."""

    def __init__(self, objectives: int, count: int) -> None:
        random = Random(count)
        self.slots: dict[Vector, int] = {}
        while len(self.slots) < count:
            cuts = sorted(random.randrange(_TOTAL) for _ in range(objectives - 1))
            point = tuple(np.diff([0, *cuts, _TOTAL]).tolist())
            self.slots.setdefault(point, len(self.slots))
        self.points = list(self.slots)
        self.allowed = np.ones(count, bool)
        self.seconds = 0.0
        self._columns = np.array(self.points).T.copy()

    def find(self, box: Vector) -> Vector | None:
        start = perf_counter()
        inside = self.allowed.copy()
        for column, limit in zip(self._columns, box, strict=True):
            inside &= column <= limit
        slot = int(inside.argmax())
        point = self.points[slot] if inside[slot] else None
        self.seconds += perf_counter() - start
        return point


def simplex(objectives: int) -> ps.Model:
    model = ps.Model()
    values = model.integers("x", objectives, 0, _TOTAL)
    model.add(ps.dot([1] * objectives, values) >= _TOTAL)
    for index, value in enumerate(values, 1):
        model.minimize(value, name=f"f{index}")
    return model


def driver(algorithm: str, objectives: int, listing: Listing) -> float:
    class Listed(ps.BaseSolver):
        def find(self, box: Vector) -> ps.Solution | None:
            point = listing.find(box)
            return None if point is None else ps.Solution(values=point, point=point)

        def undominated(self, box: Vector) -> ps.Solution | None:
            return self.find(box)

        def optimise(self, box: Vector, weights: Vector) -> ps.Solution | None:
            raise NotImplementedError("the listing has no order to optimise in")

        def exclude(self, point: Vector) -> None:
            listing.allowed[listing.slots[point]] = False

    result = ps.solve(simplex(objectives), algorithm=algorithm, backend=Listed, workers=1).result()
    _check([point.objectives for point in result], listing)
    return result.stats.solve_seconds - listing.seconds


def region(objectives: int, listing: Listing) -> float:
    found, start = [], perf_counter()
    boxes = Region((0,) * objectives, (_TOTAL,) * objectives)
    while (box := boxes.take()) is not None:
        if (point := listing.find(box)) is None:
            boxes.close(box)
        else:
            boxes.add(point)
            found.append(point)
    seconds = perf_counter() - start - listing.seconds
    _check(found, listing)
    return seconds


def output(format: str, objectives: int, listing: Listing) -> float:
    model = simplex(objectives)
    run = ps.solve(model, backend="sat")
    writer = WRITERS[format](run.header, model.variables)
    points = [ps.Point(point, {"x": list(point)}) for point in listing.points]
    with open(os.devnull, "w") as sink:
        start = perf_counter()
        sink.write(writer.start())
        for point in points:
            print(writer.point(point), end="", file=sink, flush=True)
        sink.write(writer.end(Ending("complete", None, len(points), run.stats)))
        return perf_counter() - start


def _check(found: Sequence[object], listing: Listing) -> None:
    if len(found) != len(listing.points) or set(found) != set(listing.points):
        raise RuntimeError("the points found are not those listed")


def main(part: str, objectives: str, points: str, _cap: str) -> None:
    size = int(objectives)

    def once() -> float:
        listing = Listing(size, int(points))
        if part == "region":
            return region(size, listing)
        return (output if part in WRITERS else driver)(part, size, listing)

    seconds = once()
    print(json.dumps({"seconds": median([seconds, once(), once()]) if seconds < 0.3 else seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
