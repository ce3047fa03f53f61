"""Reductions that look at one row, or at equal rows. None changes the set of solutions."""

from dataclasses import replace

import numpy as np

from paretosat.lowering.milp.matrix import Matrix, hashes
from paretosat.lowering.milp.program import Array
from paretosat.lowering.presolve.reduction import Infeasible


def tightened(matrix: Matrix) -> Matrix:
    """Without the rows that cannot bind, and with the least coefficients in the others."""
    return _binding(_in_lowest_terms(_clipped(_binding(matrix))))


def implied_bounds(matrix: Matrix) -> tuple[Array, Array] | None:
    """Bounds on the columns that each row implies alone, or None if none is new."""
    above, below = matrix.high - matrix.least, matrix.greatest - matrix.low
    weight, width = np.abs(matrix.value), matrix.widths[matrix.column]
    entries = np.flatnonzero(weight * width > np.minimum(above, below)[matrix.row])
    if not len(entries):
        return None
    row, column, rising = matrix.row[entries], matrix.column[entries], matrix.value[entries] > 0
    lows, highs = np.zeros_like(matrix.widths), matrix.widths.copy()
    np.minimum.at(highs, column, np.where(rising, above[row], below[row]) // weight[entries])
    fall = np.where(rising, below[row], above[row]) // weight[entries]
    np.maximum.at(lows, column, width[entries] - fall)
    return lows, highs


def without_duplicates(matrix: Matrix) -> Matrix:
    """Rows with the same terms, up to sign, become one. No row may be empty."""
    signed = matrix.negated(matrix.value[matrix.starts] < 0)
    keys = signed.by_row(hashes(signed.value, signed.column))
    _, firsts, kinds = np.unique(keys, return_index=True, return_inverse=True)
    first = firsts[kinds]
    later = np.flatnonzero(
        (first != np.arange(len(keys))) & (signed.lengths[first] == signed.lengths)
    )
    if not len(later):
        return matrix
    copy, original = signed.taken(later), signed.taken(first[later])
    later = later[
        copy.all_in_row((copy.column == original.column) & (copy.value == original.value))
    ]
    low, high, kept = signed.low.copy(), signed.high.copy(), np.ones(len(keys), bool)
    np.maximum.at(low, first[later], signed.low[later])
    np.minimum.at(high, first[later], signed.high[later])
    kept[later] = False
    return _binding(replace(signed, low=low, high=high).where(kept))


def _binding(matrix: Matrix) -> Matrix:
    low, high = np.maximum(matrix.low, matrix.least), np.minimum(matrix.high, matrix.greatest)
    if (low > high).any():
        raise Infeasible
    binds = (low > matrix.least) | (high < matrix.greatest)
    if (low != matrix.low).any() or (high != matrix.high).any():
        matrix = replace(matrix, low=low, high=high)
    return matrix.where(binds)


def _clipped(matrix: Matrix) -> Matrix:
    """In a row with one side, no coefficient need pass the most by which the row can be broken."""
    excess = matrix.greatest - matrix.high + matrix.low - matrix.least
    too_large = (np.abs(matrix.value) > excess[matrix.row]) & ~matrix.two_sided[matrix.row]
    if not too_large.any():
        return matrix
    limit = excess[matrix.row]
    value = np.where(too_large, np.where(matrix.value > 0, limit, -limit), matrix.value)
    clipped = replace(matrix, value=value)
    return replace(
        clipped,
        low=clipped.least + (matrix.low - matrix.least),
        high=clipped.greatest - (matrix.greatest - matrix.high),
    )


def _in_lowest_terms(matrix: Matrix) -> Matrix:
    divisor = np.gcd.reduceat(np.abs(matrix.value), matrix.starts)
    if (divisor == 1).all():
        return matrix
    value = matrix.value // divisor[matrix.row]
    return replace(matrix, value=value, low=-(-matrix.low // divisor), high=matrix.high // divisor)
