"""The undominated pairs so far, and how far a segment lies from what they dominate."""

import math
from bisect import bisect_left, bisect_right
from operator import neg

import numpy as np

Pair = tuple[float, float]

_STOPS = np.linspace(0, 1, 65)[:, None]


class Staircase:
    """`firsts` rises and `seconds` falls, both strictly."""

    def __init__(self) -> None:
        self.firsts: list[float] = []
        self.seconds: list[float] = []

    def add(self, first: float, second: float) -> None:
        before = bisect_right(self.firsts, first)
        if before and self.seconds[before - 1] <= second:
            return
        beaten = slice(
            bisect_left(self.firsts, first), bisect_right(self.seconds, -second, key=neg)
        )
        self.firsts[beaten], self.seconds[beaten] = [first], [second]

    def distance(self, start: Pair, end: Pair, known: float = math.inf) -> float:
        """An upper bound on the distance of every point of the segment, or `known` if less.

        The distance to what one pair dominates is convex, so on a piece of the segment it is
        largest at an end. That bounds all of the piece, and not just the stops.
        """
        near = slice(
            bisect_left(self.seconds, -(max(start[1], end[1]) + known), key=neg),
            bisect_right(self.firsts, max(start[0], end[0]) + known),
        )
        first, second = (
            np.maximum(np.array(steps[near]) - (one + _STOPS * (other - one)), 0)
            for steps, one, other in zip((self.firsts, self.seconds), start, end, strict=True)
        )
        distances = np.hypot(first, second)
        pieces = np.maximum(distances[:-1], distances[1:]).min(axis=1, initial=known)
        return float(pieces.max())
