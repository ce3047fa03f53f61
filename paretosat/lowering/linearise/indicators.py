"""Lookups and narrow all-differents, as rows over one 0/1 indicator for each value."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from paretosat.lowering.builder import (
    SMALL_DOMAIN,
    Builder,
    Poll,
    alone,
    combined,
    difference,
    never_stop,
)
from paretosat.lowering.linearise.selectors import without_piecewise
from paretosat.lowering.problem import Linear, Lookup, Maximum, Problem, Product, Row, Terms


def one_hot(problem: Problem, poll: Poll = never_stop) -> Problem:
    """The same problem with no Lookup or Piecewise, and no all-different over small variables.

    Indices and targets are substituted away, so that a back end sees plain 0/1 structure.
    """
    problem = without_piecewise(problem, poll)
    if not problem.lookups and not any(is_narrow(problem, each) for each in problem.all_different):
        return problem
    return _OneHot(problem, poll).rewritten()


def is_narrow(problem: Problem, operands: Sequence[Linear]) -> bool:
    """Whether `one_hot` rewrites this all-different."""

    def small(variable: int) -> bool:
        low, high = problem.bounds[variable]
        return high - low < SMALL_DOMAIN

    return all(len(o.terms) <= 1 and all(small(v) for v, _ in o.terms) for o in operands)


class _OneHot:
    def __init__(self, problem: Problem, poll: Poll) -> None:
        self._problem, self._poll = problem, poll
        self._builder = Builder(Problem(problem.bounds, problem.decisions, ()))
        self._lookups = {lookup.target: lookup for lookup in problem.lookups}
        # For each value of a variable, a sum that is 1 if it has that value, and else 0.
        self._indicators: dict[int, list[Linear]] = {}
        # What stands for a variable in a sum, and in a clause. Neither is substituted in turn.
        self._sums: dict[int, Linear] = {}
        self._literals: dict[int, int] = {}

    def rewritten(self) -> Problem:
        problem, builder = self._problem, self._builder
        for lookup in problem.lookups:
            self._expand(lookup.index)
        wide = []
        for operands in problem.all_different:
            if is_narrow(problem, operands):
                self._at_most_one_a_value(operands)
            else:
                wide.append(operands)
        ties = [row for lookup in problem.lookups for row in self._define(lookup)]
        for row in (*problem.rows, *ties):
            self._copy_row(row)
        for clause in problem.clauses:
            self._poll()
            builder.clause(map(self._literal, clause))
        builder.all_different += [tuple(map(self._sum, operands)) for operands in wide]
        builder.products += [
            Product(p.target, self._sum(p.left), self._sum(p.right)) for p in problem.products
        ]
        builder.maxima += [
            Maximum(m.target, tuple(map(self._sum, m.operands))) for m in problem.maxima
        ]
        objectives = tuple(map(self._objective, problem.objectives))
        definitions = [(variable, self._sum(linear)) for variable, linear in problem.definitions]
        definitions += self._retire()
        return replace(
            builder.finish(),
            objectives=objectives,
            definitions=tuple(definitions),
            opaque=problem.opaque,
        )

    def _expand(self, variable: int) -> list[Linear]:
        if variable not in self._indicators:
            self._poll()
            values = self._builder.domain(variable)
            if len(values) == 1:
                indicators = [Linear((), 1)]
            elif len(values) == 2:
                indicators = [
                    Linear(((variable, -1),), values[1]),
                    Linear(((variable, 1),), -values[0]),
                ]
            else:
                indicators = [alone(self._builder.variable()) for _ in values]
                self._builder.row(combined((1, each) for each in indicators), 1, 1)
                self._sums[variable] = combined(zip(values, indicators, strict=True))
            self._indicators[variable] = indicators
        return self._indicators[variable]

    def _cases(self, operand: Linear) -> Iterable[tuple[int, Linear]]:
        """Each value of an operand over at most one variable, with its indicator."""
        if not operand.terms:
            return [(operand.constant, Linear((), 1))]
        ((variable, coefficient),) = operand.terms
        values: Sequence[int] = self._builder.domain(variable)
        if lookup := self._lookups.get(variable):
            variable, values = lookup.index, lookup.table
        scaled = [operand.constant + coefficient * value for value in values]
        return zip(scaled, self._expand(variable), strict=True)

    def _at_most_one_a_value(self, operands: Sequence[Linear]) -> None:
        takers: dict[int, list[tuple[int, Linear]]] = {}
        for operand in operands:
            for value, indicator in self._cases(operand):
                takers.setdefault(value, []).append((1, indicator))
        if len(takers) < len(operands):
            self._builder.clause(())
            return
        least = 1 if len(takers) == len(operands) else None
        for value in sorted(takers):
            self._poll()
            self._builder.row(combined(takers[value]), least, 1)

    def _define(self, lookup: Lookup) -> list[Row]:
        """Substitute for the target, and return what the substitution does not enforce."""
        self._poll()
        target, table, indicators = lookup.target, lookup.table, self._indicators[lookup.index]
        entry = combined(zip(table, indicators, strict=True))
        if target in self._indicators or target in self._sums:
            gap = difference(alone(target), entry)
            return [Row(gap.terms, -gap.constant, -gap.constant)]
        self._sums[target] = entry
        for rare in 1, 0:
            if table.count(rare) == 1 and table.count(1 - rare) == len(table) - 1:
                literal = self._as_literal(indicators[table.index(rare)])
                if literal is not None:
                    self._literals[target] = literal if rare else ~literal
        low, high = self._problem.bounds[target]
        fits = low <= min(table) and max(table) <= high
        return [] if fits else [Row(((target, 1),), low, high)]

    def _as_literal(self, indicator: Linear) -> int | None:
        for variable, coefficient in indicator.terms:
            if self._builder.bounds[variable] == (0, 1):
                return variable if coefficient > 0 else ~variable
        return None

    def _copy_row(self, row: Row) -> None:
        self._poll()
        condition = None if row.condition is None else self._literal(row.condition)
        variable = row.terms[0][0] if len(row.terms) == 1 else None
        if variable is None or len(self._indicators.get(variable, ())) <= 2:
            self._builder.row(self._sum(Linear(row.terms)), row.low, row.high, condition)
            return
        # A row over one expanded variable only rules values out, which needs no weights.
        allowed: list[int] = []
        barred: list[int] = []
        for value, indicator in zip(
            self._builder.domain(variable), self._indicators[variable], strict=True
        ):
            total = row.terms[0][1] * value
            fits = (row.low is None or row.low <= total) and (row.high is None or total <= row.high)
            (allowed if fits else barred).append(indicator.terms[0][0])
        if condition is None:
            self._builder.row(Linear(tuple((each, 1) for each in barred)), None, 0)
        elif barred:
            self._builder.clause(allowed, condition)

    def _sum(self, linear: Linear) -> Linear:
        if not any(variable in self._sums for variable, _ in linear.terms):
            return linear
        summands = ((weight, self._sums.get(v) or alone(v)) for v, weight in linear.terms)
        return combined(summands, linear.constant)

    def _literal(self, literal: int) -> int:
        if literal >= 0:
            return self._literals.get(literal, literal)
        return ~self._literals.get(~literal, ~literal)

    def _objective(self, terms: Terms) -> Terms:
        linear = self._sum(Linear(terms))
        if not linear.constant:
            return linear.terms
        # An objective has no constant, and its values must not move.
        return (*linear.terms, (self._builder.variable(1, 1), linear.constant))

    def _retire(self) -> list[tuple[int, Linear]]:
        """Fix each replaced variable, or tie it to its sum if something still names it."""
        builder = self._builder
        literals = [literal for clause in builder.clauses for literal in clause]
        literals += [row.condition for row in builder.rows if row.condition is not None]
        named = {max(literal, ~literal) for literal in literals}
        named.update(product.target for product in builder.products)
        named.update(maximum.target for maximum in builder.maxima)
        definitions = []
        for variable, linear in self._sums.items():
            if variable in named:
                builder.row(difference(alone(variable), linear), 0, 0)
                continue
            builder.bounds[variable] = (0, 0)
            if variable < self._problem.decisions:
                definitions.append((variable, linear))
        return definitions
