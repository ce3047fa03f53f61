"""`from_pulp`: a problem of PuLP 3 or PuLP 4."""

from collections.abc import Iterator
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from paretosat.adopt.algebraic import AlgebraicModel
from paretosat.adopt.floats import exact_difference
from paretosat.adopt.objectives import Goal, goals_of, reversed_sense
from paretosat.adopt.polynomials import Polynomial, constant, total
from paretosat.adopt.readings import adopt
from paretosat.errors import ModelError, UnsupportedError
from paretosat.formats.linear.program import OrderedSet
from paretosat.model.model import Model
from paretosat.model.numbers import Number

_DUMMY = "__dummy"  # PuLP puts it in an objective that is only a constant.
_MAXIMIZE = -1  # PuLP's `LpMaximize`, without importing it.

# A PuLP 3 problem does not know of a variable that only the given objectives use.
_OBJECTIVE_VARIABLES: WeakKeyDictionary[Any, dict[int, Any]] = WeakKeyDictionary()


def from_pulp(problem: Any, minimize: Any = (), maximize: Any = ()) -> Model:
    """The `LpProblem` as it stands now, which is left unchanged.

    `minimize` and `maximize` are lists of its expressions, or dicts of them by name; the minimised
    come first. Without them, the problem's own objective is the only one.
    """
    if not is_pulp(problem):
        raise ModelError(f"from_pulp takes a PuLP LpProblem, not {type(problem).__name__}")
    # A lone expression would pass for a dict or a list.
    goals = goals_of(*([one] if hasattr(one, "constant") else one for one in (minimize, maximize)))
    if not goals:
        if problem.objective is None:
            raise ModelError("from_pulp needs objectives: write minimize=[...] or maximize=[...]")
        goals = [("its objective", None, problem.objective, problem.sense == _MAXIMIZE)]
    used = [variable for _, _, expression, _ in goals for variable, _ in _terms(expression)]
    model = adopt("the PuLP problem", partial(_read, problem, goals, used))
    if not _is_version_4(problem):
        _OBJECTIVE_VARIABLES.setdefault(problem, {}).update({id(each): each for each in used})
    return model


def _read(problem: Any, goals: list[Goal], used: list[Any], parts: AlgebraicModel) -> None:
    for place, name, expression, is_maximized in goals:
        with parts.reading(place):
            if getattr(expression, "sense", None) is not None:
                raise ModelError("it is a constraint: write an expression")
            body = _polynomial(expression, parts, in_constraint=False)
            parts.add_objective(name, body, maximize=is_maximized)
    if own := _spelling(problem.objective):
        senses = {goal[3]: goal[0] for goal in goals if _spelling(goal[2]) == own}
        if not senses:
            parts.program.warn("its own objective is ignored: only minimize and maximize count")
        elif (declared := problem.sense == _MAXIMIZE) not in senses:
            parts.program.warn(reversed_sense(senses[not declared], maximize=not declared))
    _read_variables(problem, used, parts)
    for count, row in enumerate(_constraints(problem), 1):
        name = row.name or f"_C{count}"
        with parts.reading(f"constraint {name}"):
            low, high = (0 if row.sense >= 0 else None), (0 if row.sense <= 0 else None)
            parts.add_constraint(name, _polynomial(row, parts, in_constraint=True), low, high)
    for size, key, members in _ordered_sets(problem):
        ordered = OrderedSet(f"sos{size} {key}", f"sos{size} {key}", size)
        with parts.reading(ordered.place):
            for variable, weight in members.items():
                ordered.weights[variable.name] = parts.number(weight, in_constraint=True)
        parts.program.sets.append(ordered)


def is_pulp(problem: Any) -> bool:
    return hasattr(problem, "writeLP") and hasattr(problem, "variablesDict")


def pulp_variables(problem: Any) -> list[Any]:
    """Those of the problem, and of the objectives that it was adopted with. Some may repeat."""
    return [*_own_variables(problem), *_OBJECTIVE_VARIABLES.get(problem, {}).values()]


def _is_version_4(problem: Any) -> bool:
    return not hasattr(problem, "sos1")


def _own_variables(problem: Any) -> list[Any]:
    if _is_version_4(problem):
        return [each for each in problem.variables() if each.name != _DUMMY]
    # In PuLP 3, `problem.variables()` adds to the problem's own list, and sorts it.
    found = [each for each in problem._variables if each.name != _DUMMY]
    for part in problem.objective, *_constraints(problem):
        found += [variable for variable, _ in _terms(part)]
    return found + [variable for *_, members in _ordered_sets(problem) for variable in members]


def _read_variables(problem: Any, used: list[Any], parts: AlgebraicModel) -> None:
    # PuLP 4 makes a new object each time that it hands out a variable.
    identity = _description if _is_version_4(problem) else id
    named: dict[str, Any] = {}
    own = _own_variables(problem)
    for place, variable in enumerate([*own, *used]):
        name = variable.name
        if _is_version_4(problem) and place >= len(own) and name not in named:
            raise ModelError(f"the PuLP problem: {name} is a variable of another problem")
        if identity(named.setdefault(name, variable)) != identity(variable):
            raise ModelError(f"the PuLP problem: two variables are named {name}: rename one")
    for name in sorted(named):
        variable = named[name]
        with parts.reading(f"variable {name}"):
            if variable.cat not in ("Continuous", "Integer"):
                raise UnsupportedError(
                    f"its category is {variable.cat!r}: create it as Continuous, Integer or Binary"
                )
            integer = variable.cat == "Integer"
            parts.add_variable(name, variable.lowBound, variable.upBound, integer=integer)


def _description(variable: Any) -> object:
    return variable.id, variable.lowBound, variable.upBound, variable.cat


def _constraints(problem: Any) -> list[Any]:
    rows = problem.constraints
    return list(rows() if callable(rows) else rows.values())


def _ordered_sets(problem: Any) -> Iterator[tuple[int, Any, dict[Any, Any]]]:
    if not _is_version_4(problem):
        for size, sets in (1, problem.sos1), (2, problem.sos2):
            yield from ((size, key, members) for key, members in sets.items())
    elif problem.has_sos():
        variables = {variable.id: variable for variable in problem.variables()}
        for count, (size, key, pairs) in enumerate(problem._model.sos_export(), 1):
            yield size, key or count, {variables[index]: weight for index, weight in pairs}


def _terms(expression: Any) -> list[tuple[Any, Any]]:
    if hasattr(expression, "cat"):
        return [(expression, 1)]
    terms = expression.items() if hasattr(expression, "constant") else ()
    return [(variable, weight) for variable, weight in terms if variable.name != _DUMMY]


def _spelling(expression: Any) -> dict[str, Any]:
    return {variable.name: weight for variable, weight in _terms(expression)}


def _polynomial(expression: Any, parts: AlgebraicModel, *, in_constraint: bool) -> Polynomial:
    offset = 0 if hasattr(expression, "cat") else getattr(expression, "constant", expression)
    terms: list[Polynomial] = [
        {(variable.name,): parts.number(weight, in_constraint=in_constraint)}
        for variable, weight in _terms(expression)
        if weight != 0
    ]
    number = parts.number(offset, in_constraint=in_constraint)
    if in_constraint:
        number = parts.restore(number, _moved_constant(expression))
    return total([*terms, constant(number)])


def _moved_constant(row: Any) -> Number | None:
    """The row's constant, from what stood on each side. PuLP 3 keeps that of the left side."""
    left = getattr(getattr(row, "expr", None), "constant", 0)
    if not isinstance(row.constant, float) or left in (0, row.constant):
        return None
    return exact_difference(float(left), row.constant)
