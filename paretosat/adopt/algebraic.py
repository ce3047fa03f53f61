"""From the parts of a Pyomo or PuLP model to a `Model`, by the same step as an LP file."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from math import inf
from typing import Any

from paretosat.adopt.polynomials import Polynomial, linear_terms, products
from paretosat.errors import ModelError, UnsupportedError
from paretosat.formats.linear.continuous import Sums, remove_continuous
from paretosat.formats.linear.conversion import to_model
from paretosat.formats.linear.program import Column, Objective, Program, Row
from paretosat.model.adopted import AdoptedModel
from paretosat.model.expressions import Expression, Real, Sum, Times
from paretosat.model.model import Model, scalars, with_parts
from paretosat.model.numbers import Number, common_unit, exact, in_decimals, is_decimal, simplest


class AlgebraicModel:
    """Linear parts go into `program`. Products are kept aside, as it takes only pairs."""

    def __init__(self, title: str) -> None:
        self.program = Program(title)
        self.fixed: dict[str, Number] = {}
        """Variables that no constraint or objective mentions, as their values stand in for them."""
        self._nonlinear_rows: list[tuple[str, Polynomial, Number | None, Number | None]] = []
        self._objective_products: list[Polynomial] = []

    @contextmanager
    def reading(self, place: str) -> Iterator[None]:
        """Name the place in any refusal."""
        try:
            yield
        except (ModelError, UnsupportedError) as error:
            raise type(error)(f"{self.program.name}, {place}: {error}") from None
        except RecursionError:
            raise ModelError(f"{self.program.name}, {place}: it is nested too deeply") from None

    def number(self, value: Any, *, in_constraint: bool) -> Number:
        if isinstance(value, Fraction):
            return simplest(value)
        if isinstance(value, float):
            return self.program.denoised(exact(value), in_constraint=in_constraint)
        return exact(value)

    def add_variable(self, name: str, low: Any, high: Any, *, integer: bool) -> None:
        least, most = (
            None if bound is None or bound == none else self.number(bound, in_constraint=True)
            for bound, none in ((low, -inf), (high, inf))
        )
        self.program.add_column(name, Column(f"variable {name}", least, most, integer))

    def add_constraint(
        self, name: str, body: Polynomial, low: Number | None, high: Number | None
    ) -> None:
        if products(body):
            self._nonlinear_rows.append((name, body, low, high))
            return
        row = Row(name, f"constraint {name}", linear_terms(body), low, high)
        row.shift(body.get((), 0))
        if not all(map(is_decimal, row.numbers())):
            row.make_whole()
        self.program.add_row(row)

    def add_objective(self, name: str | None, body: Polynomial, *, maximize: bool) -> None:
        place = f"objective {name or f'f{len(self.program.objectives) + 1}'}"
        offset = body.get((), 0)
        if not all(map(is_decimal, body.values())):
            # Rounding only the common factor keeps every tie and every order between solutions.
            unit = common_unit(weight for names, weight in body.items() if names)
            scale = 1 if is_decimal(unit) else Fraction(exact(float(unit))) / unit
            body = {names: simplest(weight * scale) for names, weight in body.items()}
            offset = offset if is_decimal(offset) else exact(float(offset))
            self.program.warn(
                f"{place}: a division gives it values that are not finite decimals, so they are "
                "shown to a float's precision; the order of solutions stays exact"
            )
        self.program.objectives.append(Objective(name, place, maximize, linear_terms(body), offset))
        self._objective_products.append(products(body))

    def model(self) -> Model:
        program = self.program
        program.has_fractions = False  # Rows are whole by now, and no objective may be rounded.
        bodies = [*(row[1] for row in self._nonlinear_rows), *self._objective_products]
        if squares := {(name, name): 1 for body in bodies for names in body for name in names}:
            # This row has no limits. It keeps these variables from being fixed or cut short.
            program.rows.append(Row(None, "products", {}, None, None, products=dict(squares)))
        self._fix_unused_reals()
        rows, objectives = [*map(copy, program.rows)], [*map(copy, program.objectives)]
        sums = remove_continuous(
            replace(program, columns=dict(program.columns), rows=rows, objectives=objectives)
        )
        model = AdoptedModel()
        vars(model).update(vars(to_model(program)))
        _declare_sums(model, sums | {name: ({}, value) for name, value in self.fixed.items()})
        return self._with_products(model)

    def _fix_unused_reals(self) -> None:
        """Give each the value nearest to 0, so that it does not make a discrete model inexact."""
        program = self.program
        used = program.nonlinear_names().union(*(p.terms for p in program.rows_and_objectives()))
        for name, column in list(program.columns.items()):
            if not column.integer and name not in used:
                value = max(column.low or 0, 0) + min(column.high or 0, 0)
                if column.low is None or column.high is None or column.low <= column.high:
                    self.fixed[name] = value if is_decimal(value) else exact(float(value))
                    del program.columns[name]

    def _with_products(self, model: Model) -> Model:
        variables = {variable.name: variable for variable in scalars(model)}
        taken = {constraint.name for constraint in model.constraints}
        for name, body, low, high in self._nonlinear_rows:
            with self.reading(f"constraint {name}"):
                least, most, *weights = in_decimals([low or 0, high or 0, *body.values()])
                value = _expression(dict(zip(body, weights, strict=True)), variables)
                sides = [] if low is None else [value >= least]
                sides += [] if high is None else [value <= most]
                if sides:
                    model.add(reduce(lambda a, b: a & b, sides), None if name in taken else name)
        objectives = []
        for objective, body in zip(model.objectives, self._objective_products, strict=True):
            with self.reading(f"objective {objective.name}"):
                value = objective.expression
                value = value + _expression(body, variables) if body else value
                objectives.append(replace(objective, expression=value))
        return with_parts(model, model.variables, scalars(model), model.constraints, objectives)


def _declare_sums(model: Model, sums: Sums) -> None:
    """Declare each variable that was written out as a sum, so that a solution has its value."""
    variables = {variable.name: variable for variable in scalars(model)}
    domains = {each.name: (each.low, each.high) for each in model.variables}
    for name, (terms, offset) in sums.items():
        numbers = [offset, *terms.values()]
        if all(map(is_decimal, numbers)):
            ends = [sorted(weight * end for end in domains[term]) for term, weight in terms.items()]
            low, high = (offset + sum(pair[side] for pair in ends) for side in (0, 1))
            variable = model.integer(name, low, high, step=common_unit(numbers) or 1)
        else:
            variable = model.real(name)
        if terms or isinstance(variable, Real):
            own, start, *weights = in_decimals([-1, *numbers])
            operands = (variable, *(variables[term] for term in terms))
            model.add(Sum(operands, (own, *weights), start) == 0)


def _expression(body: Polynomial, variables: Mapping[str, Expression]) -> Expression:
    operands: list[Expression] = []
    for names in filter(None, body):
        factors = [variables[name] for name in names]
        if len(names) > 1 and (reals := [n for n in names if isinstance(variables[n], Real)]):
            raise UnsupportedError(
                f"the continuous variable {reals[0]} is in a product or a power: "
                "make it an integer, or write the model linearly"
            )
        operands.append(reduce(Times, factors))
    weights = tuple([weight for names, weight in body.items() if names])
    return Sum(tuple(operands), weights, body.get((), 0))
