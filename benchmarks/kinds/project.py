"""`size` tasks with precedences and one crew: the makespan, the crew's size, and the lateness."""

from itertools import combinations
from random import Random
from typing import Any

import paretosat as ps


class Project:
    def __init__(self, size: int, random: Random) -> None:
        self.tasks = range(size)
        self.length = [random.randint(1, 6) for _ in self.tasks]
        self.need = [random.randint(1, 5) for _ in self.tasks]
        self.order = [pair for pair in combinations(self.tasks, 2) if random.random() < 0.2]
        self.horizon = sum(self.length)
        self.due = [random.randint(1, self.horizon // 2) for _ in self.tasks]

    def model(self) -> "ps.Model":
        model = ps.Model()
        start = model.integers("start", len(self.tasks), 0, self.horizon)
        crew = model.integer("crew", 1, sum(self.need))
        end = [start[t] + self.length[t] for t in self.tasks]
        model.add(end[before] <= start[after] for before, after in self.order)
        # The crew is busiest when some task starts.
        for moment in start:
            running = [(start[t] <= moment) & (moment < end[t]) for t in self.tasks]
            model.add(ps.dot(self.need, running) <= crew)
        model.minimize(ps.maximum(end))
        model.minimize(crew)
        model.minimize(sum(ps.maximum(0, end[t] - self.due[t]) for t in self.tasks))
        return model

    def cpsat(self, model: Any) -> list[Any]:
        start = [model.new_int_var(0, self.horizon, "") for _ in self.tasks]
        makespan, *late = (model.new_int_var(0, 2 * self.horizon, "") for _ in [0, *self.tasks])
        crew = model.new_int_var(1, sum(self.need), "")
        spans = [
            model.new_fixed_size_interval_var(start[t], self.length[t], "") for t in self.tasks
        ]
        model.add_cumulative(spans, self.need, crew)
        for before, after in self.order:
            model.add(spans[before].end_expr() <= start[after])
        for span, lateness, due in zip(spans, late, self.due, strict=True):
            model.add(span.end_expr() <= makespan)
            model.add(span.end_expr() - due <= lateness)
        return [makespan, crew, sum(late)]
