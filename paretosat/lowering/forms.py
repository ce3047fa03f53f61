"""The value of an expression during lowering, and how it becomes a sum of integer variables."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from paretosat.lowering.builder import SMALL_DOMAIN, Builder
from paretosat.lowering.problem import Linear, Lookup
from paretosat.model.numbers import Number, common_unit


@dataclass(frozen=True, slots=True)
class Form:
    """A constant, plus weighted variables, plus tables that each cover one variable's domain.

    A table costs no variable until a constraint needs it, so functions of one variable compose.
    """

    constant: Number = 0
    terms: dict[int, Number] = field(default_factory=dict)
    tables: dict[int, Sequence[Number]] = field(default_factory=dict)

    @property
    def is_constant(self) -> bool:
        return not self.terms and not self.tables


def weighted(summands: Iterable[tuple[Number, Form]], constant: Number = 0) -> Form:
    terms: dict[int, Number] = {}
    tables: dict[int, Sequence[Number]] = {}
    for weight, form in summands:
        if form.constant:
            constant += weight * form.constant
        for variable, coefficient in form.terms.items():
            term = weight if coefficient == 1 else weight * coefficient
            terms[variable] = terms[variable] + term if variable in terms else term
        for variable, table in form.tables.items():
            earlier = tables.get(variable) or [0] * len(table)
            tables[variable] = [a + weight * b for a, b in zip(earlier, table, strict=True)]
    return Form(constant, {variable: term for variable, term in terms.items() if term}, tables)


def negation(truth: Form) -> Form:
    return weighted([(-1, truth)], 1)


def of_linear(linear: Linear) -> Form:
    return Form(linear.constant, dict(linear.terms))


def of_literal(literal: int) -> Form:
    return Form(0, {literal: 1}) if literal >= 0 else Form(1, {~literal: -1})


class Tabulator:
    """Works out functions of one variable value by value, and writes each distinct table once."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._targets: dict[tuple[int, tuple[int, ...]], int] = {}

    def pointwise(
        self, function: Callable[..., Number], forms: Sequence[Form], limit: int = SMALL_DOMAIN
    ) -> Form | None:
        """The function of the forms, if they depend on one variable of at most `limit` values."""
        variables: set[int] = set()
        for form in forms:
            variables.update(form.terms, form.tables)
            if len(variables) > 1:
                return None
        if not variables:
            return Form(function(*[form.constant for form in forms]))
        variable = variables.pop()
        if self._builder.size(variable) > limit:
            return None
        table = list(map(function, *[self._values(form, variable) for form in forms]))
        return Form(table[0]) if len(set(table)) == 1 else Form(tables={variable: table})

    def _values(self, form: Form, variable: int) -> list[Number]:
        slope = form.terms.get(variable, 0)
        values = [form.constant + slope * value for value in self._builder.domain(variable)]
        if variable in form.tables:
            return [a + b for a, b in zip(values, form.tables[variable], strict=True)]
        return values

    def literal(self, truth: Form) -> int:
        """The literal of a condition's form, which is 0 or 1 and depends on just one variable."""
        (variable,) = {*truth.terms, *truth.tables}
        values = self._values(truth, variable)
        if self._builder.bounds[variable] == (0, 1):
            return variable if values[1] else ~variable
        target, unit, _ = self._target(variable, values)
        return target if unit > 0 else ~target

    def without_tables(self, form: Form) -> Form:
        if not form.tables:
            return form
        summands: list[tuple[Number, Form]] = [(1, Form(form.constant, form.terms))]
        for variable, table in form.tables.items():
            slope = table[1] - table[0] if len(table) > 1 else 0
            if all(b - a == slope for a, b in pairwise(table)):
                low, _ = self._builder.bounds[variable]
                summands.append((1, Form(table[0] - slope * low, {variable: slope})))
            else:
                target, unit, offset = self._target(variable, table)
                summands.append((1, Form(offset, {target: unit})))
        return weighted(summands)

    def _target(self, variable: int, values: Sequence[Number]) -> tuple[int, Number, Number]:
        """A Lookup's target, a unit and an offset: the values are `offset + unit * target`."""
        offset = min(values)
        unit = common_unit(value - offset for value in values)
        table = tuple([(value - offset) // unit for value in values])
        # A 0/1 table and its opposite share one target: the one with fewer ones.
        if max(table) == 1 and (2 * sum(table), table[0]) > (len(table), 0):
            table, offset, unit = tuple([1 - entry for entry in table]), offset + unit, -unit
        if (variable, table) not in self._targets:
            target = self._targets[variable, table] = self._builder.variable(0, max(table))
            self._builder.lookups.append(Lookup(target, variable, table))
        return self._targets[variable, table], unit, offset

    def integral(self, *forms: Form) -> tuple[Number, list[Linear]]:
        """A unit above zero, and each form as a whole number of that unit."""
        plain = [self.without_tables(form) for form in forms]
        unit = common_unit(n for form in plain for n in (form.constant, *form.terms.values())) or 1
        return unit, [
            Linear(
                tuple(sorted([(variable, term // unit) for variable, term in form.terms.items()])),
                form.constant // unit,
            )
            for form in plain
        ]
