"""Channels for `size` masts: the highest channel, and the interference between close channels."""

from itertools import combinations
from random import Random
from typing import Any

import paretosat as ps


class Frequencies:
    def __init__(self, size: int, random: Random) -> None:
        self.size = size
        pairs = [pair for pair in combinations(range(size), 2) if random.random() < 0.7]
        self.conflicts = pairs[::3]
        self.noise = {pair: random.randint(1, 9) for pair in pairs}

    def model(self) -> "ps.Model":
        model = ps.Model()
        channel = model.integers("channel", self.size, 1, self.size)
        model.add(channel[i] != channel[j] for i, j in self.conflicts)
        model.minimize(ps.maximum(channel))
        model.minimize(
            sum(noise * (abs(channel[i] - channel[j]) <= 1) for (i, j), noise in self.noise.items())
        )
        return model

    def cpsat(self, model: Any) -> list[Any]:
        channel = [model.new_int_var(1, self.size, "") for _ in range(self.size)]
        highest, noises = model.new_int_var(1, self.size, ""), []
        model.add_max_equality(highest, channel)
        for i, j in self.conflicts:
            model.add(channel[i] != channel[j])
        for (i, j), noise in self.noise.items():
            close, apart = model.new_bool_var(""), model.new_int_var(0, self.size, "")
            model.add_abs_equality(apart, channel[i] - channel[j])
            model.add(apart > 1).only_enforce_if(~close)
            noises.append(noise * close)
        return [highest, sum(noises)]
