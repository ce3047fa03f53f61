"""An epsilon grid on the generated power system: one HiGHS model, started from its last basis."""

from collections.abc import Iterator
from math import inf
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from benchmarks.power_system import EFFICIENCY, HOURS, PowerSystem, generated

POINTS = 50


def read(seed: Path) -> PowerSystem:
    return generated(int(seed.name))


def front(system: PowerSystem) -> Iterator[tuple[float, float]]:
    library: Any = highspy
    solver = library.Highs()
    solver.silent()
    solver.setOptionValue("threads", 1)

    def hourly(most: float) -> range:
        first = solver.getNumCol()
        solver.addVars(HOURS, np.zeros(HOURS), np.full(HOURS, most))
        return range(first, first + HOURS)

    def add(low: float, high: float, terms: dict[int, float]) -> None:
        solver.addRow(low, high, len(terms), list(terms), list(terms.values()))

    outputs = [hourly(plant.capacity) for plant in system.plants]
    stores = [(hourly(power), hourly(power), hourly(energy)) for power, energy in system.stores]
    for hour, demand in enumerate(system.demand):
        supply = {output[hour]: 1.0 for output in outputs}
        for plant, output in zip(system.plants, outputs, strict=True):
            if hour:
                add(-plant.ramp, plant.ramp, {output[hour]: 1, output[hour - 1]: -1})
        for charge, release, level in stores:
            supply |= {charge[hour]: -1, release[hour]: 1}
            before = {level[hour - 1]: 1.0} if hour else {}
            add(0, 0, {charge[hour]: EFFICIENCY, release[hour]: -1, level[hour]: -1, **before})
        add(demand, demand, supply)
    columns, cap = np.arange(len(outputs) * HOURS, dtype=np.int32), solver.getNumRow()
    goals = np.repeat([[plant.cost, plant.emissions] for plant in system.plants], HOURS, 0).T.copy()
    solver.addRow(-inf, inf, len(columns), columns, goals[1])

    def point() -> tuple[float, float]:
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS ended as {solver.getModelStatus()}")
        cost, emissions = (goals @ solver.getSolution().col_value[: len(columns)]).tolist()
        return cost, emissions

    solver.changeColsCost(len(columns), columns, goals[1])
    cleanest = point()[1]
    solver.changeColsCost(len(columns), columns, goals[0])
    yield (cheapest := point())
    for limit in np.linspace(cheapest[1], cleanest * (1 + 1e-9), POINTS)[1:]:
        solver.changeRowBounds(cap, -inf, limit)
        yield point()
