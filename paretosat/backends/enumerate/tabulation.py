"""Works out, value by value, all that depends on only one or two listed decisions.

The lowering writes `table[x][y]` or `x == y` as many rows over auxiliary variables. Here they
become one table again, and the constraints on two decisions become forbidden pairs of values.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from itertools import combinations
from math import prod
from typing import NamedTuple

import numpy as np

from paretosat.backends.enumerate.dependence import Function, operands_of, variables_of
from paretosat.backends.enumerate.limits import listed_variables
from paretosat.backends.meter import Meter
from paretosat.backends.sweep import Array
from paretosat.lowering.builder import combined
from paretosat.lowering.problem import Clause, Linear, Lookup, Problem, Product, Row

Scope = tuple[int, ...]
"""Up to two listed decisions, in order. A table over them has an axis for each."""

# They bound the memory of one table, and of all. What does not fit is left to intervals.
_MOST_CELLS_IN_A_TABLE = 2**16
_MOST_NUMBERS = 2**23
# In the meter's units.
_WORK_OF_A_CONSTRAINT, _WORK_OF_A_TERM, _WORK_OF_A_CELL = 4e-6, 4e-6, 3e-9


class ValueTable(NamedTuple):
    scope: Scope
    values: Array


class Tabulation:
    """The problem's solutions are those that avoid `forbidden` and meet what is left."""

    def __init__(self, problem: Problem, meter: Meter) -> None:
        self._problem, self._meter = problem, meter
        self.listed = listed_variables(problem)
        self.tables: dict[int, ValueTable] = {}
        """By variable. Each value is within the variable's bounds, even where it is forbidden."""
        for variable in self.listed:
            low, high = problem.bounds[variable]
            self.tables[variable] = ValueTable((variable,), np.arange(low, high + 1))
        self.forbidden: dict[Scope, Array] = {}
        self.constraints: list[Row | Function] = []
        """Those that are left. Each row has both limits, at most 1 beyond its span."""
        self.all_different: list[tuple[Linear, ...]] = []
        self._numbers = 0
        for group in problem.all_different:
            self._forbid_equal_values(group)
        by_last: defaultdict[int, list[Row | Function]] = defaultdict(list)
        rows = map(self._with_both_limits, [*problem.rows, *map(_as_row, problem.clauses)])
        functions: list[Function] = [*problem.lookups, *problem.products, *problem.maxima]
        for constraint in *functions, *rows:
            by_last[max(variables_of(constraint), default=-1)].append(constraint)
        for variable in sorted(by_last):
            left = by_last[variable]
            for constraint in (
                self._define(variable, left) if variable >= problem.decisions else left
            ):
                self._forbid_violations(constraint)
        # Some operands are only tabulated by now.
        groups, self.all_different = self.all_different, []
        for group in groups:
            self._forbid_equal_values(group)
        if self.forbidden.pop((), False):
            self.constraints.append(Row((), 1, 1))

    def shape(self, scope: Scope) -> tuple[int, ...]:
        return tuple([len(self.tables[variable].values) for variable in scope])

    def _spend(self, work: float) -> None:
        self._meter.spent += work
        self._meter.poll()

    def _with_both_limits(self, row: Row) -> Row:
        self._spend(_WORK_OF_A_CONSTRAINT)
        least, most = self._problem.span(row.terms)
        low = least if row.low is None else max(least, row.low)
        high = most if row.high is None else min(most, row.high)
        if low > high:
            low = high = most + 1
        return Row(row.terms, low, high, row.condition)

    def _scope(self, variables: Iterable[int], start: Scope = ()) -> Scope | None:
        """The decisions behind these variables, if a table over them is small enough."""
        decisions = set(start)
        for variable in variables:
            if variable not in self.tables:
                return None
            decisions.update(self.tables[variable].scope)
            if len(decisions) > 2:
                return None
        scope = tuple(sorted(decisions))
        if scope == start:
            return scope
        fits = prod(self.shape(scope)) <= _MOST_CELLS_IN_A_TABLE and self._numbers < _MOST_NUMBERS
        return scope if fits else None

    def _values(self, variable: int, scope: Scope) -> Array:
        own, values = self.tables[variable]
        return values[:, None] if len(scope) == 2 and own == scope[:1] else values

    def _sum(self, linear: Linear, scope: Scope) -> Array:
        total: Array = np.array(linear.constant)
        for variable, weight in linear.terms:
            total = total + weight * self._values(variable, scope)
        self._spend((1 + len(linear.terms)) * (_WORK_OF_A_TERM + total.size * _WORK_OF_A_CELL))
        return total

    def _is_active(self, row: Row, scope: Scope) -> Array:
        if row.condition is None:
            return np.array(True)
        values = self._values(max(row.condition, ~row.condition), scope)
        return np.asarray(values == int(row.condition >= 0))

    def _is_broken(self, row: Row, scope: Scope) -> Array:
        assert row.low is not None and row.high is not None
        total = self._sum(Linear(row.terms), scope)
        return (total < row.low) | (total > row.high)

    def _forbid(self, scope: Scope, cells: Array) -> None:
        if scope not in self.forbidden:
            self.forbidden[scope] = np.zeros(self.shape(scope), bool)
            self._numbers += 2 * (len(self._problem.objectives) + 1) * prod(self.shape(scope))
        self.forbidden[scope] |= cells

    def _forbid_equal_values(self, group: tuple[Linear, ...]) -> None:
        for one, other in combinations(group, 2):
            scope = self._scope(variable for variable, _ in (*one.terms, *other.terms))
            if scope is None:
                self.all_different.append(group)
                return
            self._forbid(scope, self._sum(one, scope) == self._sum(other, scope))

    def _forbid_violations(self, constraint: Row | Function) -> None:
        variables = variables_of(constraint)
        scope = self._scope(variables)
        if scope is None or not isinstance(constraint, Row):
            self.constraints.append(constraint)
            return
        self._forbid(scope, self._is_active(constraint, scope) & self._is_broken(constraint, scope))
        # A forbidden pair acts only once one value is chosen. A row narrows ranges before that.
        if len(scope) == 2 and set(variables) == set(scope) and min(self.shape(scope)) > 2:
            self.constraints.append(constraint)

    def _define(self, target: int, constraints: list[Row | Function]) -> list[Row | Function]:
        """Tabulate the target, if these constraints leave it no choice. Returns those not used."""
        scope: Scope = ()
        used, unused = [], []
        for constraint in constraints:
            variables = variables_of(constraint)
            variables.remove(target)
            wider = self._scope(variables, scope)
            if wider is None or not (isinstance(constraint, Row) or constraint.target == target):
                unused.append(constraint)
            else:
                scope = wider
                used.append(constraint)
        if not scope:
            return constraints
        least, most = self._problem.bounds[target]
        low, high = np.full(self.shape(scope), least), np.full(self.shape(scope), most)
        for constraint in used:
            if isinstance(constraint, Row):
                self._narrow_by_row(constraint, target, scope, low, high)
            else:
                values = self._result(constraint, scope)
                low, high = np.maximum(low, values), np.minimum(high, values)
        if (low < high).any():
            return constraints
        self._forbid(scope, low > high)
        self.tables[target] = ValueTable(scope, np.minimum(low, most))
        self._numbers += low.size
        return unused

    def _result(self, function: Function, scope: Scope) -> Array:
        operands = [self._sum(operand, scope) for operand in operands_of(function)]
        if isinstance(function, Lookup):
            places = operands[0] - self._problem.bounds[function.index][0]
            return np.asarray(np.array(function.table)[places])
        return np.asarray(
            reduce(np.multiply if isinstance(function, Product) else np.maximum, operands)
        )

    def _narrow_by_row(self, row: Row, target: int, scope: Scope, low: Array, high: Array) -> None:
        assert row.low is not None and row.high is not None
        if row.condition in (target, ~target):
            broken, false = self._is_broken(row, scope), int(row.condition != target)
            least, most, active = np.array(false), np.array(false), broken
        else:
            weight = dict(row.terms)[target]
            rest = self._sum(
                Linear(tuple([term for term in row.terms if term[0] != target])), scope
            )
            below, above = (row.low, row.high) if weight > 0 else (row.high, row.low)
            least, most = -((rest - below) // weight), (above - rest) // weight
            active = self._is_active(row, scope)
        np.maximum(low, least, out=low, where=active)
        np.minimum(high, most, out=high, where=active)


def _as_row(clause: Clause) -> Row:
    truths = combined(
        (1, Linear(((literal, 1),)) if literal >= 0 else Linear(((~literal, -1),), 1))
        for literal in clause
    )
    return Row(truths.terms, 1 - truths.constant, None)
