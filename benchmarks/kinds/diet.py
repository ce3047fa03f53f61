"""Whole servings of `size` foods that meet six needs: the price, the fat and the carbon."""

from random import Random
from typing import Any

import paretosat as ps

NUTRIENTS, MOST_SERVINGS = 6, 4


class Diet:
    def __init__(self, size: int, random: Random) -> None:
        self.size = size
        self.contents = [[random.randint(0, 30) for _ in range(size)] for _ in range(NUTRIENTS)]
        self.costs = [[random.randint(1, 20) for _ in range(size)] for _ in range(3)]

    def model(self) -> "ps.Model":
        model = ps.Model()
        servings = model.integers("servings", self.size, 0, MOST_SERVINGS)
        for content in self.contents:
            intake = ps.dot(content, servings)
            model.add([intake >= sum(content), intake <= 3 * sum(content) // 2])
        for cost in self.costs:
            model.minimize(ps.dot(cost, servings))
        return model

    def cpsat(self, model: Any) -> list[Any]:
        servings = [model.new_int_var(0, MOST_SERVINGS, "") for _ in range(self.size)]

        def total(amounts: list[int]) -> Any:
            return sum(amount * count for amount, count in zip(amounts, servings, strict=True))

        for content in self.contents:
            model.add_linear_constraint(total(content), sum(content), 3 * sum(content) // 2)
        return [total(cost) for cost in self.costs]
