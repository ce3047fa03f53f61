"""`from_cpsat`: an OR-Tools model, with as many objectives as its user likes."""

import numbers
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from paretosat.adopt.cpsat_constraint import CpSatConstraint
from paretosat.adopt.cpsat_rules import read_rule
from paretosat.adopt.objectives import goals_of, reversed_sense
from paretosat.errors import LOG, ModelError
from paretosat.model.expressions import Expression, Sum, Variable
from paretosat.model.model import Model, set_origin
from paretosat.model.noise import NoiseFilter
from paretosat.model.numbers import Number, exact
from paretosat.model.origin import Origin

_DIGITS_OF_A_FLOAT = 15  # Any decimal this long comes back unchanged from a double.


def from_cpsat(cp_model: Any, minimize: Any = (), maximize: Any = ()) -> Model:
    """The `CpModel` as it stands now, which is left unchanged. It is solved on `cpsat`.

    `minimize` and `maximize` are lists of its linear expressions, or dicts of them by name.
    The minimised objectives come first.
    """
    from ortools.sat.python.cp_model import CpModel

    if not isinstance(cp_model, CpModel):
        raise ModelError(f"from_cpsat takes a CpModel, not {type(cp_model).__name__}")
    proto = _copy_constraints(cp_model.proto)
    model = Model()
    set_origin(model, Origin(is_adopted=True))
    domains = [tuple(variable.domain) for variable in proto.variables]
    names = _distinct([variable.name for variable in proto.variables], [""] * len(domains))
    variables = [
        model.bool(name) if domain == (0, 1) else model.integer(name, domain[0], domain[-1])
        for name, domain in zip(names, domains, strict=True)
    ]
    rules = [read_rule(constraint, place) for place, constraint in enumerate(proto.constraints)]
    parts = _distinct([each.name for each in proto.constraints], [rule.kind for rule in rules])
    gapped = {place: domain for place, domain in enumerate(domains) if len(domain) > 2}
    model.add(CpSatConstraint(str(proto), gapped, rules, parts))
    noise, senses = NoiseFilter(), {}
    own, is_own_maximized = _own_objective(cp_model.proto)
    for where, name, objective, is_maximized in goals_of(minimize, maximize):
        goal = _expression(objective, where, cp_model.proto, variables, noise)
        (model.maximize if is_maximized else model.minimize)(goal, name)
        if own and own == _weights(goal):
            senses[is_maximized] = where
    if not model.objectives:
        raise ModelError("from_cpsat needs objectives: write minimize=[...] or maximize=[...]")
    noise.warn("the objectives of the CP-SAT model")
    if list(senses) == [against := not is_own_maximized]:
        warning = reversed_sense(senses[against], maximize=against)
        LOG.warning("the CP-SAT model: %s", warning)
    if own is not None:
        LOG.warning("the CP-SAT model's own objective is ignored: only minimize and maximize count")
    return model


def _own_objective(proto: Any) -> tuple[dict[int, float] | None, bool]:
    """Its weights by index, as the user wrote them, and whether it is maximised."""
    if proto.has_floating_point_objective():
        own = proto.floating_point_objective
        return dict(zip(own.vars, own.coeffs, strict=True)), bool(own.maximize)
    if not proto.has_objective():  # Reading an absent one would create it.
        return None, False
    own, sign = proto.objective, -1 if proto.objective.scaling_factor < 0 else 1
    return {at: float(sign * w) for at, w in zip(own.vars, own.coeffs, strict=True)}, sign < 0


def _weights(goal: Sum) -> dict[int, float]:
    operands, weights, _ = goal.flattened()
    pairs = zip(operands, weights, strict=True)
    return {each.index: float(weight) for each, weight in pairs if isinstance(each, Variable)}


def _copy_constraints(original: Any) -> Any:
    """A copy with no objective and no advice for the search. Assumptions become constraints."""
    from ortools.sat.python import cp_model_helper

    proto: Any = cp_model_helper.CpModelProto()
    for variable in original.variables:
        proto.variables.add().copy_from(variable)
    for constraint in original.constraints:
        proto.constraints.add().copy_from(constraint)
    for literal in original.assumptions:
        assumed = proto.constraints.add()
        assumed.bool_and.literals.append(literal)
        if 0 <= (index := max(literal, ~literal)) < len(proto.variables):
            name = proto.variables[index].name or f"#{index}"
            assumed.name = f"assumption {'not ' * (literal < 0)}{name}"
    if cause := cp_model_helper.CpSatHelper.validate_model(proto):
        raise ModelError(f"CP-SAT does not accept the model: {' '.join(cause.split()):.300}")
    return proto


def _distinct(names: Sequence[str], defaults: Sequence[str]) -> list[str]:
    """Make the names distinct, by adding `#` and the index to a missing or repeated one."""
    counts, distinct = Counter(names), []
    for index, (name, default) in enumerate(zip(names, defaults, strict=True)):
        if counts[name] > 1 or not name.strip():
            name = f"{name.strip() or default}#{index}"
            while name in counts:
                name += "'"
        distinct.append(name)
    return distinct


def _expression(
    value: Any, where: str, proto: Any, variables: Sequence[Expression], noise: NoiseFilter
) -> Sum:
    from ortools.sat.python.cp_model_helper import FlatFloatExpr, FlatIntExpr, LinearExpr

    if isinstance(value, numbers.Number):
        return Sum((), (), noise(exact(value)) if isinstance(value, float) else exact(value))
    if not isinstance(value, LinearExpr):
        raise ModelError(
            f"{where} is {value!r:.60}: write a linear expression of the model's variables"
        )
    flat: Any = FlatIntExpr(value) if value.is_integer() else FlatFloatExpr(value)
    for variable in flat.vars:
        if not _belongs(variable, proto):
            raise ModelError(f"{where}: {variable} is a variable of another model")
    operands = tuple([variables[variable.index] for variable in flat.vars])
    weights = tuple([_number(weight, where, noise) for weight in flat.coeffs])
    return Sum(operands, weights, _number(flat.offset, where, noise))


def _number(value: Any, where: str, noise: NoiseFilter) -> Number:
    written = exact(value)
    if not isinstance(value, float):
        return written
    meant = noise(written)
    # Refuse a number such as 0.1 + 0.2 - 0.3, whose rounding error would decide the front.
    digits = Decimal(float.__repr__(value)).normalize().as_tuple().digits
    if meant == written and len(digits) > _DIGITS_OF_A_FLOAT:
        raise ModelError(
            f"{where}: the number {value!r} was rounded, as OR-Tools works decimals out in "
            "floats: scale the objective to integers, or give each variable one short decimal"
        )
    return meant


def _belongs(variable: Any, proto: Any) -> bool:
    """Whether the variable is of this model. A clone shares variables by name and domain."""
    if variable.model_proto is proto:
        return True
    own = proto.variables[variable.index] if variable.index < len(proto.variables) else None
    return bool(variable.name) and str(own) == str(variable.proto)
