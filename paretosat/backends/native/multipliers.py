"""Lagrangian multipliers for the rows and cliques.

Any multipliers give a valid bound. Good ones give a tight bound.
"""

from typing import NamedTuple

import numpy as np

from paretosat.backends.native.layers import Array, Layers
from paretosat.kernels.jit import kernel
from paretosat.kernels.simd import LANES, unsigned

_ROUNDS = 80
_FIRST_STEP = 0.3
_LAST_STEP = 0.002


class _Matrix(NamedTuple):
    """What each choice uses, sparse, in units that make a typical entry 1."""

    start: Array
    first: Array
    row: Array
    amount: Array
    capacity: Array


class Lagrangian:
    """The rows, and after them the cliques."""

    def __init__(self, layers: Layers) -> None:
        members = np.zeros((len(layers.layer), len(layers.cliques)))
        for index, clique in enumerate(layers.cliques):
            members[list(clique), index] = 1
        self.coefficient = np.hstack([layers.coefficient, members])
        self.capacity = np.concatenate([layers.capacity, np.ones(len(layers.cliques))])
        self._unit = np.maximum(
            1, self.coefficient.sum(axis=0) / np.maximum(1, (self.coefficient > 0).sum(axis=0))
        )
        choice, row = self.coefficient.nonzero()
        self._matrix = _Matrix(
            layers.start,
            np.searchsorted(choice, np.arange(len(layers.layer) + 1)),
            np.ascontiguousarray(row),
            (self.coefficient[choice, row] / self._unit[row]).astype(np.float32),
            (self.capacity / self._unit).astype(np.float32),
        )

    def multipliers(self, cost: Array) -> Array:
        """By row and scalarisation, given costs by choice and scalarisation."""
        paid = np.maximum(1, np.count_nonzero(cost, axis=0))
        unit = np.maximum(cost.sum(axis=0) / paid, 1e-300)
        state = np.zeros((5, len(self.capacity), LANES), np.float32)
        scratch = np.zeros((5, LANES), np.float32)
        _ascend(self._matrix, (cost / unit).astype(np.float32), state, scratch)
        multipliers: Array = state[0] * unit / self._unit[:, None]
        return multipliers


@kernel
def _ascend(matrix: _Matrix, cost: Array, state: Array, scratch: Array) -> None:
    """Subgradient ascent in every scalarisation, with momentum, and steps scaled for each row."""
    best, multiplier, slope, momentum, energy = state[0], state[1], state[2], state[3], state[4]
    relaxed, cheapest, pick, bound, best_bound = (
        scratch[0],
        scratch[1],
        scratch[2],
        scratch[3],
        scratch[4],
    )
    for turn in range(_ROUNDS if len(matrix.capacity) else 0):
        for scalarisation in range(LANES):
            bound[scalarisation] = 0
        for row in range(len(matrix.capacity)):
            for scalarisation in range(LANES):
                slope[row, scalarisation] = -matrix.capacity[row]
                bound[scalarisation] -= matrix.capacity[row] * multiplier[row, scalarisation]
        for layer in range(len(matrix.start) - 1):
            for scalarisation in range(LANES):
                cheapest[scalarisation] = np.inf
            for choice in range(matrix.start[layer], matrix.start[layer + 1]):
                for scalarisation in range(LANES):
                    relaxed[scalarisation] = cost[unsigned(choice), scalarisation]
                for entry in range(matrix.first[choice], matrix.first[choice + 1]):
                    used, amount = unsigned(matrix.row[entry]), matrix.amount[entry]
                    for scalarisation in range(LANES):
                        relaxed[scalarisation] += amount * multiplier[used, scalarisation]
                for scalarisation in range(LANES):
                    pick[scalarisation] = (
                        np.float32(choice)
                        if relaxed[scalarisation] < cheapest[scalarisation]
                        else pick[scalarisation]
                    )
                    cheapest[scalarisation] = min(cheapest[scalarisation], relaxed[scalarisation])
            for scalarisation in range(LANES):
                bound[scalarisation] += cheapest[scalarisation]
            for choice in range(matrix.start[layer], matrix.start[layer + 1]):
                for entry in range(matrix.first[choice], matrix.first[choice + 1]):
                    used, amount = unsigned(matrix.row[entry]), matrix.amount[entry]
                    for scalarisation in range(LANES):
                        slope[used, scalarisation] += amount * np.float32(
                            pick[scalarisation] == np.float32(choice)
                        )
        step = _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** (turn / _ROUNDS)
        for row in range(len(matrix.capacity)):
            for scalarisation in range(LANES):
                best[row, scalarisation] = (
                    multiplier[row, scalarisation]
                    if bound[scalarisation] > best_bound[scalarisation]
                    else best[row, scalarisation]
                )
                momentum[row, scalarisation] = (
                    0.5 * momentum[row, scalarisation] + 0.5 * slope[row, scalarisation]
                )
                energy[row, scalarisation] = (
                    0.7 * energy[row, scalarisation] + 0.3 * slope[row, scalarisation] ** 2
                )
                move = (
                    step * momentum[row, scalarisation] / np.sqrt(energy[row, scalarisation] + 1e-9)
                )
                multiplier[row, scalarisation] = max(0.0, multiplier[row, scalarisation] + move)
        for scalarisation in range(LANES):
            best_bound[scalarisation] = max(best_bound[scalarisation], bound[scalarisation])
