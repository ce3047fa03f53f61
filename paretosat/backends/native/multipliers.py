"""Lagrangian multipliers for the rows and cliques.

Any multipliers give a valid bound. Good ones give a tight bound.
"""

from typing import NamedTuple

import numpy as np

from paretosat.backends.native.layers import Array, Layers
from paretosat.kernels.jit import kernel
from paretosat.kernels.simd import LANES, unsigned

# Any multipliers are valid, so the ascent, or one row's bisection, stops after a fixed effort.
_ROUNDS = 80
_HALVINGS = 16
# The step shrinks geometrically between these, so that the ascent travels first and then settles.
_FIRST_STEP = 0.3
_LAST_STEP = 0.002


class _SparseLoads(NamedTuple):
    """The choices' coefficients as a sparse matrix, scaled so that a typical entry is 1."""

    start: Array
    first: Array
    row: Array
    amount: Array
    capacity: Array


class Lagrangian:
    """The constraints that are relaxed: first the rows, then one row for each clique."""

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
        self._matrix = _SparseLoads(
            layers.start,
            np.searchsorted(choice, np.arange(len(layers.layer) + 1)),
            np.ascontiguousarray(row),
            (self.coefficient[choice, row] / self._unit[row]).astype(np.float32),
            (self.capacity / self._unit).astype(np.float32),
        )

    def multipliers(self, cost: Array) -> Array:
        """By row and scalarisation, given costs by choice and scalarisation."""
        nonzero = np.maximum(1, np.count_nonzero(cost, axis=0))
        unit = np.maximum(cost.sum(axis=0) / nonzero, 1e-300)
        state = np.zeros((5, len(self.capacity), LANES), np.float32)
        scratch = np.zeros((5, LANES), np.float32)
        _ascend(self._matrix, (cost / unit).astype(np.float32), state, scratch)
        multipliers: Array = state[0] * unit / self._unit[:, None]
        return multipliers


@kernel
def _ascend(matrix: _SparseLoads, cost: Array, state: Array, scratch: Array) -> None:
    """Subgradient ascent with momentum and a step size per row. A lane is one scalarisation.

    A single row needs only bisection.
    """
    best, multiplier, slope, momentum, energy = state[0], state[1], state[2], state[3], state[4]
    relaxed, cheapest, pick = scratch[0], scratch[1], scratch[2]
    bound, best_bound = scratch[3], scratch[4]
    low, high, rows = momentum, energy, len(matrix.capacity)
    for turn in range(_ROUNDS if rows > 1 else _HALVINGS * rows):
        for lane in range(LANES):
            bound[lane] = 0
        for row in range(len(matrix.capacity)):
            for lane in range(LANES):
                slope[row, lane] = -matrix.capacity[row]
                bound[lane] -= matrix.capacity[row] * multiplier[row, lane]
        for layer in range(len(matrix.start) - 1):
            for lane in range(LANES):
                cheapest[lane] = np.inf
            for choice in range(matrix.start[layer], matrix.start[layer + 1]):
                for lane in range(LANES):
                    relaxed[lane] = cost[unsigned(choice), lane]
                for entry in range(matrix.first[choice], matrix.first[choice + 1]):
                    used, amount = unsigned(matrix.row[entry]), matrix.amount[entry]
                    for lane in range(LANES):
                        relaxed[lane] += amount * multiplier[used, lane]
                for lane in range(LANES):
                    pick[lane] = (
                        np.float32(choice) if relaxed[lane] < cheapest[lane] else pick[lane]
                    )
                    cheapest[lane] = min(cheapest[lane], relaxed[lane])
            for lane in range(LANES):
                bound[lane] += cheapest[lane]
            for choice in range(matrix.start[layer], matrix.start[layer + 1]):
                for entry in range(matrix.first[choice], matrix.first[choice + 1]):
                    used, amount = unsigned(matrix.row[entry]), matrix.amount[entry]
                    for lane in range(LANES):
                        slope[used, lane] += amount * np.float32(pick[lane] == np.float32(choice))
        step = _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** (turn / _ROUNDS)
        for row in range(len(matrix.capacity)):
            for lane in range(LANES):
                best[row, lane] = (
                    multiplier[row, lane] if bound[lane] > best_bound[lane] else best[row, lane]
                )
            if rows == 1:
                for lane in range(LANES):
                    (low if slope[0, lane] > 0 else high)[0, lane] = multiplier[0, lane]
                    multiplier[0, lane] = (
                        (low[0, lane] + high[0, lane]) / 2
                        if high[0, lane] or slope[0, lane] <= 0
                        else 2 * low[0, lane] + 1
                    )
                continue
            for lane in range(LANES):
                momentum[row, lane] = 0.5 * momentum[row, lane] + 0.5 * slope[row, lane]
                energy[row, lane] = 0.7 * energy[row, lane] + 0.3 * slope[row, lane] ** 2
                move = step * momentum[row, lane] / np.sqrt(energy[row, lane] + 1e-9)
                multiplier[row, lane] = max(0.0, multiplier[row, lane] + move)
        for lane in range(LANES):
            best_bound[lane] = max(best_bound[lane], bound[lane])
