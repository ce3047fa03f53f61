"""Which weights on the objectives bound a set of boxes best."""

from itertools import permutations

import numpy as np

from paretosat.backends.native.layers import Array, Layers
from paretosat.backends.native.multipliers import Lagrangian
from paretosat.kernels.simd import LANES
from paretosat.lazy import lazy

# The directions in which the front's hull is estimated. They are solved a vector at a time.
_GRID = 8 * LANES
# Only the mean and spread of the boxes' directions are used, and a sample gives those.
_SAMPLE = 48
# The weights lie on rings around a centre, from a narrowest radius to the widest. Weights that
# nearly coincide would give the same bound.
_WIDEST = 0.8
_NARROWEST_FOR_ALL = 0.125
_NARROWEST = 0.01


def central_scalarisation(objectives: int) -> int:
    """The index of the central weight vector.

    Those before it weigh one objective each, and those after it lie around it.
    """
    return min(objectives, LANES // 2)


class WeightVectors:
    """Directions sum to 1, over objectives that are scaled to the front's rough extent."""

    def __init__(self, layers: Layers, lagrangian: Lagrangian) -> None:
        self._layers, self._lagrangian = layers, lagrangian
        size = self._size = len(layers.offset)
        self._cost = layers.cost.astype(float)
        axes = np.eye(size)
        offsets = [*(axes - 1 / size), *(1 / size - axes)]
        offsets += [axes[a] - axes[b] for a, b in permutations(range(min(size, 6)), 2)]
        if size == 2:
            offsets = offsets[:2]
        around = np.resize(offsets, (LANES - central_scalarisation(size) - 1, size))
        self._offsets = around / np.maximum(1e-9, np.linalg.norm(around, axis=1, keepdims=True))
        self.extent = self._extent()

    def everywhere(self) -> Array:
        """Weights, by objective and scalarisation, for the whole front."""
        return self._around(np.full(self._size, 1 / self._size), _NARROWEST_FOR_ALL)

    def towards(self, corners: Array) -> Array:
        """Weights, by objective and scalarisation, for these boxes."""
        directions, bounds = self._hull
        sample = corners[:: 1 + len(corners) // _SAMPLE] / self.extent
        slack = sample @ directions.T - bounds
        tightest = np.argpartition(slack, self._size - 1, axis=1)[:, : self._size]
        targets = directions[tightest].mean(axis=1)
        spread = float(np.sqrt(targets.var(axis=0).sum()))
        return self._around(
            targets.mean(axis=0), max(spread, _NARROWEST * max(1, self._size - 1) ** 2)
        )

    def _around(self, centre: Array, nearest: float) -> Array:
        steps = np.linspace(0, 1, len(self._offsets))
        radii = nearest * (_WIDEST / nearest) ** steps
        ring = np.maximum(0, centre + radii[:, None] * self._offsets)
        axes = np.eye(self._size)[: central_scalarisation(self._size)]
        weights: Array = (np.vstack([axes, centre, ring]) / self.extent).T
        return weights

    @lazy
    def _hull(self) -> tuple[Array, Array]:
        """Many directions, each with a lower bound on its weighted sum."""
        # A low-discrepancy sequence, sorted into the gaps that make a point of the simplex.
        strides = np.sqrt([n for n in range(2, 3 * self._size + 3) if round(n**0.5) ** 2 != n])
        cuts = np.sort(np.arange(_GRID)[:, None] * strides[: self._size - 1] % 1, axis=1)
        # Stretched a little, so that the faces, where some weight is zero, are covered too.
        directions = np.maximum(0, np.diff(cuts, prepend=0, append=1) - 0.1 / self._size)
        directions /= directions.sum(axis=1, keepdims=True)
        bounds = []
        for batch in np.split(directions / self.extent, _GRID // LANES):
            relaxed, dual_constant = self._relaxed(batch.T)
            bounds.append(
                np.minimum.reduceat(relaxed, self._layers.start[:-1]).sum(axis=0) - dual_constant
            )
        return directions, np.concatenate(bounds)

    def _relaxed(self, weights: Array) -> tuple[Array, Array]:
        cost = self._cost @ weights
        multipliers = self._lagrangian.multipliers(cost)
        return (
            cost + self._lagrangian.coefficient @ multipliers,
            self._lagrangian.capacity @ multipliers,
        )

    def _extent(self) -> Array:
        """How far apart the relaxation's optima for single objectives lie."""
        layers, span = self._layers, np.maximum(1, np.array(self._layers.span, float))
        axes = np.resize(np.eye(self._size), (LANES, self._size))
        relaxed, _ = self._relaxed(((axes + 1e-3) / span).T)
        cheapest = relaxed == np.minimum.reduceat(relaxed, layers.start[:-1])[layers.layer]
        share = cheapest / np.add.reduceat(cheapest, layers.start[:-1], dtype=float)[layers.layer]
        extent = np.ptp(share.T @ self._cost, axis=0)
        return np.asarray(np.where(extent >= 1, extent, span))
