"""What no known point dominates, as a set of boxes.

The corners are the local upper bounds of Klamroth, Lacour and Vanderpooten, "On the representation
of the search region in multi-objective optimization", less one, so that a box includes its corner.
"""

from collections import defaultdict

from paretosat.geometry.dominance import Vectors, tightened
from paretosat.lowering.problem import Vector


def boxes_per_point(objectives: int) -> float:
    """Roughly how many boxes a front has for each point: exactly 1 and 2 for two and three."""
    return max(1.0, 2 * 3.5 ** (min(objectives, 20) - 3))


class Region:
    """Boxes whose union holds every point of the front that has not been added."""

    def __init__(self, lowest: Vector, box: Vector) -> None:
        self._lowest = lowest
        self._open = Vectors(len(box))
        self._waiting: list[Vector] = []
        # Corners by (objective, limit). Closed boxes stay, to spare the search of any inside them.
        self._sharing: defaultdict[tuple[int, int], Vectors] = defaultdict(
            lambda: Vectors(len(box))
        )
        self._insert(box)

    def __contains__(self, box: Vector) -> bool:
        """Whether this very box is open."""
        return box in self._open

    def take(self) -> Vector | None:
        """An open box that has not been handed out. Newest first keeps the open ones few."""
        while self._waiting:
            if (box := self._waiting.pop()) in self._open:
                return box
        return None

    def close(self, box: Vector) -> None:
        """Record that the box holds no solution."""
        self._open.discard(box)

    def add(self, point: Vector) -> bool:
        """Cut out what the point dominates or equals. False if that was done before."""
        holders = self._open.above(point)
        for box in holders:
            self._open.discard(box)
            for side in enumerate(box):
                self._sharing[side].discard(box)
        for objective, value in enumerate(point):
            if value == self._lowest[objective]:
                continue
            # Only a box with the same limit can cover a child; the larger ones go in first.
            children = {tightened(box, objective, value - 1) for box in holders}
            peers = self._sharing[objective, value - 1]
            for child in sorted(children, reverse=True):
                if not peers.above(child):
                    self._insert(child)
        return bool(holders)

    def _insert(self, box: Vector) -> None:
        self._open.add(box)
        self._waiting.append(box)
        for side in enumerate(box):
            self._sharing[side].add(box)
