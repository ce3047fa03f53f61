"""From the parts of a Pyomo or PuLP model to a `Model`, by the same step as an LP file."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from math import inf, isclose
from typing import Any, TypeVar

from paretosat.adopt.doubts import ROUNDED_WEIGHTS, doubts, over_integers
from paretosat.adopt.floats import INTEGRALITY, has_simple_ratios, restored
from paretosat.adopt.polynomials import Polynomial, constant, linear_terms, product, products, total
from paretosat.errors import ModelError, UnsupportedError
from paretosat.formats.linear.bounds import INFINITE
from paretosat.formats.linear.continuous import Sums, remove_continuous
from paretosat.formats.linear.conversion import to_model
from paretosat.formats.linear.program import InputColumn, InputObjective, InputProgram, InputRow
from paretosat.model.expressions import Expression, Real, Sum, Times
from paretosat.model.model import Model, origin, scalars, set_origin, with_parts
from paretosat.model.numbers import (
    Number,
    as_text,
    common_unit,
    exact,
    in_decimals,
    is_decimal,
    simplest,
)

_Key = TypeVar("_Key")

# Relative. Few floats that are restored by chance move further.
_LAST_DIGITS = 1e-12


@dataclass(slots=True)
class _HeldProgram(InputProgram):
    """It holds its warnings back, as only one reading of a model is used."""

    held: dict[str, None] = field(default_factory=dict)

    def warn(self, message: str) -> None:
        self.held[message] = None

    def warn_of_noise(self) -> None:
        """Left to `release`."""

    def release(self) -> None:
        InputProgram.warn_of_noise(self)
        for message in self.held:
            InputProgram.warn(self, message)


class AlgebraicModel:
    """Linear parts go into `program`. Products are kept aside, as it takes only pairs.

    Unless it `restores`, it is the plain one of the two readings in `readings.py`.
    """

    def __init__(self, title: str, *, restores: bool) -> None:
        self.program = _HeldProgram(title)
        self.restores = restores
        self.has_restored = False
        """Whether the plain reading may differ from this one."""
        self.has_long_limit = False
        """Whether a row, once whole, has a limit that a model with reals would take for none."""
        self.fixed: dict[str, Number] = {}
        """Variables that no constraint or objective mentions, as their values stand in for them."""
        self.nonlinear_rows: list[tuple[str, Polynomial, Number | None, Number | None]] = []
        self.goals: list[Polynomial] = []
        """The body of each of the program's objectives."""
        self._objective_products: list[Polynomial] = []

    @contextmanager
    def reading(self, place: str) -> Iterator[None]:
        """Name the place in any refusal."""
        try:
            yield
        except (ModelError, UnsupportedError) as error:
            raise type(error)(f"{self.program.name}, {place}: {error}") from None

    def number(self, value: Any, *, in_constraint: bool, fractions: bool = True) -> Number:
        if isinstance(value, Fraction):
            return simplest(value)
        written = exact(value)
        if not isinstance(value, float):
            return written
        plain = self.program.denoised(written, in_constraint=in_constraint)
        if self.restores and plain == written:
            return self.restore(plain, restored(value, fractions=fractions))
        return plain

    def restore(self, plain: Number, meant: Number | None) -> Number:
        """The one of the two that this reading takes."""
        if not self.restores or meant is None or meant == plain:
            return plain
        self.has_restored = True
        self.program.noise.record(plain, meant)
        return meant

    def fixed_integer(self, name: str, value: Number) -> Number:
        """The value without the noise that a solver leaves in an integer."""
        if -INTEGRALITY <= value - round(value) <= INTEGRALITY:
            return self.restore(value, round(value))
        self.program.warn(f"variable {name}: it is an integer, but is fixed at {as_text(value)}")
        return value

    def add_variable(self, name: str, low: Any, high: Any, *, integer: bool) -> None:
        least, most = (
            None if bound is None or bound == none else self.number(bound, in_constraint=True)
            for bound, none in ((low, -inf), (high, inf))
        )
        if integer and least is not None and least == most:
            least = most = self.fixed_integer(name, least)
        self.program.add_column(name, InputColumn(f"variable {name}", least, most, integer))

    def add_constraint(
        self, name: str, body: Polynomial, low: Number | None, high: Number | None
    ) -> None:
        if products(body):
            self.nonlinear_rows.append((name, body, low, high))
            return
        row = InputRow(name, f"constraint {name}", linear_terms(body), low, high)
        row.shift(body.get((), 0))
        self.program.add_row(row)
        if _outgrows_limits(row):
            self.has_long_limit = True
            self.has_restored = True

    def add_objective(self, name: str | None, body: Polynomial, *, maximize: bool) -> None:
        place = f"objective {name or f'f{len(self.program.objectives) + 1}'}"
        self.program.objectives.append(InputObjective(name, place, maximize))
        self.goals.append(body)

    def drop_chance_restorations(self, plain: "AlgebraicModel") -> None:
        """Among computed floats, a simple number may be chance, and its fraction is unwieldy."""
        program, places = self.program, []
        for row, old in zip(program.rows, plain.program.rows, strict=True):
            if row != old and not has_simple_ratios(row.terms.values()):
                terms = {name: _surely(w, old.terms.get(name)) for name, w in row.terms.items()}
                if terms != row.terms and over_integers(program, terms):
                    places.append(row.place)
                row.terms = terms
                row.low = row.low and _surely(row.low, old.low)
                row.high = row.high and _surely(row.high, old.high)
        for at, (body, before) in enumerate(zip(self.goals, plain.goals, strict=True)):
            if not has_simple_ratios([weight for names, weight in body.items() if names]):
                self.goals[at] = {names: _surely(w, before.get(names)) for names, w in body.items()}
                if body != self.goals[at] and over_integers(program, linear_terms(body)):
                    places.append(program.objectives[at].place)
        for reading in (self, plain) if places else ():
            reading.program.warn(f"{places[-1]}: {ROUNDED_WEIGHTS}")

    def warned(self, model: Model) -> Model:
        """The model, once this reading's warnings are given."""
        self.program.release()
        return model

    def model(self, *, exactly: bool = False) -> Model:
        """`exactly` also writes out the reals that equations set to sums with fractions."""
        program = self.program
        program.has_fractions = False  # Rows are made whole here, and no objective may be rounded.
        bodies = [*(row[1] for row in self.nonlinear_rows), *map(products, self.goals)]
        if squares := {(name, name): 1 for body in bodies for names in body for name in names}:
            # This row has no limits. It keeps these variables from being fixed or cut short.
            program.rows.append(InputRow(None, "products", {}, None, None, products=dict(squares)))
        self._fix_unused_reals()
        sums = self._sums([]) if exactly else {}
        for objective, body in zip(program.objectives, self.goals, strict=True):
            self._fill(objective, _written_out(body, sums))
        for doubt in doubts(program):
            program.warn(doubt)
        sums = self._sums(program.objectives)
        has_reals = not sums and not all(column.integer for column in program.columns.values())
        for row in program.rows:
            if has_reals and self.restores and _outgrows_limits(row):
                _make_decimal(row)
            elif not all(map(is_decimal, row.numbers())):
                row.make_whole()
        model = to_model(program)
        if exactly:
            sums = {name: _in_floats(*parts) for name, parts in sums.items()}
        _declare_sums(model, sums | {name: ({}, value) for name, value in self.fixed.items()})
        model = self._with_products(model)
        set_origin(model, replace(origin(model), is_adopted=True))
        return model

    def _sums(self, objectives: list[InputObjective]) -> Sums:
        """What `to_model` would write each real out as. The program stays as it is."""
        program = self.program
        rows, goals = [*map(copy, program.rows)], [*map(copy, objectives)]
        return remove_continuous(
            replace(program, columns=dict(program.columns), rows=rows, objectives=goals)
        )

    def _fill(self, objective: InputObjective, body: Polynomial) -> None:
        if not all(map(is_decimal, body.values())):
            self.program.warn(
                f"{objective.place}: a division gives it values that are not finite decimals, so "
                "they are shown to a float's precision; the order of solutions stays exact"
            )
        weights = {names: weight for names, weight in body.items() if names}
        weights, objective.constant = _in_floats(weights, body.get((), 0))
        objective.terms = linear_terms(weights)
        self._objective_products.append(products(weights))

    def _fix_unused_reals(self) -> None:
        """Give each the value nearest to 0, so that it does not make a discrete model inexact."""
        program = self.program
        used = program.nonlinear_names().union(*(row.terms for row in program.rows))
        used.update(*map(linear_terms, self.goals))
        for name, column in list(program.columns.items()):
            if not column.integer and name not in used:
                value = max(column.low or 0, 0) + min(column.high or 0, 0)
                if column.low is None or column.high is None or column.low <= column.high:
                    self.fixed[name] = value if is_decimal(value) else exact(float(value))
                    del program.columns[name]

    def _with_products(self, model: Model) -> Model:
        variables = {variable.name: variable for variable in scalars(model)}
        taken = {constraint.name for constraint in model.constraints}
        for name, body, low, high in self.nonlinear_rows:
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


