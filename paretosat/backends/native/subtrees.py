"""Subtrees of the search, described so that any worker can go on with them.

A branch lists the choices that all its solutions make. It does not rest on the order of the layers,
which floats decide, and which another machine might therefore decide differently.
"""

from collections.abc import Sequence
from math import prod

import numpy as np

from paretosat.backends.native.layers import Array, Layers

Branch = tuple[int, ...]


class Branches:
    def __init__(self, layers: Layers, order: Array) -> None:
        """`order` lists the layers as this worker searches them."""
        self._layer: list[int] = layers.layer.tolist()
        self._start: list[int] = layers.start.tolist()
        self._fraction: list[float] = (1 / np.diff(layers.start))[layers.layer].tolist()
        self._order: list[int] = order.tolist()

    def share(self, branches: Sequence[Branch]) -> float:
        """How much of all the ways to choose lies in them."""
        return sum(map(self._share, branches))

    def split(self, branches: Sequence[Branch], ways: int) -> list[list[Branch]]:
        """About so many runs of branches, with about equal shares."""
        if ways <= 1 or not (fair := self.share(branches) / ways):
            return [list(branches)] if branches else []
        pieces: list[list[Branch]] = []
        waiting, filled = list(reversed(branches)), 0.0
        while waiting:
            branch = waiting.pop()
            share = self._share(branch)
            if share > fair and len(branch) < len(self._order):
                waiting += reversed(self._children(branch))
                continue
            if not pieces or filled + share / 2 > fair * len(pieces):
                pieces.append([])
            pieces[-1].append(branch)
            filled += share
        return pieces

    def _share(self, branch: Branch) -> float:
        return prod(map(self._fraction.__getitem__, branch))

    def _children(self, branch: Branch) -> list[Branch]:
        decided = {self._layer[choice] for choice in branch}
        layer = next(layer for layer in self._order if layer not in decided)
        return [(*branch, choice) for choice in range(*self._start[layer : layer + 2])]
