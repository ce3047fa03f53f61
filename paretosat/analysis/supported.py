"""Which points some weighted sum finds, decided exactly.

A point `p` is supported if some positive weights `w` rank it first, ties allowed: that is, if
`w >= 1` and `w . (q - p) >= 0` for every point `q` can be met. The simplex method solves the dual
of this in integers, with a row for each objective. Floats only propose the next column.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import lcm
from operator import mul, sub

import numpy as np

from paretosat.model.problem import Vector

# Far above the error of a score in [0, 1], which is a few units in the last place per objective.
_MARGIN = 1e-9


def supported(points: Sequence[Sequence[int | Decimal]], senses: Sequence[str]) -> list[bool]:
    """For each point, whether a sum with positive weights ranks it first among those given."""
    if not points:
        return []
    columns = map(_costs, zip(*points, strict=True), senses)
    vectors: list[Vector] = list(zip(*columns, strict=True))
    candidates = _Candidates(sorted(set(vectors)))
    found: set[Vector] = set()
    for vector in dict.fromkeys(vectors):
        if vector not in found:
            if tied := _first_with(vector, candidates):
                found.update(tied)
            else:
                candidates.drop(vector)
    return [vector in found for vector in vectors]


def _costs(values: Sequence[int | Decimal], sense: str) -> list[int]:
    """Integers from 0, to be minimised."""
    ratios = [value.as_integer_ratio() for value in values]
    scale = lcm(*{below for _, below in ratios}) * (-1 if sense == "max" else 1)
    costs = [above * (scale // below) for above, below in ratios]
    least = min(costs)
    return [cost - least for cost in costs]


class _Candidates:
    """The points that may still be first under some weights."""

    def __init__(self, vectors: list[Vector]) -> None:
        columns = list(zip(*vectors, strict=True))
        self.spans = [max(column) or 1 for column in columns]
        self._vectors = vectors
        self._dropped: set[Vector] = set()
        self._shares = np.array(
            [[v / span for v in column] for column, span in zip(columns, self.spans, strict=True)]
        )

    def drop(self, vector: Vector) -> None:
        self._dropped.add(vector)
        if 8 * len(self._dropped) > len(self._vectors):
            kept = [at for at, other in enumerate(self._vectors) if other not in self._dropped]
            self._vectors = [self._vectors[at] for at in kept]
            self._shares = np.ascontiguousarray(self._shares[:, kept])
            self._dropped.clear()

    def better_or_tied(
        self, vector: Vector, weights: list[int]
    ) -> tuple[Vector | None, list[Vector]]:
        """A point that beats `vector` under positive weights, or else all that tie with it."""
        scaled = list(map(mul, weights, self.spans))
        total = sum(scaled)
        # Not `@`, whose threads cost more than they save on one thin product.
        scores = np.einsum("j,jn->n", [weight / total for weight in scaled], self._shares)
        own, best = _dot(weights, vector), int(scores.argmin())
        if _dot(weights, self._vectors[best]) < own:
            return self._vectors[best], []
        near = [self._vectors[at] for at in np.flatnonzero(scores <= own / total + _MARGIN)]
        sums = [_dot(weights, other) for other in near]
        if min(sums) < own:
            return near[sums.index(min(sums))], []
        return None, [other for other, score in zip(near, sums, strict=True) if score == own]


def _first_with(vector: Vector, candidates: _Candidates) -> list[Vector]:
    """The points that share first place with `vector` under some weights; none if it never has it.

    A row is a row of the basis's inverse, then its right-hand side. Rows and weights share one
    denominator, so every division is exact.
    """
    axes = range(len(vector))
    units = [[int(i == j) for j in axes] for i in axes]
    rows = [[*unit, span] for unit, span in zip(units, candidates.spans, strict=True)]
    weights, denominator = [1] * len(vector), 1
    while True:
        if (least := min(weights)) < denominator:
            column, cost = units[weights.index(least)], least - denominator
        else:
            better, tied = candidates.better_or_tied(vector, weights)
            if better is None:
                return tied
            column = list(map(sub, better, vector))
            cost = _dot(weights, column)
        entries = [_dot(row, column) for row in rows]
        if (leaving := _leaving(rows, entries)) is None:
            return []  # Unbounded: a mix of other points dominates this one.
        pivot, lead = entries[leaving], rows[leaving]
        weights = [(weights[j] * pivot - cost * lead[j]) // denominator for j in axes]
        rows = [
            lead
            if row is lead
            else [(a * pivot - entry * b) // denominator for a, b in zip(row, lead, strict=True)]
            for row, entry in zip(rows, entries, strict=True)
        ]
        denominator = pivot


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


def _dot(first: Sequence[int], second: Sequence[int]) -> int:
    total: int = sum(map(mul, first, second))
    return total
