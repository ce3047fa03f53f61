"""Supplying `size` nodes from the first by integer flows: the cost of links, and of carriage."""

from itertools import pairwise, permutations
from random import Random
from typing import Any

import paretosat as ps


class Network:
    def __init__(self, size: int, random: Random) -> None:
        self.demand = [0] + [random.randint(1, 6) for _ in range(size - 1)]
        self.demand[0] = -(total := sum(self.demand))
        # A chain that can carry everything keeps the model feasible.
        self.capacity = dict.fromkeys(pairwise(range(size)), total)
        others = [
            arc for arc in permutations(range(size), 2) if arc[1] and arc not in self.capacity
        ]
        for arc in random.sample(others, min(len(others), 3 * size)):
            self.capacity[arc] = random.randint(total // 4, total)
        self.price = {arc: random.randint(10, 60) for arc in self.capacity}
        self.carriage = {arc: random.randint(1, 9) for arc in self.capacity}

    def _balances(self, flow: Any) -> list[Any]:
        return [
            sum(flow[arc] for arc in flow if arc[1] == node)
            - sum(flow[arc] for arc in flow if arc[0] == node)
            == demand
            for node, demand in enumerate(self.demand)
        ]

    def model(self) -> "ps.Model":
        model = ps.Model()
        flow = {
            (i, j): model.integer(f"flow_{i}_{j}", 0, most)
            for (i, j), most in self.capacity.items()
        }
        model.add(self._balances(flow))
        model.minimize(sum(self.price[arc] * (flow[arc] > 0) for arc in flow))
        model.minimize(sum(self.carriage[arc] * flow[arc] for arc in flow))
        return model

    def cpsat(self, model: Any) -> list[Any]:
        flow = {arc: model.new_int_var(0, most, "") for arc, most in self.capacity.items()}
        built = {arc: model.new_bool_var("") for arc in flow}
        for arc, most in self.capacity.items():
            model.add(flow[arc] <= most * built[arc])
        for balance in self._balances(flow):
            model.add(balance)
        return [
            sum(self.price[arc] * built[arc] for arc in flow),
            sum(self.carriage[arc] * flow[arc] for arc in flow),
        ]