def _surely(meant: Number, plain: Number | None) -> Number:
    """The restored number only if it is a decimal, and differs in more than the last digits."""
    if plain is None or (is_decimal(meant) and not isclose(meant, plain, rel_tol=_LAST_DIGITS)):
        return meant
    return plain


def _in_floats(weights: dict[_Key, Number], offset: Number) -> tuple[dict[_Key, Number], Number]:
    """In finite decimals. Rounding only the common factor keeps every tie and every order."""
    unit = common_unit(weights.values())
    if not is_decimal(unit):
        scale = Fraction(exact(float(unit))) / unit
        weights = {key: simplest(weight * scale) for key, weight in weights.items()}
    return weights, offset if is_decimal(offset) else exact(float(offset))


def _written_out(body: Polynomial, sums: Sums) -> Polynomial:
    parts = []
    for names, weight in body.items():
        if len(names) == 1 and names[0] in sums:
            terms, offset = sums[names[0]]
            inner = {(name,): factor for name, factor in terms.items()} | constant(offset)
            parts.append(product(inner, constant(weight)))
        else:
            parts.append({names: weight})
    return total(parts)


def _outgrows_limits(row: InputRow) -> bool:
    if all(map(is_decimal, row.numbers())):
        return False
    (whole := copy(row)).make_whole()
    return max(whole.high or 0, -(whole.low or 0)) >= INFINITE


def _make_decimal(row: InputRow) -> None:
    low, high, *weights = in_decimals(row.numbers())
    row.low, row.high = None if row.low is None else low, None if row.high is None else high
    row.terms = dict(zip(row.terms, weights, strict=True))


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
