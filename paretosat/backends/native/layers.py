"""The native solver's view of a problem: make one choice in each layer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.backends.offer import Facts
from paretosat.backends.sweep import Costing
from paretosat.lazy import lazy
from paretosat.lowering.problem import Linear, Solution, Vector

Array = NDArray[Any]

# A choice worth more than this belongs to a variable too wide to improve a unit at a time.
_NARROW = 256


@dataclass(frozen=True)
class Decoder:
    """From choices to the values of the user's variables."""

    variable: Array
    amount: Array
    lows: tuple[int, ...]
    solved: list[tuple[int, Linear]]
    """Over variables counted from their lower bounds, in an order that can be evaluated."""
    defined: tuple[tuple[int, Linear], ...]
    ranges: tuple[tuple[int, int], ...]
    """The bounds of the user's variables."""

    def values(self, picks: Array) -> list[list[int]]:
        values = np.zeros((len(picks), len(self._lows)), self._lows.dtype)
        # NumPy is several times quicker with one flat index than with two.
        picks = picks.astype(np.intp)
        place = (self.variable % len(self._lows))[picks]
        place += len(self._lows) * np.arange(len(picks))[:, None]
        np.add.at(values.ravel(), place.ravel(), self.amount[picks].astype(values.dtype).ravel())
        self._fill(values, self.solved)
        values += self._lows
        self._fill(values, self.defined)
        decided: list[list[int]] = values[:, : len(self.ranges)].tolist()
        return decided

    @lazy
    def _lows(self) -> Array:
        # Sums may wrap on the way: a result that fits in 64 bits is still exact.
        numbers = [*self.lows, *(end for ends in self.ranges for end in ends)]
        for _, linear in (*self.solved, *self.defined):
            numbers += [linear.constant, *(weight for _, weight in linear.terms)]
        small = max(map(abs, numbers), default=0) < 1 << 63
        return np.array([*self.lows, 0], np.int64 if small else object)

    @staticmethod
    def _fill(values: Array, definitions: Sequence[tuple[int, Linear]]) -> None:
        for variable, linear in definitions:
            weights = np.array([weight for _, weight in linear.terms], values.dtype)
            operands = values[:, [operand for operand, _ in linear.terms]]
            values[:, variable] = operands @ weights + linear.constant


@dataclass(frozen=True)
class Layers(Costing):
    """Choices are numbered layer by layer. Every cost and coefficient is 0 or more."""

    layer: Array
    """By choice."""
    free: int
    """How many layers may be searched in any order. The others follow in their given order."""
    cost: Array
    """By choice and objective. A solution's point is `offset` plus its choices' costs."""
    offset: Vector
    coefficient: Array
    """By choice and row. A solution's coefficients add up to `capacity` at most."""
    capacity: Array
    cliques: list[frozenset[int]]
    column: Array
    """By choice: its column in the assignment, or -1."""
    decoder: Decoder

    @lazy
    def start(self) -> Array:
        """Each layer's first choice, and then the number of choices."""
        return np.searchsorted(self.layer, np.arange(self.layer[-1] + 2))

    @lazy
    def span(self) -> Vector:
        return tuple(np.maximum.reduceat(self.cost, self.start[:-1]).sum(axis=0).tolist())

    @lazy
    def bits(self) -> float:
        """The binary logarithm of the number of ways to choose."""
        return float(np.log2(np.diff(self.start)).sum())

    @lazy
    def wide(self) -> bool:
        """Whether some variable has many values."""
        return bool(self.decoder.amount.max() > _NARROW)

    def facts(self) -> Facts:
        # Conflicts between the squares of an assignment, such as diagonals, do not count as rows.
        cliques = 0 if (self.column >= 0).all() else len(self.cliques)
        return Facts(
            bits=self.bits,
            layers=len(self.start) - 1,
            rows=len(self.capacity) + cliques,
            entries=int(np.count_nonzero(self.coefficient)) + sum(map(len, self.cliques)),
            is_unconstrained=not (len(self.capacity) or self.cliques),
            has_auxiliaries=bool(self.free <= self.layer[-1]),
            has_coarse_integers=self.wide or (len(self.capacity) > 1 and self._has_digits),
        )

    @property
    def _has_digits(self) -> bool:
        """Whether some variable takes several layers."""
        taken = self.decoder.amount > 0
        variables = self.decoder.variable[taken]
        places = variables * len(self.start) + self.layer[taken]
        return len(np.unique(variables)) < len(np.unique(places))

    def costs(self, picks: Array) -> Array:
        """Each row of `picks` has a choice from every layer, in any order."""
        picks = picks.astype(np.intp)
        return np.stack([column.take(picks).sum(axis=1) for column in self.cost.T], axis=1)

    def solutions(self, picks: Array) -> list[Solution]:
        values = map(tuple, self.decoder.values(picks))
        return list(map(Solution, self.points(self.costs(picks)), values))
