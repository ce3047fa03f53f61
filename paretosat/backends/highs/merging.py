"""Fewer rows for HiGHS, whose presolve is not used once it has a basis."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from paretosat.lowering.mixed.problem import MixedProblem


def with_merged_rows(problem: MixedProblem) -> MixedProblem:
    """Rows over the same sum, or its negation, as one row with two sides."""
    rows, starts = problem.rows, problem.starts
    order = np.lexsort((problem.columns, rows))
    columns, coefficients = problem.columns[order], problem.coefficients[order]
    negated = np.append(coefficients, 0)[starts[:-1]] < 0
    coefficients = np.where(negated[rows], -coefficients, coefficients)
    entries = np.column_stack([columns, coefficients])
    content, ends = entries.tobytes(), (starts * 2 * entries.itemsize).tolist()
    seen: dict[bytes, int] = {}
    firsts = [seen.setdefault(content[a:b], row) for row, (a, b) in enumerate(pairwise(ends))]
    first = np.array(firsts, np.int64)
    lows, highs = np.full(len(first), -np.inf), np.full(len(first), np.inf)
    np.maximum.at(lows, first, np.where(negated, -problem.row_highs, problem.row_lows))
    np.minimum.at(highs, first, np.where(negated, -problem.row_lows, problem.row_highs))
    if (lows > highs).any():  # whether they cross by more than a tolerance is the solver's to say
        return problem
    kept = first == np.arange(len(first))
    return replace(
        problem,
        starts=np.r_[0, np.cumsum(np.diff(starts)[kept])],
        columns=columns[kept[rows]],
        coefficients=coefficients[kept[rows]],
        row_lows=lows[kept],
        row_highs=highs[kept],
    )
