"""From a problem to the arrays that the kernels search."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from paretosat.backends.enumerate.compiled import layout
from paretosat.backends.enumerate.compiled.layout import Network, NodeState
from paretosat.backends.enumerate.dependence import Dependence, Function, operands_of
from paretosat.backends.enumerate.groups import TotalGroup, distinct_groups, totals
from paretosat.backends.enumerate.limits import check_supported
from paretosat.backends.enumerate.objectives import Costs, through_equations
from paretosat.backends.enumerate.ordering import decision_order
from paretosat.backends.enumerate.tabulation import Tabulation
from paretosat.backends.meter import Meter
from paretosat.backends.sweep import Array
from paretosat.lowering.problem import Linear, Lookup, Problem, Product, Row

# In the meter's units.
_WORK_OF_A_TABLE = 2e-5


class RootedNetwork(NamedTuple):
    network: Network
    root: NodeState
    """Before any propagation."""
    decisions: int
    """These keep their numbers. The next variable is always 1."""


def build_tree(problem: Problem, meter: Meter) -> RootedNetwork:
    check_supported(problem)
    tabulation, dependence = Tabulation(problem, meter), Dependence(problem)
    objectives = [
        through_equations(problem, terms, dependence.defined, tabulation)
        for terms in problem.objectives
    ]
    sums = [objective.terms for objective in objectives]
    order = decision_order(problem, sums, dependence.support, meter.poll)
    costs = Costs(objectives, problem.lowest, tabulation)
    writer = _NetworkWriter(problem, tabulation, costs, meter)
    writer.write_constraints()
    writer.write_blocks(order)
    return writer.finish(order, set(dependence.defined))


def _array(rows: Sequence[Sequence[int]], width: int) -> Array:
    return np.array(rows, np.int64).reshape(len(rows), width)


class _NetworkWriter:
    """Of the auxiliary variables, it keeps only those that some constraint or price still needs."""

    def __init__(
        self, problem: Problem, tabulation: Tabulation, costs: Costs, meter: Meter
    ) -> None:
        self._problem, self._tabulation, self._costs = problem, tabulation, costs
        self._meter = meter
        self._bounds = [*problem.bounds[: problem.decisions], (1, 1)]
        self._one = problem.decisions
        self._numbers = {variable: variable for variable in range(problem.decisions)}
        self._operands: dict[Linear, int] = {}
        self._constraints: list[list[int]] = []
        self._terms: list[tuple[int, int]] = []
        self._watchers: defaultdict[int, list[int]] = defaultdict(list)
        self._table: list[int] = []
        self._blocks: list[list[int]] = []
        self._members: list[list[int]] = []
        self._counted: dict[int, int] = {}
        """The cardinality block of each variable that has one."""

    def write_constraints(self) -> None:
        for constraint in self._tabulation.constraints:
            self._meter.poll()
            if isinstance(constraint, Row):
                self._row(constraint)
            else:
                self._function(constraint)
        for group in self._tabulation.all_different:
            self._add(layout.DIFFERENT, [(self._operand(operand), 0) for operand in group])

    def _number(self, variable: int) -> int:
        if variable not in self._numbers:
            number = self._numbers[variable] = len(self._bounds)
            if table := self._tabulation.tables.get(variable):
                self._bounds.append((table.values.min(), table.values.max()))
                strides = (table.values.shape[-1], 1)[-len(table.scope) :]
                indices = list(zip(table.scope, strides, strict=True))
                self._look_up(number, indices, table.values.ravel().tolist())
            else:
                self._bounds.append(self._problem.bounds[variable])
        return self._numbers[variable]

    def _operand(self, linear: Linear) -> int:
        """A variable that equals the sum."""
        if not linear.constant and [weight for _, weight in linear.terms] == [1]:
            return self._number(linear.terms[0][0])
        if linear not in self._operands:
            terms = [(self._number(variable), weight) for variable, weight in linear.terms]
            least, most = self._problem.span(linear.terms)
            number = self._operands[linear] = len(self._bounds)
            self._bounds.append((least + linear.constant, most + linear.constant))
            self._add(layout.ROW, [*terms, (number, -1)], -linear.constant, -linear.constant)
        return self._operands[linear]

    def _row(self, row: Row) -> None:
        assert row.low is not None and row.high is not None
        literal = row.condition
        if literal is not None:
            literal = self._number(literal) if literal >= 0 else ~self._number(~literal)
        terms = [(self._number(variable), weight) for variable, weight in row.terms]
        self._add(layout.ROW, terms, row.low, row.high, literal)

    def _function(self, function: Function) -> None:
        target = self._number(function.target)
        operands = [(self._operand(operand), 1) for operand in operands_of(function)]
        if isinstance(function, Lookup):
            # A tabulated index may have a higher lowest value here than in the problem.
            skipped = self._bounds[operands[0][0]][0] - self._problem.bounds[function.index][0]
            self._look_up(target, operands, function.table[skipped:])
        else:
            kind = layout.PRODUCT if isinstance(function, Product) else layout.MAXIMUM
            self._add(kind, [(target, 0), *operands])

    def _look_up(self, target: int, indices: list[tuple[int, int]], table: Sequence[int]) -> None:
        self._add(layout.TABLE, [(target, 0), *indices, (self._one, 0)][:3], len(self._table))
        self._table += table

    def _add(
        self,
        kind: int,
        terms: list[tuple[int, int]],
        least: int = 0,
        most: int = 0,
        condition: int | None = None,
    ) -> None:
        literal, start = self._one if condition is None else condition, len(self._terms)
        for variable in {max(literal, ~literal), *[variable for variable, _ in terms]}:
            self._watchers[variable].append(len(self._constraints))
        self._terms += terms
        self._constraints.append([kind, start, len(self._terms), least, most, literal])

    def write_blocks(self, order: list[int]) -> None:
        """Put each listed variable in one block, and move the costs of pairs to suit them."""
        bounds, free = self._problem.bounds, set(self._tabulation.listed)
        counted: list[TotalGroup] = []
        for total in totals(self._problem):
            fits = all(each in free and bounds[each] == (0, 1) for each in total.variables)
            if fits and len(total.variables) > 2:
                free.difference_update(total.variables)
                self._counted.update(dict.fromkeys(total.variables, len(counted)))
                counted.append(total)
        self._move_costs({variable: place for place, variable in enumerate(order)})
        for total in counted:
            members = [self._with_savings(variable) for variable in total.variables]
            self._block(layout.CARDINALITY, members, total.least, total.most)
        for variables, shifts, values in sorted(
            distinct_groups(self._problem), key=lambda group: group.values / len(group.variables)
        ):
            # With many values to spare, they will never all be needed.
            if len(variables) > 2 and values <= 2 * len(variables) and free.issuperset(variables):
                free.difference_update(variables)
                members = [[v, bounds[v][0] + s, 0] for v, s in zip(variables, shifts, strict=True)]
                self._block(layout.DISTINCT, members, 0, values)
        self._block(layout.SEPARATE, [[variable, 0, 0] for variable in sorted(free)], 0, 0)

    def _move_costs(self, place: dict[int, int]) -> None:
        for scope, table in self._costs.tables.items():
            self._meter.poll()
            self._meter.spent += _WORK_OF_A_TABLE
            if len(scope) == 2 and table.any():
                first, second = scope
                if self._counted.get(first, -1) == self._counted.get(second):
                    self._costs.keep_product(scope)
                else:
                    self._costs.project(scope, int(place[second] < place[first]))

    def _with_savings(self, variable: int) -> list[int]:
        """The member's row. The table gets the most that it saves with 0, 1, 2... others."""
        savings, start = self._costs.savings[variable], len(self._table)
        self._table += [0] * len(self._costs.constant)
        if savings:
            self._table += np.sort(savings, axis=0)[::-1].cumsum(axis=0).ravel().tolist()
        return [variable, start, len(savings)]

    def _block(self, kind: int, members: list[list[int]], least: int, most: int) -> None:
        start = len(self._members)
        self._members += members
        self._blocks.append([kind, start, len(self._members), least, most])

    def _pairs(self) -> tuple[defaultdict[int, list[list[int]]], Array]:
        """Each variable's arcs, and their cells."""
        arcs: defaultdict[int, list[list[int]]] = defaultdict(list)
        width, start = len(self._costs.constant) + 1, 0
        cells = [np.empty((0, width), np.int64)]
        for scope, forbidden in self._tabulation.forbidden.items():
            self._meter.poll()
            if (
                len(scope) == 2
                and (table := np.dstack([forbidden, self._costs.tables[scope]])).any()
            ):
                for (one, other), rows in (scope, table), (scope[::-1], table.swapaxes(0, 1)):
                    arcs[one].append([other, start, rows.shape[1]])
                    cells.append(rows.reshape(-1, width))
                    start += forbidden.size
        return arcs, np.concatenate(cells)

    def _root(self) -> NodeState:
        low, high = _array(self._bounds, 2).T.copy()
        size, lists = np.zeros_like(low), [np.empty((0, len(self._costs.constant) + 1), np.int64)]
        for variable in self._tabulation.listed:
            costs = self._costs.tables[(variable,)]
            allowed = ~self._tabulation.forbidden.get((variable,), np.zeros(len(costs), bool))
            lists.append(np.column_stack([np.arange(len(costs)), costs])[allowed])
            size[variable] = len(lists[-1])
            if not size[variable]:
                high[variable] = low[variable] - 1
        return NodeState(low, high, size, np.concatenate(lists), self._costs.constant)

    def _has_own_costs(self, number: int) -> bool:
        return (number,) in self._costs.tables and bool(self._costs.tables[(number,)].any())

    def finish(self, order: list[int], defined: set[int]) -> RootedNetwork:
        prices = [[self._number(variable), *each] for variable, each in self._costs.prices.items()]
        for variable in range(self._problem.decisions, len(self._problem.bounds)):
            if variable not in self._tabulation.tables:
                self._number(variable)
        root, (arcs, pairs), numbers = self._root(), self._pairs(), range(len(self._bounds))
        tiers = [layout.DEFINED if each in defined else layout.FREE for each in range(self._one)]
        tiers += [layout.AUXILIARY] * (len(numbers) - self._one)
        columns = [
            [*root.low, 0],
            [0, *accumulate(root.size)],
            [0, *accumulate(len(arcs[number]) for number in numbers)],
            [0, *accumulate(len(self._watchers[number]) for number in numbers)],
            [*tiers, 0],
            [*[number in self._counted for number in numbers], 0],
            [*[bool(arcs[number]) or self._has_own_costs(number) for number in numbers], 0],
        ]
        network = Network(
            variable=np.array(columns, np.int64).T.copy(),
            order=np.array(sorted([*order, *numbers[self._one :]], key=tiers.__getitem__)),
            arc=_array([arc for number in numbers for arc in arcs[number]], 3),
            pair=np.ascontiguousarray(pairs),
            constraint=_array(self._constraints, 6),
            term=_array(self._terms, 2),
            watcher=np.array([*chain(*[self._watchers[number] for number in numbers])], np.int64),
            block=_array(self._blocks, 5),
            member=_array(self._members, 3),
            price=_array(prices, len(root.cost) + 1),
            table=np.array(self._table, np.int64),
        )
        return RootedNetwork(network, root, self._problem.decisions)
