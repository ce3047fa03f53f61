"""Pairs of choices that no best solution needs, because swapping two decisions does no harm."""

import numpy as np

from paretosat.backends.native.layers import Array, Layers

_MOST_CHOICES = 4096  # the pairs are held as a square of bits


def needless_pairs(layers: Layers) -> tuple[Array, Array]:
    """The pairs that take an item and leave one that is as good in every objective and row.

    Ruling these out keeps every point, but not every solution at a point.
    """
    left = layers.start[:-1][np.diff(layers.start) == 2]
    in_cliques = layers.layer[[choice for clique in layers.cliques for choice in clique]]
    left = left[~np.isin(layers.layer[left], in_cliques) & (len(layers.layer) <= _MOST_CHOICES)]
    load = np.hstack([layers.coefficient, layers.cost])
    change = load[left + 1] - load[left]
    # Either choice may be called "taken". One rule for all keeps similar items comparable.
    flipped = change[np.arange(len(left)), (change != 0).argmax(axis=1)] < 0
    change[flipped] *= -1
    taken, left = left + 1 - flipped, left + flipped
    as_good = np.ones((len(left), len(left)), bool)
    for column in change.T:
        as_good &= column[:, None] <= column
        if np.count_nonzero(as_good) == len(left):
            break
    better, worse = (as_good & ~np.tril(as_good.T)).nonzero()
    return left[better], taken[worse]
