"""A few points that stand for a front: the k-centre problem.

The distance between two points is their largest difference, as a share of that objective's range.
The coverage error is the distance from the worst served point to its nearest centre.
"""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from math import comb

import numpy as np
from numpy.typing import NDArray

from paretosat.analysis.front import ScaledFront
from paretosat.lowering.problem import Vector

Integers = NDArray[np.int64]

_GRID = 2**60  # Twice this still fits int64.
_FAR = 2 * _GRID
# These cap the work, so that picking from a large front takes only seconds.
_MOST_SUBSETS = 20_000
_STARTS = 8
_MOST_CANDIDATES = 48
_TRIALS = 4000


def cover(front: ScaledFront, count: int) -> tuple[list[int], Fraction]:
    """The places of `count` points, or of all if there are no more, and their exact error."""
    size = len(front.vectors)
    if count >= size:
        return list(range(size)), Fraction(0)
    axes = [
        [(value - low) * stretch for value in column]
        for column, low, stretch in zip(
            zip(*front.vectors, strict=True), front.ideal, front.stretches, strict=True
        )
        if stretch
    ]
    exact = list(zip(*axes, strict=True))
    # A row for each objective. Only ranges whose common multiple passes 64 bits are rounded.
    top = min(front.whole, _GRID)
    grid = np.array([[value * top // front.whole for value in axis] for axis in axes], np.int64)
    if len(axes) == 2 and axes[1] == sorted(axes[1], reverse=True):
        centres = _filled(grid, _along_staircase(axes[0], axes[1], front.whole, count), count)
    elif count == 1:
        centres = [min(range(size), key=lambda p: max(*exact[p], front.whole - min(exact[p])))]
    elif size <= 200 and comb(size, count) <= _MOST_SUBSETS:
        centres = _by_trying_all(exact, count)
    else:
        centres = _by_swaps(grid, count)
    return sorted(centres), Fraction(_exact_error(exact, grid, centres), front.whole)


def _distance(one: Vector, other: Vector) -> int:
    return max(abs(a - b) for a, b in zip(one, other, strict=True))


def _distances(grid: Integers, place: int, to: Integers | None = None) -> Integers:
    others = grid if to is None else to
    distances: Integers = np.abs(others - grid[:, place, None]).max(axis=0)
    return distances


def _served(grid: Integers, centres: Sequence[int]) -> Integers:
    nearest = np.full(grid.shape[1], _FAR)
    for centre in centres:
        np.minimum(nearest, _distances(grid, centre), out=nearest)
    return nearest


def _exact_error(exact: Sequence[Vector], grid: Integers, centres: Sequence[int]) -> int:
    """A distance on the grid is off by less than 1, so only those within 1 of the best matter."""
    nearest, chosen, error = _served(grid, centres), grid[:, centres], 0
    for place in np.flatnonzero(nearest >= nearest.max() - 1).tolist():
        close = np.flatnonzero(_distances(grid, place, chosen) <= nearest[place] + 1).tolist()
        error = max(error, min(_distance(exact[place], exact[centres[c]]) for c in close))
    return error


def _along_staircase(rising: list[int], falling: list[int], whole: int, count: int) -> list[int]:
    """The best centres for two objectives, where each serves a run of neighbours."""
    mirrored = [-value for value in falling]

    def reach(place: int, radius: int) -> int:
        return min(bisect_right(axis, axis[place] + radius) for axis in (rising, mirrored)) - 1

    def sweep(radius: int) -> list[int]:
        centres: list[int] = []
        unserved = 0
        while unserved < len(rising) and len(centres) <= count:
            centres.append(reach(unserved, radius))
            unserved = reach(centres[-1], radius) + 1
        return centres

    low, high = 0, whole
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if len(sweep(middle)) <= count else (middle + 1, high)
    return sweep(high)


def _by_trying_all(exact: Sequence[Vector], count: int) -> list[int]:
    distances = np.array([[_distance(one, other) for other in exact] for one in exact], object)
    ranks = np.unique(distances.ravel(), return_inverse=True)[1].reshape(distances.shape)
    subsets = map(list, combinations(range(len(exact)), count))
    return min(subsets, key=lambda subset: int(ranks[subset].min(axis=0).max()))


def _filled(grid: Integers, centres: list[int], count: int) -> list[int]:
    """Adds the worst served point, over and over: at most twice the least error (Gonzalez)."""
    centres, nearest = list(centres), _served(grid, centres)
    nearest[centres] = -1
    while len(centres) < count:
        centres.append(int(nearest.argmax()))
        np.minimum(nearest, _distances(grid, centres[-1]), out=nearest)
        nearest[centres[-1]] = -1
    return centres


def _by_swaps(grid: Integers, count: int) -> list[int]:
    best, least, trials = [], _FAR, _TRIALS
    for start in range(_STARTS):
        centres = _filled(grid, [start * grid.shape[1] // _STARTS], count)
        error, trials = _improve(grid, centres, trials)
        if error < least:
            best, least = centres, error
        if trials <= 0:
            break
    return best


def _improve(grid: Integers, centres: list[int], trials: int) -> tuple[int, int]:
    """Swaps a centre for one nearer the worst served point. Gives the error and the trials left."""
    first, second, owner = np.empty((3, grid.shape[1]), np.int64)
    stale = np.arange(grid.shape[1])
    while True:
        first[stale], second[stale], owner[stale] = _two_nearest(grid, centres, stale)
        error, swap = int(first.max()), None
        near = np.flatnonzero(_distances(grid, int(first.argmax())) < error)
        least = error
        for candidate in near[:: len(near) // _MOST_CANDIDATES + 1].tolist() if trials > 0 else ():
            trials -= 1
            distances = _distances(grid, candidate)
            # The worst that each centre's own points would be served without it.
            without = np.zeros(len(centres), np.int64)
            np.maximum.at(without, owner, np.minimum(distances, second))
            after = max(int(without.min()), int(np.minimum(distances, first).max()))
            if after < least and candidate not in centres:
                least, swap = after, (int(without.argmin()), candidate)
        if swap is None:
            return error, trials
        slot, candidate = swap
        moved = np.minimum(_distances(grid, centres[slot]), _distances(grid, candidate))
        centres[slot], stale = candidate, np.flatnonzero(moved <= second)


def _two_nearest(
    grid: Integers, centres: Sequence[int], places: Integers
) -> tuple[Integers, Integers, Integers]:
    first, second, owner = np.full((3, len(places)), _FAR)
    points = np.ascontiguousarray(grid[:, places])
    for slot, centre in enumerate(centres):
        distances = _distances(grid, centre, points)
        owner[distances < first] = slot
        second = np.minimum(second, np.maximum(first, distances))
        first = np.minimum(first, distances)
    return first, second, owner
