"""Clinics in a fifth of `size` towns: everyone's travel, the longest trip, and the rent."""

from math import dist
from random import Random
from typing import Any

import paretosat as ps


class Siting:
    def __init__(self, size: int, random: Random) -> None:
        places = [(random.randint(0, 100), random.randint(0, 100)) for _ in range(size)]
        self.towns, self.clinics = range(size), max(2, size // 5)
        self.distance = [[round(dist(a, b)) for b in places] for a in places]
        self.people = [random.randint(1, 9) for _ in places]
        self.rent = [random.randint(1, 9) for _ in places]

    def model(self) -> "ps.Model":
        model = ps.Model()
        opened = model.bools("opened", len(self.towns))
        clinic = model.integers("clinic", len(self.towns), 0, self.towns[-1])
        model.add(sum(opened) == self.clinics)
        model.add(ps.lookup(opened, each) == 1 for each in clinic)
        trips = [ps.lookup(self.distance[town], clinic[town]) for town in self.towns]
        for objective in ps.dot(self.people, trips), ps.maximum(trips), ps.dot(self.rent, opened):
            model.minimize(objective)
        return model

    def cpsat(self, model: Any) -> list[Any]:
        opened = [model.new_bool_var("") for _ in self.towns]
        longest, travel = model.new_int_var(0, max(map(max, self.distance)), ""), []
        model.add(sum(opened) == self.clinics)
        for people, distances in zip(self.people, self.distance, strict=True):
            goes = [model.new_bool_var("") for _ in self.towns]
            model.add_exactly_one(goes)
            for site in self.towns:
                model.add_implication(goes[site], opened[site])
            trip = sum(distances[site] * goes[site] for site in self.towns)
            model.add(trip <= longest)
            travel.append(people * trip)
        return [sum(travel), longest, sum(self.rent[site] * opened[site] for site in self.towns)]
