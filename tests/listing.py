"""Small knapsacks whose solutions are listed by brute force, and a user's own back end for them."""

from itertools import product
from operator import le, mul
from random import Random

import paretosat as ps


def within(point, box):
    return all(map(le, point, box))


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
        points = set(self.solutions.values())
        self.front = sorted(p for p in points if not any(self.dominates(q, p) for q in points))

    def dominates(self, first, second):
        return first != second and within(map(mul, self.signs, first), map(mul, self.signs, second))


class Listing(ps.BaseSolver):
    """Implements only `find`, and gives the worst solution allowed, so that drivers must climb."""

    def __init__(self, problem):
        super().__init__(problem)
        domains = [range(low, high + 1) for low, high in problem.bounds]
        self.solutions = [
            problem.solution(values)
            for values in product(*domains)
            if all(_holds(row, values) for row in problem.rows)
            and all(any(_true(literal, values) for literal in clause) for clause in problem.clauses)
        ]
        self.solutions.sort(key=lambda solution: -sum(solution.point))

    def find(self, box):
        for solution in self.solutions:
            point = solution.point
            if within(point, box) and not any(within(other, point) for other in self.excluded):
                return solution
        return None


def _true(literal, values):
    return values[literal] if literal >= 0 else not values[~literal]


def _holds(row, values):
    if row.condition is not None and not _true(row.condition, values):
        return True
    total = sum(coefficient * values[variable] for variable, coefficient in row.terms)
    return (row.low is None or row.low <= total) and (row.high is None or total <= row.high)


def points(found):
    return sorted(point.objectives for point in found)
