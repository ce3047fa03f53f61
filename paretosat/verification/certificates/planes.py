"""Proves planes from the linear relaxation. HiGHS suggests multipliers, and integers decide."""

from fractions import Fraction
from itertools import accumulate
from typing import Any

import highspy
import numpy as np

from paretosat.lowering.problem import Problem, Terms, Vector
from paretosat.verification.certificates.cuts import Cliques, Side, sides_of, strengthened
from paretosat.workers.budget import Budget

_LIBRARY: Any = highspy
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "dual_feasibility_tolerance": 1e-10,
}
# The tolerance on reduced costs is absolute, so the largest cost is scaled to about 2**10.
_BITS_OF_A_COST = 10
# Multipliers are whole numbers of this many binary places, enough for two floats' digits.
_PLACES = 128
# HiGHS takes a larger number for infinite, or refuses it.
_LARGEST = 10**15
# Later rounds of cuts gain little.
_MOST_ROUNDS = 20


class PlaneProver:
    """One linear program, of the solutions within the limit. Each plane starts from the last."""

    def __init__(self, problem: Problem, limit: Vector, budget: Budget) -> None:
        self._bounds, sides = strengthened(problem.bounds, sides_of(problem, limit), budget.poll)
        self._cliques, self._budget = Cliques(self._bounds, sides), budget
        self._sides: list[Side] = []
        self._highs = _LIBRARY.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        ends = [[max(-_LARGEST, min(end, _LARGEST)) for end in each] for each in self._bounds]
        self._highs.addVars(len(ends), *np.array(ends, float).reshape(-1, 2).T.copy())
        self._add(sides)

    def proves(self, terms: Terms, level: int) -> bool:
        """Whether the sum is at least the level in every solution. False shows nothing."""
        costs, highs = [0] * len(self._bounds), self._highs
        for variable, coefficient in terms:
            costs[variable] = coefficient
        unit = 2 ** max(0, max(map(abs, costs), default=0).bit_length() - _BITS_OF_A_COST)
        highs.changeColsCost(len(costs), np.arange(len(costs)), [cost / unit for cost in costs])
        for _ in range(_MOST_ROUNDS):
            self._budget.outwait(highs.run)
            if highs.getModelStatus() != _LIBRARY.HighsModelStatus.kOptimal:
                break
            solution = highs.getSolution()
            multipliers = _whole(solution.row_dual, unit)
            least, reduced = self._least(costs, multipliers)
            if least <= level - 1 < Fraction(highs.getObjectiveValue() + 1e-6) * unit:
                least, _ = self._least(costs, self._refined(multipliers, reduced))
            if least > level - 1:
                return True
            if not self._add(self._cliques.broken_by(solution.col_value)):
                break
        return False

    def _least(self, costs: list[int], multipliers: list[int]) -> tuple[Fraction, list[int]]:
        """What these multipliers prove of the sum, whatever they are, and the reduced costs."""
        reduced, total = [cost << _PLACES for cost in costs], 0
        for multiplier, (terms, high) in zip(multipliers, self._sides, strict=True):
            if multiplier < 0:
                total += multiplier * high
                for variable, coefficient in terms:
                    reduced[variable] -= multiplier * coefficient
        pairs = zip(reduced, self._bounds, strict=True)
        total += sum([cost * (low if cost > 0 else high) for cost, (low, high) in pairs])
        return Fraction(total, 1 << _PLACES), reduced

    def _refined(self, multipliers: list[int], reduced: list[int]) -> list[int]:
        """A float has too few digits for a large sum, so solve again for what is left over."""
        if not any(multipliers):
            return multipliers
        errors = [
            reduced[at] if at >= 0 else 0 for at in self._highs.getBasicVariables()[1].tolist()
        ]
        size = max(map(abs, errors)) or 1
        _, steps = self._highs.getBasisTransposeSolve([error / size for error in errors])
        pairs = zip(multipliers, _whole(steps, size), strict=True)
        return [multiplier + (step >> _PLACES) for multiplier, step in pairs]

    def _add(self, sides: list[Side]) -> bool:
        """Whether HiGHS could take any of them."""
        sides = [
            (terms, high)
            for terms, high in sides
            if abs(high) < _LARGEST and all(abs(weight) < _LARGEST for _, weight in terms)
        ]
        entries = [term for terms, _ in sides for term in terms]
        self._highs.addRows(
            len(sides),
            np.full(len(sides), -np.inf),
            np.array([high for _, high in sides], float),
            len(entries),
            np.array([0, *accumulate(len(terms) for terms, _ in sides)], np.int32),
            np.array([variable for variable, _ in entries], np.int32),
            np.array([coefficient for _, coefficient in entries], float),
        )
        self._sides += sides
        return bool(sides)


def _whole(floats: Any, factor: int) -> list[int]:
    return [int(each * 2.0**_PLACES) * factor if each else 0 for each in floats]
