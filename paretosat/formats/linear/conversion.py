"""The one step from a linear program to a `Model`."""

from collections.abc import Iterator, Sequence
from operator import neg

from paretosat.errors import InputError, ModelError
from paretosat.formats.linear.added import Added, add_objectives
from paretosat.formats.linear.bounds import INFINITE, BoundReasons, bound_columns
from paretosat.formats.linear.continuous import Sums, remove_continuous
from paretosat.formats.linear.discrete import (
    Variables,
    general_condition,
    set_condition,
    type_resultants,
)
from paretosat.formats.linear.program import (
    General,
    InputColumn,
    InputObjective,
    InputProgram,
    InputRow,
    OrderedSet,
)
from paretosat.formats.linear.unused import fix_unused
from paretosat.formats.sizes import check_sizes
from paretosat.formats.text import quoted
from paretosat.model.expressions import Comparison, Condition, Junction, Sum, Times, with_constant
from paretosat.model.model import Model, add_linear, scalars, set_origin
from paretosat.model.numbers import Number, is_decimal, over_one_denominator
from paretosat.model.origin import Origin


class _Expressions:
    """Rows and objectives over the model's variables."""

    def __init__(self, model: Model, variables: Variables) -> None:
        self.variables, self._scalars = variables, scalars(model)
        # Indices that are made together lie together in memory, which speeds up every row.
        self._index = {each.name: at for at, each in enumerate(self._scalars)}.__getitem__

    def sum(self, part: InputRow | InputObjective, sign: int, constant: Number) -> Sum:
        """`sign * terms + constant`."""
        variables = self.variables
        if products := part.products:
            operands = [variables[name] for name in part.terms]
            operands += [Times(variables[left], variables[right]) for left, right in products]
            factors = [sign * weight for weight in (*part.terms.values(), *products.values())]
            return Sum(tuple(operands), tuple(factors), constant)
        weights, below = over_one_denominator(part.terms.values())
        if sign < 0:
            weights = tuple(map(neg, weights))
        if isinstance(part, InputRow):
            below *= part.denominator
        indices = tuple(map(self._index, part.terms))
        return Sum.of_row(self._scalars, indices, with_constant(weights, below, constant))

    def condition(self, row: InputRow) -> Condition:
        sides: list[Condition] = []
        equal = row.low == row.high
        if row.high is not None:
            sides.append(Comparison(self.sum(row, 1, -row.high), "==" if equal else "<="))
        if row.low is not None and not equal:
            sides.append(Comparison(self.sum(row, -1, row.low), "<="))
        holds = sides[0] if len(sides) == 1 else Junction(True, tuple(sides))
        if not row.switch:
            return holds
        switch, value = self.variables[row.switch[0]], row.switch[1]
        off = (~switch if value else switch) if isinstance(switch, Condition) else switch != value
        match row.link:
            case "->":
                return off | holds
            case "<-":
                return ~off | ~holds
            case "<->":
                return (off | holds) & (~off | ~holds)
            case "or":
                return ~off | holds


def to_model(program: InputProgram, added: Added = ()) -> Model:
    """Build the model, changing `program` on the way."""
    add_objectives(program, added)
    if not program.objectives:
        raise InputError(f"{program.name}: it has no objective")
    parts = program.rows_and_objectives()
    check_sizes(
        program.name, nonzeros=sum(len(part.terms) + len(part.products or ()) for part in parts)
    )
    for part in parts:
        if not all(part.terms.values()):
            part.terms = {name: weight for name, weight in part.terms.items() if weight}
        if part.products:
            part.products = {pair: weight for pair, weight in part.products.items() if weight}
    program.warn_of_noise()
    type_resultants(program)
    for row in program.rows:
        if row.switch and row.link != "or" and not program.columns[row.switch[0]].integer:
            raise program.error(row.place, f"the indicator {quoted(row.switch[0])} is not binary")
    unused = fix_unused(program)
    sums = remove_continuous(program)
    if not all(column.integer for column in program.columns.values()):
        _tidy_reals(program, unused)
    if program.has_fractions:
        for row in program.rows:
            if not all(map(is_decimal, row.numbers())):
                row.make_whole()
    model = Model()
    variables: Variables = {}
    domains, reasons = bound_columns(program)
    for name, column in program.columns.items():
        try:
            if not column.integer:
                variables[name] = model.real(name, column.low, column.high)
            elif domains[name] == (0, 1):
                variables[name] = model.bool(name)
            else:
                variables[name] = model.integer(name, *domains[name])
        except ModelError as error:
            raise program.error(column.place, str(error)) from None
    if sums:
        _add_sums(program, sums, variables)
    expressions = _Expressions(model, variables)
    _add_constraints(model, program, expressions, reasons)
    _add_objectives(model, program, expressions)
    return model


