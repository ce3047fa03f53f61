"""A mixed problem in units that suit a solver's absolute tolerances."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.model.mixed_problem import Floats, MixedProblem

_MOST_PASSES = 30
_ROUNDING = 1e-14
_LARGEST_VALUE = 2.0**20


def entry_rows(problem: MixedProblem) -> NDArray[Any]:
    return np.repeat(np.arange(len(problem.row_lows)), np.diff(problem.starts))


def power_of_two(sizes: Floats) -> Floats:
    """The greatest power of two up to each size, or 1 if it is 0 or infinite."""
    usable = np.isfinite(sizes) & (sizes > 0)
    return np.asarray(np.ldexp(1.0, np.frexp(np.where(usable, sizes, 1.0))[1] - 1))


def implied_bounds(
    problem: MixedProblem, rounding: float = _ROUNDING, passes: int = _MOST_PASSES
) -> tuple[Floats, Floats]:
    """The columns' bounds, tightened by single rows. They may cross if there is no solution."""
    used = problem.coefficients != 0
    rows, columns = entry_rows(problem)[used], problem.columns[used]
    lows, highs = problem.lows.copy(), problem.highs.copy()
    for _ in range(passes):
        before = highs - lows
        for sign, sides in (1, problem.row_highs), (-1, -problem.row_lows):
            factors = sign * problem.coefficients[used]
            least = factors * np.where(factors > 0, lows[columns], highs[columns])
            endless = np.isinf(least)
            least[endless] = 0
            margin = rounding * (np.bincount(rows, np.abs(least), len(sides)) + np.abs(sides))
            room = (sides + margin - np.bincount(rows, least, len(sides)))[rows] + least
            room[np.bincount(rows, endless, len(sides))[rows] > endless] = np.inf
            np.minimum.at(highs, columns[factors > 0], (room / factors)[factors > 0])
            np.maximum.at(lows, columns[factors < 0], (room / factors)[factors < 0])
        lows = np.where(problem.integer, np.ceil(lows - 1e-6), lows)
        highs = np.where(problem.integer, np.floor(highs + 1e-6), highs)
        if (lows > highs).any() or not (highs - lows < 0.9 * before).any():
            break
    return lows, highs


def with_merged_rows(problem: MixedProblem) -> MixedProblem:
    """Rows over the same sum, or its negation, as one row with two sides."""
    rows, starts = entry_rows(problem), problem.starts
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


def column_sizes(problem: MixedProblem) -> Floats:
    """How far from 0 each column may be, or 1 if its bounds only close in on 0.

    Such bounds are told by how much they depend on the rounding and on the number of passes.
    """
    sizes = np.abs(implied_bounds(problem)).max(axis=0)
    wider = np.abs(implied_bounds(problem, 100 * _ROUNDING, _MOST_PASSES // 2)).max(axis=0)
    return np.where((sizes > 0) & (wider <= 2 * sizes), sizes, 1.0)


def column_units(problem: MixedProblem, sizes: Floats) -> Floats:
    """A real whose values are all tiny, or may be huge, is counted in another unit."""
    sizes = power_of_two(sizes)
    # A loose bound says nothing of the values, so a unit is never very large.
    units = np.minimum(sizes / np.clip(sizes, 1, _LARGEST_VALUE), 16)
    return np.where(problem.integer, 1.0, units)


def typical_sizes(objectives: Floats) -> Floats:
    """For each objective, a power of two near the geometric mean of its coefficients."""
    used = objectives != 0
    logarithms = np.log2(np.abs(np.where(used, objectives, 1))).sum(axis=1)
    return np.asarray(np.exp2(np.round(logarithms / np.maximum(1, used.sum(axis=1)))))


def rescaled(problem: MixedProblem, units: Floats) -> MixedProblem:
    """Each column counted in its unit, and each row scaled so that its coefficients are near 1.

    A row is measured by its reals if it has any, so that a big-M does not drown them.
    """
    rows, count = entry_rows(problem), len(problem.row_lows)
    coefficients = problem.coefficients * units[problem.columns]
    sizes, real = np.abs(coefficients), ~problem.integer[problem.columns]
    counted = (sizes > 0) & (real | (np.bincount(rows, real, count) == 0)[rows])
    logarithms = np.bincount(rows[counted], np.log2(sizes[counted]), count)
    means = logarithms / np.maximum(1, np.bincount(rows[counted], minlength=count))
    scales = np.exp2(-np.round(means))
    return replace(
        problem,
        lows=problem.lows / units,
        highs=problem.highs / units,
        coefficients=coefficients * scales[rows],
        row_lows=problem.row_lows * scales,
        row_highs=problem.row_highs * scales,
        objectives=problem.objectives * units,
    )
