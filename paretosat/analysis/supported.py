"""Which points some weighted sum finds, decided exactly.

A point `p` is supported if some positive weights `w` rank it first, ties allowed: that is, if
`w >= 1` and `w . (q - p) >= 0` for every point `q` can be met. The simplex method solves the dual
of this in integers, with a row for each objective. Floats only propose the next column.
A proof that one point is not supported is tried on its neighbours too.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from operator import mul, sub
from typing import Any

import numpy as np

from paretosat.analysis.blocks import MARGIN, Blocks, dot
from paretosat.lowering.problem import Vector
from paretosat.model.numbers import over_one_denominator

# A proof seldom holds far away, and trying it on every point would take quadratic time.
_NEIGHBOURS = 1024


@dataclass(frozen=True)
class _Prism:
    """A region in which a mix of points dominates everything.

    Each form is affine, with its constant last. Inside, no wall is negative and `gain` is positive.
    """

    walls: list[list[int]]
    gain: list[int]

    def __contains__(self, vector: Vector) -> bool:
        point = (*vector, 1)
        return dot(self.gain, point) > 0 and all(dot(wall, point) >= 0 for wall in self.walls)


def supported(
    points: Sequence[Sequence[int | Decimal]],
    senses: Sequence[str],
    rivals: Sequence[Sequence[int | Decimal]] = (),
) -> list[bool]:
    """For each point, whether a sum with positive weights ranks it first of these and `rivals`."""
    if not points:
        return []
    columns = map(_costs, zip(*points, *rivals, strict=True), senses)
    vectors: list[Vector] = list(zip(*columns, strict=True))
    distinct = sorted(set(vectors))
    own = vectors[: len(points)]
    is_pair = len(senses) == 2
    found = set(_lower_hull(distinct)) if is_pair else _by_simplex(Blocks(distinct), set(own))
    return [vector in found for vector in own]


def _costs(values: Sequence[Any], sense: str) -> list[int]:
    """Integers from 0, to be minimised."""
    whole, _ = over_one_denominator(values)
    best = max(whole) if sense == "max" else min(whole)
    return [abs(value - best) for value in whole]


def _lower_hull(vectors: list[Vector]) -> list[Vector]:
    """Of sorted pairs, with those that lie along an edge (Andrew's monotone chain)."""
    hull = vectors[:1]
    for x, y in vectors:
        if y >= hull[-1][1]:
            continue
        while len(hull) > 1:
            (ax, ay), (bx, by) = hull[-2:]
            if (bx - ax) * (y - ay) >= (by - ay) * (x - ax):
                break
            hull.pop()
        hull.append((x, y))
    return hull


def _by_simplex(blocks: Blocks, asked: set[Vector]) -> set[Vector]:
    found: set[Vector] = set()
    recent: deque[Vector] = deque(maxlen=2 * len(blocks.spans))
    undecided = np.array([vector in asked for vector in blocks.vectors])
    for at, vector in enumerate(blocks.vectors):
        if not undecided[at] or vector in found:
            continue
        proof = _first_with(vector, blocks, recent)
        if not isinstance(proof, _Prism):
            found.update(proof)
            continue
        walls = np.array([_in_shares(wall, blocks.spans) for wall in proof.walls])
        near = slice(at, at + _NEIGHBOURS)
        inside = (walls[:, :-1] @ blocks.shares[near].T + walls[:, -1:]).min(axis=0) >= -MARGIN
        for other in (at + np.flatnonzero(inside & undecided[near])).tolist():
            undecided[other] = blocks.vectors[other] not in proof
    return found


def _in_shares(form: list[int], spans: list[int]) -> list[float]:
    scaled = list(map(mul, form, (*spans, 1)))
    largest = max(map(abs, scaled))
    return [entry / largest for entry in scaled]


def _first_with(vector: Vector, blocks: Blocks, recent: deque[Vector]) -> list[Vector] | _Prism:
    """The points that share first place with `vector` under some weights, or why it never has it.

    A row is a row of the basis's inverse, then its right-hand side. Rows and weights share one
    denominator, so every division is exact. The `recent` columns are tried first.
    """
    axes = range(len(vector))
    units = [[int(i == j) for j in axes] for i in axes]
    rows = [[*unit, span] for unit, span in zip(units, blocks.spans, strict=True)]
    weights, denominator = [1] * len(vector), 1
    are_points = [False] * len(vector)
    while True:
        if is_unit := (least := min(weights)) < denominator:
            column, cost = units[weights.index(least)], least - denominator
        else:
            better = min((vector, *recent), key=partial(dot, weights))
            if better is vector:
                beating, tied = blocks.better_or_tied(vector, weights)
                if beating is None:
                    return tied
                recent.append(better := beating)
            column = list(map(sub, better, vector))
            cost = dot(weights, column)
        entries = [dot(row, column) for row in rows]
        if (leaving := _leaving(rows, entries)) is None:
            return _prism(vector, rows, entries, denominator, [*are_points, not is_unit])
        are_points[leaving] = not is_unit
        pivot, lead = entries[leaving], rows[leaving]
        weights = [(weights[j] * pivot - cost * lead[j]) // denominator for j in axes]
        rows = [
            lead
            if row is lead
            else [(a * pivot - entry * b) // denominator for a, b in zip(row, lead, strict=True)]
            for row, entry in zip(rows, entries, strict=True)
        ]
        denominator = pivot


def _prism(
    vector: Vector,
    rows: list[list[int]],
    entries: list[int],
    denominator: int,
    are_points: list[bool],
) -> _Prism:
    """The program is unbounded, so `vector` is a mix of points plus some of the unit vectors.

    These are the basis's columns and the entering one. The walls are positive multiples of the
    amount of each that makes any other vector, where the amounts of the points sum to 1.
    """
    ray = [*(-entry for entry in entries), denominator]
    basic = [[*row[:-1], -dot(row, vector)] for row in rows] + [[0] * len(rows[0])]
    missing = [-dot(are_points, column) for column in zip(*basic, strict=True)]
    missing[-1] += denominator
    mass = dot(are_points, ray)
    walls = [
        [mass * a + step * b for a, b in zip(form, missing, strict=True)]
        for form, step in zip(basic, ray, strict=True)
    ]
    are_units = [not is_point for is_point in are_points]
    return _Prism(walls, [dot(are_units, column) for column in zip(*walls, strict=True)])


def _leaving(rows: list[list[int]], entries: list[int]) -> int | None:
    """The ratio test. Ties are broken lexicographically, so that no basis comes twice."""
    best = None
    for at, entry in enumerate(entries):
        if entry <= 0:
            continue
        if best is not None:
            excess = rows[at][-1] * entries[best] - rows[best][-1] * entry
            if excess > 0 or (
                excess == 0
                and [Fraction(value, entry) for value in rows[at]]
                > [Fraction(value, entries[best]) for value in rows[best]]
            ):
                continue
        best = at
    return best
