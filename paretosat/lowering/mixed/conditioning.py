"""A mixed problem made fit for a solver in floats, and the way back to the user's numbers.

Columns are shifted to lie near 0, each big-M is shrunk, columns and rows get units, and terms
that no solver could see are dropped. The objectives keep the user's units.
"""

from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.errors import UnsupportedError
from paretosat.lowering.mixed.big_m import WIDEST_RATIO, with_small_big_ms
from paretosat.lowering.mixed.implied import implied_bounds
from paretosat.lowering.mixed.origins import implied_origins, shifted
from paretosat.lowering.mixed.problem import Floats, MixedProblem
from paretosat.lowering.mixed.units import by_group, column_units, row_units, typical_costs
from paretosat.model.model import Model, scalars

# As shares of a sum's largest coefficient: what is below a solver's tolerance, and what is so
# small that HiGHS takes no such entry. The rounding error of a 0, such as `sin(pi)`, is both.
_UNSEEN, _DUST = 1e-9, 2e-12
# In its unit, about the largest value at which a solver can still work with a column.
_LARGEST_VALUE = 2.0**26
# A range of zero counts as at least 1, beside which a smaller term is a rounding error.
_LEAST_TERM = 1e-10
# As a share of a sum's terms: what a solve in floats commonly loses.
_ROUNDING = 1e-13


class Conditioned:
    """Raises `UnsupportedError` for a big-M that no tolerance can hold."""

    def __init__(self, model: Model, lowered: MixedProblem) -> None:
        self._model, self._lowered = model, lowered
        self._origins = implied_origins(lowered)
        plain = with_small_big_ms(shifted(lowered, self._origins))
        self.units = column_units(plain, self._origins)
        self._origins[list(lowered.origins)] += list(lowered.origins.values())
        problem = _in_units(plain, self.units)
        self._sizes = np.abs(implied_bounds(plain)).max(axis=0) / self.units
        unseen = _unseen_entries(problem, self._sizes)
        dust = _dust_entries(problem, lowered.coefficients) & ~unseen
        self._kept = ~(unseen | dust)
        self.notice = self._notice(dust)
        """What the user should know of terms that were dropped with no proof, if there are any."""
        costs = np.abs(problem.objectives)
        is_dust = costs < _DUST * costs.max(axis=1, initial=0)[:, None]
        self.offsets: Floats = problem.constants
        """To be added to the problem's objectives. A huge one would swallow a range."""
        self.dropped = (is_dust * costs * np.minimum(self._sizes, _LARGEST_VALUE)).sum(axis=1)
        """For each objective, how far the terms that it lacks could move it."""
        self._scaled = problem
        self.problem = _with_even_rows(
            replace(
                problem,
                starts=np.r_[0, np.cumsum(self._kept)][problem.starts],
                columns=problem.columns[self._kept],
                coefficients=problem.coefficients[self._kept],
                objectives=np.where(is_dust, 0, problem.objectives),
                constants=0 * problem.constants,
                places=(),
            )
        )
        self.typical_costs = typical_costs(self.problem.objectives)
        # Rounding an offset moves the point itself, and rounding a value only its solution.
        sizes = 4 * np.abs(self.offsets) + lowered.terms(self._origins * ~lowered.integer)
        self.resolution: Floats = np.finfo(float).eps / 2 * sizes
        """For each objective, the least change that floats can show in the user's own numbers."""
        self._refuse_wide_big_ms(plain)

    @property
    def unabridged(self) -> MixedProblem:
        """With its offsets and every term, so that a bound on it holds however wide the numbers."""
        rows = self.problem if self._kept.all() else self._scaled
        return replace(rows, objectives=self._scaled.objectives, constants=self.offsets)

    def decisions(self, values: Floats) -> Floats:
        """The values of the user's variables."""
        count = self.problem.decisions
        return self._origins[:count] + self.units[:count] * values[:count]

    def columns(self, decisions: Floats) -> Floats:
        """Those that the lowering added are left at 0."""
        values, count = np.zeros(len(self.units)), len(decisions)
        values[:count] = (decisions - self._origins[:count]) / self.units[:count]
        return values

    @property
    def finest_terms(self) -> Floats:
        """For each objective, the least that a term changes it when its column takes a step."""
        steps = np.abs(self._scaled.objectives) * np.minimum(self._sizes, 1)
        return np.asarray(steps.min(axis=1, where=steps > _LEAST_TERM, initial=inf))

    def errors(self, values: Floats) -> Floats:
        """For each objective, how far it may be from that of a true solution near these values.

        A real that is at no bound may be off by as much as the values miss a row, and a heavy
        weight magnifies that.
        """
        problem = self.problem
        is_loose = ~problem.integer & (problem.lows < values) & (values < problem.highs)
        heaviest = np.abs(problem.objectives[:, is_loose]).max(axis=1, initial=0)
        rounding = _ROUNDING * problem.terms(values)
        return np.asarray(self.dropped + problem.breach(values) * heaviest + rounding)

    def refusal(self, cause: str, objective: int | None = None) -> UnsupportedError:
        return badly_scaled(
            f"{cause}, and {self.widest(objective)[1]}",
            "bring these closer, state a heavy weight as a constraint, or raise the tolerance",
        )

    def widest(self, objective: int | None = None) -> tuple[float, str]:
        """How far apart the coefficients of the worst row or objective are, and those in words."""
        scaled, lowered, sums = self._scaled, self._lowered, []
        for at, costs in enumerate(scaled.objectives):
            if objective in (None, at) and len(used := np.flatnonzero(costs)):
                place = f"objective {self._model.objectives[at].name!r}"
                sums.append(self._spread(place, used, costs[used], lowered.objectives[at, used]))
        if objective is None and self._kept.any():
            sizes = np.where(self._kept, np.abs(scaled.coefficients), np.nan)
            ratios = _by_row(scaled, sizes, np.fmax) / _by_row(scaled, sizes, np.fmin)
            sums.append(self._row_spread(int(np.nanargmax(ratios))))
        return max(sums, default=(1.0, "the objective has no terms"))

    def _row_spread(self, row: int) -> tuple[float, str]:
        scaled, lowered = self._scaled, self._lowered
        entries = np.flatnonzero((scaled.rows == row) & self._kept)
        sizes, written = scaled.coefficients[entries], lowered.coefficients[entries]
        place = lowered.places[row] or "a constraint on discrete variables"
        return self._spread(place, scaled.columns[entries], sizes, written)

    def _spread(
        self, place: str, columns: NDArray[Any], scaled: Floats, written: Floats
    ) -> tuple[float, str]:
        ends = dict.fromkeys([np.abs(scaled).argmax(), np.abs(scaled).argmin()])
        terms = " and ".join(self._term(columns[at], written[at]) for at in ends)
        return float(np.abs(scaled).max() / np.abs(scaled).min()), f"{place} has {terms}"

    def _term(self, column: int, coefficient: float) -> str:
        if column >= self._lowered.decisions:
            return f"the coefficient {abs(coefficient):g} on one of its parts"
        variable = scalars(self._model)[column]
        return f"the coefficient {abs(coefficient) / float(variable.step):g} on {variable.name}"

    def _notice(self, dust: NDArray[np.bool_]) -> str | None:
        if not dust.any():
            return None
        lowered, entry = self._lowered, int(dust.argmax())
        return (
            f"{lowered.places[lowered.rows[entry]] or 'a constraint'} has"
            f" {self._term(lowered.columns[entry], lowered.coefficients[entry])}, which looks like"
            " a rounding error; such terms are taken as 0"
        )

    def _refuse_wide_big_ms(self, plain: MixedProblem) -> None:
        """A unit is only a guess, so a row must be too wide in the user's units as well."""
        ratios = np.fmin(*(_big_m_ratios(each, self._kept) for each in (plain, self._scaled)))
        if (ratios > WIDEST_RATIO).any():
            raise badly_scaled(
                self._row_spread(int(np.nanargmax(ratios)))[1],
                "make the large one as small as it can be, or give the variables tighter bounds",
            )


