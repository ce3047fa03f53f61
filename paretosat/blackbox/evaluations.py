"""Caches each evaluation of the black box, and checks it against the Lipschitz constants."""

import math
import reprlib
from collections.abc import Callable

import numpy as np

from paretosat.blackbox.arguments import Floats, floats
from paretosat.blackbox.cell import Place
from paretosat.blackbox.staircase import Pair, Staircase
from paretosat.errors import InputError

_ROUNDING = 64 * math.ulp(1.0)


class EvaluationCache:
    def __init__(self, f: Callable[[Floats], object], bounds: Floats, lipschitz: Floats) -> None:
        self.values: dict[Place, Pair] = {}
        self.staircase = Staircase()
        self.refuted = False
        """Whether an evaluation has shown that `f` is not what the gap assumes."""
        self._f, self._lipschitz = f, lipschitz
        self._reach = lipschitz * np.abs(bounds).sum()
        self._largest = np.zeros(2)
        # One column for each evaluation: its coordinates, then its two values.
        self._columns = np.empty((len(bounds) + 2, 64))
        self._checked = 0

    @property
    def rounding(self) -> Floats:
        """Each objective's rounding error. The checks allow for it and the gap includes it."""
        return np.asarray(_ROUNDING * self._reach + _ROUNDING * self._largest)

    def at(self, place: Place) -> Pair:
        if place not in self.values:
            returned = self._f(np.array(place))
            pair = floats(returned)
            if pair is None or pair.shape not in ((2,), (2, 1)) or not np.isfinite(pair).all():
                raise self._refute(
                    f"f({list(place)}) returned {reprlib.repr(returned)}: "
                    "it must return two finite numbers everywhere within the bounds"
                )
            first, second = pair.ravel().tolist()
            self.values[place] = first, second
            self._admit(place)
        return self.values[place]

    def adopt(self, places: Floats, values: Floats) -> None:
        # All are kept before any is checked, so that a contradiction loses none.
        for place, (first, second) in zip(places.tolist(), values.tolist(), strict=True):
            self.values[tuple(place)] = first, second
        for place in self.values:
            self._admit(place)

    def _admit(self, place: Place) -> None:
        value = self.values[place]
        self._largest = np.maximum(self._largest, np.abs(value))
        column = np.array([*place, *value])
        apart = np.abs(self._columns[:, : self._checked] - column[:, None])
        distances = apart[:-2].sum(axis=0)
        for objective, changes in enumerate(apart[-2:]):
            constant = self._lipschitz[objective]
            (broken,) = np.nonzero(changes > constant * distances + self.rounding[objective])
            if len(broken):
                slopes = changes[broken] / distances[broken]
                other = tuple(self._columns[:-2, broken[slopes.argmax()]].tolist())
                raise self._refute(
                    f"the evaluations contradict lipschitz[{objective}] = {constant}: that "
                    f"objective is {self.values[other][objective]} at {list(other)} and "
                    f"{value[objective]} at {list(place)}, "
                    f"so its Lipschitz constant is at least {slopes.max()}"
                )
        if self._checked == self._columns.shape[1]:
            self._columns = np.tile(self._columns, 2)
        self._columns[:, self._checked] = column
        self._checked += 1
        self.staircase.add(*value)

    def _refute(self, message: str) -> InputError:
        self.refuted = True
        return InputError(message)
