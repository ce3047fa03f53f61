"""The one step from a linear program to a `Model`."""

from collections.abc import Iterator, Sequence

from paretosat.errors import InputError, ModelError
from paretosat.formats.linear.bounds import bound_columns
from paretosat.formats.linear.continuous import remove_continuous
from paretosat.formats.linear.program import Objective, Program, Row, Terms
from paretosat.formats.sizes import check_sizes
from paretosat.formats.text import quoted
from paretosat.model.expressions import Comparison, Condition, Expression, Junction, Sum
from paretosat.model.model import Model, grounds_of
from paretosat.model.numbers import Number

_Variables = dict[str, Expression]


def to_model(program: Program) -> Model:
    """The program is used up. What cannot be solved exactly is refused by name."""
    if not program.objectives:
        raise InputError(f"{program.name}: it has no objective")
    parts: list[Row | Objective] = [*program.rows, *program.objectives]
    check_sizes(program.name, nonzeros=sum(len(part.terms) for part in parts))
    for part in parts:
        if not all(part.terms.values()):
            part.terms = {name: weight for name, weight in part.terms.items() if weight}
    for row in program.rows:
        if row.switch and not program.columns[row.switch[0]].integer:
            raise program.error(row.place, f"the indicator {quoted(row.switch[0])} is not binary")
    remove_continuous(program)
    model = Model()
    variables: _Variables = {}
    domains, grounds = bound_columns(program)
    for name, domain in domains.items():
        try:
            variables[name] = model.bool(name) if domain == (0, 1) else model.integer(name, *domain)
        except ModelError as error:
            raise program.error(program.columns[name].place, str(error)) from None
    names = list(_distinct([row.name or row.place for row in program.rows]))
    grounds_of(model).update({name: [names[row] for row in rows] for name, rows in grounds.items()})
    for row, name in zip(program.rows, names, strict=True):
        if row.low is not None or row.high is not None:
            model.add(_condition(row, variables), name)
    _add_objectives(model, program, variables)
    return model


def _add_objectives(model: Model, program: Program, variables: _Variables) -> None:
    objectives = program.objectives
    names = _distinct([each.name or f"f{count}" for count, each in enumerate(objectives, 1)])
    for objective, name in zip(objectives, names, strict=True):
        add = model.maximize if objective.maximize != (objective.weight < 0) else model.minimize
        add(_sum(objective.terms, 1, objective.constant, variables), name)
    if any(objective.ranked for objective in objectives):
        program.warn(
            "priorities, tolerances and the sizes of weights are ignored, as the whole front is "
            "given; a negative weight still reverses its objective"
        )


def _distinct(names: Sequence[str]) -> Iterator[str]:
    """The names, with "(2)", "(3)", ... after one that is repeated."""
    own = set(names)
    counts: dict[str, int] = {}
    for name in names:
        count = counts.get(name, 0) + 1
        while count > 1 and f"{name} ({count})" in own:
            count += 1
        counts[name] = count
        yield name if count == 1 else f"{name} ({count})"


def _sum(terms: Terms, sign: int, constant: Number, variables: _Variables) -> Sum:
    operands = tuple([variables[name] for name in terms])
    return Sum(operands, tuple([sign * weight for weight in terms.values()]), constant)


def _condition(row: Row, variables: _Variables) -> Condition:
    sides: list[Condition] = []
    equal = row.low == row.high
    if row.high is not None:
        sides.append(Comparison(_sum(row.terms, 1, -row.high, variables), "==" if equal else "<="))
    if row.low is not None and not equal:
        sides.append(Comparison(_sum(row.terms, -1, row.low, variables), "<="))
    holds = sides[0] if len(sides) == 1 else Junction(True, tuple(sides))
    if not row.switch:
        return holds
    switch, value = variables[row.switch[0]], row.switch[1]
    if isinstance(switch, Condition):
        return Junction(False, (~switch if value else switch, holds))
    return Junction(False, (switch != value, holds))
