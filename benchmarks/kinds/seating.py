"""`size` guests in a row: their dislike of their seats, and how far apart friends sit."""

from itertools import combinations
from random import Random
from typing import Any

import paretosat as ps


class Seating:
    def __init__(self, size: int, random: Random) -> None:
        self.size = size
        self.dislike = [[random.randint(0, 20) for _ in range(size)] for _ in range(size)]
        self.friends = random.sample(list(combinations(range(size), 2)), size)

    def model(self) -> "ps.Model":
        model = ps.Model()
        seat = model.integers("seat", self.size, 0, self.size - 1)
        model.add(ps.all_different(seat))
        model.minimize(sum(map(ps.lookup, self.dislike, seat)))
        model.minimize(sum(abs(seat[i] - seat[j]) for i, j in self.friends))
        return model

    def cpsat(self, model: Any) -> list[Any]:
        seat = [model.new_int_var(0, self.size - 1, "") for _ in self.dislike]
        dislikes = [model.new_int_var(min(row), max(row), "") for row in self.dislike]
        gaps = [model.new_int_var(1, self.size - 1, "") for _ in self.friends]
        model.add_all_different(seat)
        for place, row, dislike in zip(seat, self.dislike, dislikes, strict=True):
            model.add_element(place, row, dislike)
        for gap, (i, j) in zip(gaps, self.friends, strict=True):
            model.add_abs_equality(gap, seat[i] - seat[j])
        return [sum(dislikes), sum(gaps)]