def badly_scaled(cause: str, advice: str) -> UnsupportedError:
    return UnsupportedError(f"the model is scaled too badly to trust: {cause}; {advice}")


def _in_units(problem: MixedProblem, units: Floats) -> MixedProblem:
    return replace(
        problem,
        lows=problem.lows / units,
        highs=problem.highs / units,
        coefficients=problem.coefficients * units[problem.columns],
        objectives=problem.objectives * units,
    )


def _with_even_rows(problem: MixedProblem) -> MixedProblem:
    units = row_units(problem)
    return replace(
        problem,
        coefficients=problem.coefficients / units[problem.rows],
        row_lows=problem.row_lows / units,
        row_highs=problem.row_highs / units,
    )


def _unseen_entries(problem: MixedProblem, sizes: Floats) -> NDArray[np.bool_]:
    """Those on bounded columns that together cannot move their row by a solver's tolerance."""
    rows, columns, factors = problem.rows, problem.columns, np.abs(problem.coefficients)
    steps = np.where(problem.integer[columns], 0, factors * np.minimum(sizes[columns], 1))
    room = _UNSEEN * _by_row(problem, steps, np.fmax)[rows]
    reach = factors * np.where(factors > 0, sizes[columns], 0)
    is_small = (reach <= room) & (factors <= room)
    together = np.bincount(rows, np.where(is_small, reach, 0), len(problem.row_lows))
    return np.asarray(is_small & (together[rows] <= room))


def _dust_entries(problem: MixedProblem, written: Floats) -> NDArray[np.bool_]:
    """Those that are tiny beside their row and their column, with more digits than one types."""
    rows, columns, factors = problem.rows, problem.columns, np.abs(problem.coefficients)
    without_big_ms = np.where(problem.integer[columns], np.minimum(factors, 1), factors)
    shares = factors / _by_row(problem, without_big_ms, np.fmax)[rows].clip(np.finfo(float).tiny)
    largest = np.zeros(len(problem.lows))
    np.maximum.at(largest, columns, np.minimum(shares, 1))
    is_dust = (shares < _DUST) & (shares < _UNSEEN * largest[columns])
    is_dust[is_dust] = [float(f"{each:.4g}") != each for each in written[is_dust]]
    return np.asarray(is_dust)


def _big_m_ratios(problem: MixedProblem, kept: NDArray[np.bool_]) -> Floats:
    """By row: the largest coefficient of an integer, over that of a real or else the smallest."""
    sizes = np.where(kept, np.abs(problem.coefficients), np.nan)
    whole = problem.integer[problem.columns]
    of_reals = _by_row(problem, np.where(whole, np.nan, sizes), np.fmax)
    beside = np.where(np.isnan(of_reals), _by_row(problem, sizes, np.fmin), of_reals)
    return _by_row(problem, np.where(whole, sizes, np.nan), np.fmax) / beside


def _by_row(problem: MixedProblem, values: Floats, extreme: np.ufunc) -> Floats:
    return by_group(problem.rows, values, len(problem.row_lows), extreme)