def _tidy_reals(program: InputProgram, unused: list[str]) -> None:
    """Leave out unused reals, read a huge limit as none, and make crossed bounds a row."""
    for name in set(unused).difference(*(row.terms for row in program.rows)) if unused else ():
        if not program.columns[name].integer:
            del program.columns[name]
    reals = {name: column for name, column in program.columns.items() if not column.integer}
    limited: list[InputRow | InputColumn] = [*program.rows, *reals.values()]
    for part in limited:
        if part.low is not None and part.low <= -INFINITE:
            part.low = None
        if part.high is not None and part.high >= INFINITE:
            part.high = None
    for name, column in reals.items():
        if column.low is not None and column.high is not None and column.low > column.high:
            program.rows.append(
                InputRow(f"bounds of {name}", column.place, {name: 1}, None, column.high)
            )
            column.high = column.low


def _add_sums(program: InputProgram, sums: Sums, variables: Variables) -> None:
    """Define each continuous variable that a nonlinear part uses as its sum of integers."""
    for name in sorted(program.nonlinear_names() & sums.keys()):
        terms, constant = sums[name]
        operands = tuple([variables[other] for other in terms])
        variables[name] = Sum(operands, tuple(terms.values()), constant)


def _add_constraints(
    model: Model, program: InputProgram, expressions: _Expressions, reasons: BoundReasons
) -> None:
    parts: list[General | InputRow | OrderedSet] = [*program.generals, *program.rows, *program.sets]
    names = list(_distinct([part.name or part.place for part in parts]))
    named = {name: [names[row] for row in rows] for name, rows in reasons.items()}
    set_origin(model, Origin(bound_reasons=named))
    variables = expressions.variables
    for part, name in zip(parts, names, strict=True):
        if isinstance(part, InputRow):
            if part.low is None and part.high is None and part.link == "->":
                continue
            if part.switch or part.products:
                model.add(expressions.condition(part), name)
            else:
                add_linear(model, expressions.condition(part), name)
        elif isinstance(part, General):
            model.add(general_condition(part, variables), name)
        else:
            model.add(set_condition(program, part, variables), name)


def _add_objectives(model: Model, program: InputProgram, expressions: _Expressions) -> None:
    objectives = program.objectives
    names = _distinct([each.name or f"f{count}" for count, each in enumerate(objectives, 1)])
    for objective, name in zip(objectives, names, strict=True):
        add = model.maximize if objective.maximize != (objective.weight < 0) else model.minimize
        add(expressions.sum(objective, 1, objective.constant), name)
    if any(objective.ranked for objective in objectives):
        program.warn(
            "priorities, tolerances and the sizes of weights are ignored, as the whole front is "
            "given; a negative weight still reverses its objective"
        )


def _distinct(names: Sequence[str]) -> Iterator[str]:
    """The names, with "(2)", "(3)", ... after one that is repeated."""
    own = set(names)
    if len(own) == len(names):
        yield from names
        return
    counts: dict[str, int] = {}
    for name in names:
        count = counts.get(name, 0) + 1
        while count > 1 and f"{name} ({count})" in own:
            count += 1
        counts[name] = count
        yield name if count == 1 else f"{name} ({count})"
