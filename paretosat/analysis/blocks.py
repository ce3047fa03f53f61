"""Vectors in blocks of near neighbours, so that a weighted sum need not be taken of them all."""

from collections.abc import Iterator, Sequence
from operator import mul

import numpy as np
from numpy.typing import NDArray

from paretosat.lowering.problem import Vector

# Far above the error of a score in [0, 1], which is a few units in the last place per objective.
MARGIN = 1e-9
_SIZE = 128  # Larger blocks bound their vectors loosely, and smaller ones cost more calls.


class Blocks:
    """`vectors` are those given, none negative, block after block. `shares` has them as floats."""

    def __init__(self, vectors: Sequence[Vector]) -> None:
        columns = list(zip(*vectors, strict=True))
        self.spans = [max(column) or 1 for column in columns]
        shares = np.array(
            [[v / span for v in column] for column, span in zip(columns, self.spans, strict=True)]
        ).T
        order = np.concatenate(list(_split(shares, np.arange(len(vectors)))))
        size = min(_SIZE, len(order))
        order = np.pad(order, (0, -len(order) % size), "edge")
        self.vectors = [vectors[at] for at in order.tolist()]
        self.shares = shares[order]
        self._blocks = self.shares.reshape(-1, size, len(columns))
        # A block of a front is nearly flat, so a box along its principal axes fits it closely.
        centred = self._blocks - self._blocks.mean(axis=1, keepdims=True)
        axes = np.linalg.eigh(centred.transpose(0, 2, 1) @ centred).eigenvectors
        along = self._blocks @ axes
        low, high = along.min(axis=1), along.max(axis=1)
        self._centres = np.einsum("bjk,bk->bj", axes, (low + high) / 2)
        self._half_edges = np.einsum("bjk,bk->kbj", axes, (high - low) / 2).copy()

    def better_or_tied(
        self, vector: Vector, weights: list[int]
    ) -> tuple[Vector | None, list[Vector]]:
        """A vector that beats `vector` under positive weights, or else all that tie with it."""
        scaled = list(map(mul, weights, self.spans))
        total, size = sum(scaled), self._blocks.shape[1]
        direction = np.array([weight / total for weight in scaled])
        bounds = self._centres @ direction - np.abs(self._half_edges @ direction).sum(axis=0)
        own, first = dot(weights, vector), int(bounds.argmin())
        best = self.vectors[first * size + int((self._blocks[first] @ direction).argmin())]
        if dot(weights, best) < own:
            return best, []
        limit = own / total + MARGIN
        (reaching,) = (bounds <= limit).nonzero()
        scores = self._blocks[reaching] @ direction
        block, slot = divmod(int(scores.argmin()), size)
        if dot(weights, best := self.vectors[reaching[block] * size + slot]) < own:
            return best, []
        blocks, slots = (scores <= limit).nonzero()
        near = [self.vectors[at] for at in (reaching[blocks] * size + slots).tolist()]
        sums = [dot(weights, other) for other in near]
        if min(sums) < own:
            return near[sums.index(min(sums))], []
        return None, [other for other, score in zip(near, sums, strict=True) if score == own]


def _split(shares: NDArray[np.float64], places: NDArray[np.int_]) -> Iterator[NDArray[np.int_]]:
    """The leaves of a k-d tree. All but the last are full."""
    if len(places) <= _SIZE:
        yield places
        return
    own = shares[places]
    half = _SIZE * max(1, len(places) // (2 * _SIZE))
    places = places[own[:, np.ptp(own, axis=0).argmax()].argpartition(half)]
    yield from _split(shares, places[:half])
    yield from _split(shares, places[half:])


def dot(first: Sequence[int], second: Sequence[int]) -> int:
    total: int = sum(map(mul, first, second))
    return total
