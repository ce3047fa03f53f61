"""`size` jobs that each visit three machines: the makespan, and the sum of the finishing times."""

from itertools import combinations, pairwise, product
from random import Random
from typing import Any

import paretosat as ps

MACHINES = 3


class Jobshop:
    def __init__(self, size: int, random: Random) -> None:
        self.routes = [random.sample(range(MACHINES), MACHINES) for _ in range(size)]
        self.lengths = [[random.randint(1, 20) for _ in route] for route in self.routes]
        self.horizon = sum(map(sum, self.lengths))

    def model(self) -> "ps.Model":
        model = ps.Model()
        jobs = range(len(self.routes))
        start = [model.integers(f"start{j}", MACHINES, 0, self.horizon) for j in jobs]
        end = [[start[j][m] + self.lengths[j][m] for m in range(MACHINES)] for j in jobs]
        for j, route in enumerate(self.routes):
            model.add(end[j][before] <= start[j][after] for before, after in pairwise(route))
        for (j, k), m in product(combinations(jobs, 2), range(MACHINES)):
            model.add((end[j][m] <= start[k][m]) | (end[k][m] <= start[j][m]))
        finishes = [end[j][route[-1]] for j, route in enumerate(self.routes)]
        model.minimize(ps.maximum(finishes))
        model.minimize(sum(finishes))
        return model

    def cpsat(self, model: Any) -> list[Any]:
        visits = [
            [
                model.new_fixed_size_interval_var(
                    model.new_int_var(0, self.horizon, ""), length, ""
                )
                for length in lengths
            ]
            for lengths in self.lengths
        ]
        for machine in zip(*visits, strict=True):
            model.add_no_overlap(machine)
        finishes, makespan = [], model.new_int_var(0, 2 * self.horizon, "")
        for job, route in zip(visits, self.routes, strict=True):
            for before, after in pairwise(route):
                model.add(job[before].end_expr() <= job[after].start_expr())
            finishes.append(job[route[-1]].end_expr())
        model.add_max_equality(makespan, finishes)
        return [makespan, sum(finishes)]
