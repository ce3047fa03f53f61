"""Checks many solutions of a linear model at once, in 64-bit integers that cannot overflow.

Like the evaluator that it serves, it shares no logic with the lowering.
"""

from fractions import Fraction
from itertools import accumulate, starmap
from math import gcd
from struct import Struct
from struct import error as StructError
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.model.expressions import Comparison, Sum, with_constant
from paretosat.model.model import Model, piecewise_functions, scalars
from paretosat.model.numbers import Number, over_one_denominator, simplest

_LARGEST = 2**63 - 1  # The sums are taken in int64, which overflows silently.
_PRODUCTS_AT_ONCE = 2**18  # 2 MiB of them, which stay in the processor's cache.
_RELATIONS = {"<=": np.less_equal, "<": np.less, "==": np.equal, "!=": np.not_equal}


class NotLinear(Exception):
    """The model is not linear, or one of its sums may pass 64 bits."""


class LinearBatch:
    """The objectives and then the constraints, as the rows of a sparse matrix over raw values."""

    def __init__(self, model: Model) -> None:
        variables = scalars(model)
        self._reach = [max(1, -each.low, each.high) for each in variables]
        if not variables or max(self._reach) > _LARGEST or piecewise_functions(model):
            raise NotLinear
        self._stepped = {v.index: (v.step, v.offset) for v in variables if v.step != 1 or v.offset}
        sums = [objective.expression - 0 for objective in model.objectives]
        places: dict[str, list[int]] = {}
        for constraint in model.constraints:
            if type(constraint.condition) is not Comparison:
                raise NotLinear
            places.setdefault(constraint.condition.relation, []).append(len(sums))
            sums.append(constraint.condition.difference)
        if not sums:
            raise NotLinear
        columns, weights, constants, denominators = zip(*map(self._row, sums), strict=True)
        self._columns, self._weights = np.concatenate(columns), np.concatenate(weights)
        self._starts = np.array([0, *accumulate(map(len, columns[:-1]))])
        self._constants = np.array(constants, np.int64)
        self._denominators = denominators[: len(model.objectives)]
        self._tests = [(_RELATIONS[name], np.array(rows)) for name, rows in places.items()]
        self._lows = np.array([each.low for each in variables], np.int64)
        self._highs = np.array([each.high for each in variables], np.int64)
        self._pack = Struct(f"{len(variables)}q").pack

    def objectives(self, solutions: Any) -> list[tuple[Number, ...]] | None:
        """The point of each, or None unless all are solutions."""
        values = self._matrix(solutions)
        if values is None or (values < self._lows).any() or (values > self._highs).any():
            return None
        points: list[tuple[Number, ...]] = []
        at_once = 1 + _PRODUCTS_AT_ONCE // len(self._columns)
        for first in range(0, len(values), at_once):
            products = values[first : first + at_once].take(self._columns, axis=1) * self._weights
            totals = np.add.reduceat(products, self._starts, axis=1) + self._constants
            if not all(holds(totals[:, rows], 0).all() for holds, rows in self._tests):
                return None
            points += map(tuple, totals[:, : len(self._denominators)].tolist())
        if all(denominator == 1 for denominator in self._denominators):
            return points
        return [tuple(map(simplest, map(Fraction, each, self._denominators))) for each in points]

    def _matrix(self, solutions: Any) -> NDArray[np.int64] | None:
        if isinstance(solutions, np.ndarray):
            fits = solutions.dtype.kind in "iu" and np.can_cast(solutions.dtype, np.int64)
            if fits and solutions.shape[1:] == self._lows.shape:
                return solutions.astype(np.int64, copy=False)
            return None
        try:
            packed = b"".join(starmap(self._pack, solutions))
        except (StructError, TypeError):
            return None
        return np.frombuffer(packed, np.int64).reshape(-1, len(self._lows))

    def _row(self, node: Sum) -> tuple[NDArray[np.int64], NDArray[np.int64], int, int]:
        """Columns, whole weights and a whole constant, and the denominator that they are over."""
        if (columns := node.indices()) is None:
            raise NotLinear
        whole, shift, common = node.scaled()
        if not self._stepped.keys().isdisjoint(columns):
            slopes: list[Number] = list(whole)
            constant: Number = shift
            for place, column in enumerate(columns):
                step, offset = self._stepped.get(column, (1, 0))
                slopes[place] *= step
                constant += whole[place] * offset
            whole, shift, finer = with_constant(*over_one_denominator(slopes), constant)
            common *= finer
        if (excess := gcd(common, shift, *whole)) > 1:
            whole = tuple([weight // excess for weight in whole])
            shift, common = shift // excess, common // excess
        if not columns:  # `reduceat` cannot sum an empty row.
            columns, whole = (0,), (0,)
        reach = sum([abs(w) * self._reach[at] for w, at in zip(whole, columns, strict=True)])
        if reach + abs(shift) > _LARGEST:
            raise NotLinear
        return np.array(columns, np.int64), np.array(whole, np.int64), shift, common
