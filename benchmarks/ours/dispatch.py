"""`python -m benchmarks.ours.dispatch SEED GAP CAP` prints JSON."""

import json
import sys

import paretosat as ps
from benchmarks.ours.solve import timed
from benchmarks.power_system import EFFICIENCY, HOURS, PowerSystem, generated


def dispatch(system: PowerSystem) -> ps.Model:
    model, plants = ps.Model(), system.plants
    outputs = [model.reals(f"plant{n}", HOURS, 0, plant.capacity) for n, plant in enumerate(plants)]
    supply = [[output[hour] for output in outputs] for hour in range(HOURS)]
    for plant, output in zip(plants, outputs, strict=True):
        for hour in range(1, HOURS):
            model.add(output[hour] - output[hour - 1] <= plant.ramp)
            model.add(output[hour] - output[hour - 1] >= -plant.ramp)
    for n, (power, energy) in enumerate(system.stores):
        charge, release = (model.reals(f"{way}{n}", HOURS, 0, power) for way in ("into", "from"))
        level = model.reals(f"level{n}", HOURS, 0, energy)
        for hour in range(HOURS):
            before = level[hour - 1] if hour else 0
            model.add(level[hour] == before + EFFICIENCY * charge[hour] - release[hour])
            supply[hour].append(release[hour] - charge[hour])
    for terms, demand in zip(supply, system.demand, strict=True):
        model.add(sum(terms) == demand)
    totals = list(zip(plants, map(sum, outputs), strict=True))
    model.minimize(sum(plant.cost * total for plant, total in totals), "cost")
    model.minimize(sum(plant.emissions * total for plant, total in totals), "emissions")
    return model


def main(seed: str, gap: str, cap: str) -> None:
    run = ps.solve(dispatch(generated(int(seed))), gap=float(gap), workers=1)
    print(json.dumps(timed(run, float(cap))))


if __name__ == "__main__":
    main(*sys.argv[1:])
