"""Packing `size` items into unlike bins: the price of the bins used, and the heaviest load."""

from random import Random
from typing import Any

import paretosat as ps


class Bins:
    def __init__(self, size: int, random: Random) -> None:
        self.weights = [random.randint(10, 60) for _ in range(size)]
        share = max(60, sum(self.weights) // 3)
        self.capacities = [random.randint(share, 3 * share // 2) for _ in range(max(4, size // 2))]
        self.prices = [capacity + random.randint(0, 30) for capacity in self.capacities]

    def model(self) -> "ps.Model":
        model = ps.Model()
        bins = range(len(self.capacities))
        place = model.choices("place", len(self.weights), bins)
        inside = [[each == b for each in place] for b in bins]
        loads = [ps.dot(self.weights, items) for items in inside]
        model.add(load <= most for load, most in zip(loads, self.capacities, strict=True))
        model.minimize(ps.dot(self.prices, [ps.any_of(items) for items in inside]))
        model.minimize(ps.maximum(loads))
        return model

    def cpsat(self, model: Any) -> list[Any]:
        inside = [[model.new_bool_var("") for _ in self.weights] for _ in self.capacities]
        heaviest, prices = model.new_int_var(0, max(self.capacities), ""), []
        for places in zip(*inside, strict=True):
            model.add_exactly_one(places)
        for items, capacity, price in zip(inside, self.capacities, self.prices, strict=True):
            used = model.new_bool_var("")
            load = sum(weight * item for weight, item in zip(self.weights, items, strict=True))
            model.add(load <= capacity * used)
            model.add(load <= heaviest)
            prices.append(price * used)
        return [sum(prices), heaviest]
