"""A generated power system. Its dispatch trades cost against emissions, with 20,000 reals."""

from dataclasses import dataclass
from math import cos, pi
from random import Random

HOURS, PLANTS, STORES = 200, 94, 2
EFFICIENCY = 0.9
# For each fuel: the cost and the tonnes of a MWh, and the share of capacity that an hour can add.
_FUELS = (22, 1.1, 0.1), (35, 0.85, 0.2), (55, 0.37, 0.4), (85, 0.55, 0.9), (95, 0.05, 0.25)


@dataclass(frozen=True)
class Plant:
    capacity: int
    ramp: int
    cost: float
    emissions: float


@dataclass(frozen=True)
class PowerSystem:
    plants: list[Plant]
    demand: list[int]
    """By hour."""
    stores: list[tuple[int, int]]
    """The power and the energy of each. It begins empty, and loses on charging."""


def generated(seed: int) -> PowerSystem:
    rng, plants = Random(seed), []
    for number in range(PLANTS):
        cost, emissions, ramp = _FUELS[number % len(_FUELS)]
        capacity, dearer, dirtier = rng.randint(50, 500), *(rng.uniform(0.8, 1.2) for _ in "ab")
        figures = round(cost * dearer, 2), round(emissions * dirtier, 3)
        plants.append(Plant(capacity, round(ramp * capacity), *figures))
    total = sum(plant.capacity for plant in plants)
    loads = [0.55 - 0.2 * cos(pi * hour / 12) + rng.uniform(-0.03, 0.03) for hour in range(HOURS)]
    powers = [rng.randint(300, 900) for _ in range(STORES)]
    stores = [(power, rng.randint(3, 8) * power) for power in powers]
    return PowerSystem(plants, [round(total * load) for load in loads], stores)
