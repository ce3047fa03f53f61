"""Vans of one capacity serve `size` customers from a depot: the distance, and the tolls."""

from itertools import permutations, product
from math import dist
from random import Random
from typing import Any

import paretosat as ps


class Routing:
    def __init__(self, size: int, random: Random) -> None:
        places = [(random.randint(0, 60), random.randint(0, 60)) for _ in range(size + 1)]
        self.customers, self.arcs = range(1, size + 1), list(permutations(range(size + 1), 2))
        self.demand = [0] + [random.randint(1, 9) for _ in self.customers]
        self.capacity = max(9, sum(self.demand) // 2)
        self.costs = [
            {(i, j): round(dist(places[i], places[j])) for i, j in self.arcs},
            {arc: random.randint(0, 30) for arc in self.arcs},
        ]

    def model(self) -> "ps.Model":
        model = ps.Model()
        drives = {(i, j): model.bool(f"drives_{i}_{j}") for i, j in self.arcs}
        load = [
            model.integer(f"load{i}", least, self.capacity) for i, least in enumerate(self.demand)
        ]
        for customer, side in product(self.customers, (0, 1)):
            model.add(sum(drives[arc] for arc in self.arcs if arc[side] == customer) == 1)
        for i, j in permutations(self.customers, 2):
            model.add(ps.implies(drives[i, j], load[j] >= load[i] + self.demand[j]))
        for cost in self.costs:
            model.minimize(sum(cost[arc] * drives[arc] for arc in self.arcs))
        return model

    def cpsat(self, model: Any) -> list[Any]:
        drives = {arc: model.new_bool_var("") for arc in self.arcs}
        load = [model.new_int_var(least, self.capacity, "") for least in self.demand]
        model.add_multiple_circuit([(*arc, driven) for arc, driven in drives.items()])
        for i, j in permutations(self.customers, 2):
            model.add(load[j] >= load[i] + self.demand[j]).only_enforce_if(drives[i, j])
        return [sum(cost[arc] * drives[arc] for arc in self.arcs) for cost in self.costs]
