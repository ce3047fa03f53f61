"""The objectives as costs of single values, of pairs of values, and of other variables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from paretosat.backends.enumerate.limits import LARGEST_SUM
from paretosat.backends.enumerate.tabulation import Scope, Tabulation
from paretosat.backends.structure import magnitude
from paretosat.backends.sweep import Array
from paretosat.lowering.builder import combined
from paretosat.lowering.problem import Linear, Problem, Row, Terms


def through_equations(
    problem: Problem, terms: Terms, defined: Mapping[int, Row], tabulation: Tabulation
) -> Linear:
    """The objective with each total of look-ups written out, so that its tables give bounds."""
    summands = [(1, Linear(terms))]
    for variable, weight in terms:
        if row := defined.get(variable):
            own = dict(row.terms)[variable]
            tabulated = any(v >= problem.decisions and v in tabulation.tables for v, _ in row.terms)
            if tabulated and weight % own == 0:
                summands.append((-weight // own, Linear(row.terms, -(row.low or 0))))
    whole = combined(summands)
    fits = magnitude(problem, whole.terms) + abs(whole.constant) <= LARGEST_SUM
    return whole if fits else Linear(terms)


class Costs:
    """Every solution costs `constant`, plus its cells of `tables`, plus `prices` times values."""

    def __init__(
        self, objectives: Sequence[Linear], offset: Sequence[int], tabulation: Tabulation
    ) -> None:
        size, self._forbidden = len(objectives), tabulation.forbidden
        self.constant = np.array([each.constant for each in objectives], np.int64) - offset
        self.tables: dict[Scope, Array] = {
            scope: np.zeros((*tabulation.shape(scope), size), np.int64)
            for scope in (*[(variable,) for variable in tabulation.listed], *self._forbidden)
        }
        """The last axis is the objective."""
        self.prices: defaultdict[int, list[int]] = defaultdict(lambda: [0] * size)
        self.savings: defaultdict[int, list[Array]] = defaultdict(list)
        """For a member of a cardinality block: its half of what it saves with each other one."""
        for objective, linear in enumerate(objectives):
            for variable, weight in linear.terms:
                if table := tabulation.tables.get(variable):
                    self.tables[table.scope][..., objective] += weight * table.values
                else:
                    self.prices[variable][objective] = weight

    def project(self, scope: Scope, first_axis: int) -> None:
        """Move to single values all that they cost for certain. No allowed pair is left below 0."""
        table, allowed = self.tables[scope], ~self._forbidden[scope][..., None]
        for axis in first_axis, 1 - first_axis:
            least = table.min(1 - axis, where=allowed, initial=4 * LARGEST_SUM, keepdims=True)
            least[least == 4 * LARGEST_SUM] = 0
            table -= least
            table *= allowed
            self.tables[(scope[axis],)] += least.squeeze(1 - axis)

    def keep_product(self, scope: Scope) -> None:
        """For two 0/1 variables: move all to single values, but for a cost when both are 1."""
        table, (first, second) = self.tables[scope], scope
        neither = table[0, 0].copy()
        self.constant += neither
        self.tables[(first,)][1] += table[1, 0] - neither
        self.tables[(second,)][1] += table[0, 1] - neither
        both = table[1, 1] - table[1, 0] - table[0, 1] + neither
        table[:], table[1, 1] = 0, both
        saving = np.maximum(0, -both)
        self.savings[first].append(saving // 2)
        self.savings[second].append(saving - saving // 2)
