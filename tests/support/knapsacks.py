"""Small knapsacks whose solutions are listed by brute force."""

from itertools import product
from operator import mul
from random import Random

import paretosat as ps
from tests.support.dominance import undominated, within


class Knapsack:
    """The objectives are minimised and maximised in turn. Small profits make ties common."""

    def __init__(self, seed, objectives=3, items=7):
        random = Random(seed)
        profits = [[random.randint(-2, 5) for _ in range(items)] for _ in range(objectives)]
        weights = [random.randint(1, 5) for _ in range(items)]
        capacity = 2 * sum(weights) // 3
        self.signs = [(-1) ** index for index in range(objectives)]

        self.model = ps.Model()
        take = self.model.bools("take", items)
        self.model.add(ps.dot(weights, take) <= capacity)
        for row, sign in zip(profits, self.signs, strict=True):
            (self.model.minimize if sign > 0 else self.model.maximize)(ps.dot(row, take))

        self.solutions = {
            taken: tuple(sum(map(mul, row, taken)) for row in profits)
            for taken in product((0, 1), repeat=items)
            if sum(map(mul, weights, taken)) <= capacity
        }
        self.front = undominated(self.solutions.values(), self.signs)

    def dominates(self, first, second):
        return first != second and within(map(mul, self.signs, first), map(mul, self.signs, second))


def gainful_knapsack(size=11, seed=3, most=60):
    """A model with three gains, and by brute force the solutions at each point of its front."""
    random = Random(seed)
    weights, *profits = ([random.randint(1, most) for _ in range(size)] for _ in range(4))
    model, room = ps.Model(), sum(weights) // 2
    take = model.bools("take", size)
    model.add(ps.dot(weights, take) <= room)
    for index, row in enumerate(profits):
        model.maximize(ps.dot(row, take), name=f"f{index}")
    solutions = {}
    for taken in product((0, 1), repeat=size):
        if sum(map(mul, weights, taken)) <= room:
            point = tuple(sum(map(mul, row, taken)) for row in profits)
            solutions.setdefault(point, []).append(taken)
    return model, {point: solutions[point] for point in undominated(solutions, [-1] * 3)}
