"""The box method: one call for each box of the search region."""

from collections.abc import Callable, Iterator
from operator import le

from benchmarks.peers.program import Point

FAR = 10**12
"""Stands for no limit on an objective or a row."""


def search(
    least: Callable[[Point], Point | None], lowest: Point, highest: Point
) -> Iterator[Point]:
    """`least` gives the point of least sum that is within these upper limits, if there is one."""
    boxes: list[Point] = [highest]
    empty: list[Point] = []
    while boxes:
        point = least(boxes[-1])
        if point is None:
            empty.append(boxes.pop())
            continue
        yield point
        holders = [box for box in boxes if all(map(le, point, box))]
        boxes = [box for box in boxes if box not in holders]
        for axis, reached in enumerate(point):
            if reached == lowest[axis]:
                continue
            covers = [box for box in boxes + empty if box[axis] == reached - 1]
            parts = {(*box[:axis], reached - 1, *box[axis + 1 :]) for box in holders}
            for part in sorted(parts, reverse=True):
                if not any(all(map(le, part, cover)) for cover in covers):
                    covers.append(part)
                    boxes.append(part)
