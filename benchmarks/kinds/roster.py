"""A week's roster for `size` nurses: wages, unwanted shifts, and the most nights for one nurse."""

from itertools import product
from random import Random
from typing import Any

import paretosat as ps

DAYS, SHIFTS = range(7), range(3)
EARLY, NIGHT = 0, 2
MOST_SHIFTS = 5


class Roster:
    def __init__(self, size: int, random: Random) -> None:
        self.nurses, self.needed = range(size), [size // 3, size // 4, 1]
        self.wage = [random.randint(8, 14) for _ in self.nurses]
        self.dislike = {key: random.randint(0, 9) for key in product(self.nurses, DAYS, SHIFTS)}

    def _rules(self, works: Any) -> list[Any]:
        cover = [
            sum(works[n, d, s] for n in self.nurses) == self.needed[s]
            for d, s in product(DAYS, SHIFTS)
        ]
        daily = [sum(works[n, d, s] for s in SHIFTS) <= 1 for n, d in product(self.nurses, DAYS)]
        weekly = [
            sum(works[n, d, s] for d, s in product(DAYS, SHIFTS)) <= MOST_SHIFTS
            for n in self.nurses
        ]
        return cover + daily + weekly

    def _totals(self, works: Any) -> list[Any]:
        return [
            sum(self.wage[n] * on for (n, _, _), on in works.items()),
            sum(self.dislike[key] * on for key, on in works.items()),
        ]

    def _nights(self, works: Any) -> list[Any]:
        return [sum(works[n, d, NIGHT] for d in DAYS) for n in self.nurses]

    def model(self) -> "ps.Model":
        model = ps.Model()
        works = {(n, d, s): model.bool(f"works_{n}_{d}_{s}") for n, d, s in self.dislike}
        model.add(self._rules(works))
        for n, d in product(self.nurses, DAYS[1:]):
            model.add(ps.implies(works[n, d - 1, NIGHT], ~works[n, d, EARLY]))
        for objective in *self._totals(works), ps.maximum(self._nights(works)):
            model.minimize(objective)
        return model

    def cpsat(self, model: Any) -> list[Any]:
        works = {key: model.new_bool_var("") for key in self.dislike}
        for rule in self._rules(works):
            model.add(rule)
        for n, d in product(self.nurses, DAYS[1:]):
            model.add_implication(works[n, d - 1, NIGHT], ~works[n, d, EARLY])
        nights = model.new_int_var(0, len(DAYS), "")
        model.add_max_equality(nights, self._nights(works))
        return [*self._totals(works), nights]
