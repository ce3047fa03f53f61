"""Checks the reason that an infeasible result gives."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace

from paretosat.backends import registry
from paretosat.errors import ModelError
from paretosat.formats.text import quoted
from paretosat.model.model import Model, with_only_variables
from paretosat.model.numbers import as_decimal
from paretosat.model.opaque import Opaque
from paretosat.result import Conflict, Point
from paretosat.verification.prover import Prover
from paretosat.verification.query import Bounds, Query
from paretosat.verification.setting import Setting
from paretosat.verification.verdict import FalseClaimError


def _exact_solution(model: Model, bounds: Bounds, setting: Setting) -> Point | None:
    with closing(Prover(model, setting)) as prover:
        return prover.outside((), prover.box(bounds), "checking the conflict")


def check_conflict(
    model: Model,
    conflict: Conflict,
    query: Query,
    setting: Setting,
    any_solution: Callable[[Model, Bounds, Setting], Point | None] = _exact_solution,
) -> None:
    bounds = {}
    for index, value in query.bounds.items():
        objective = model.objectives[index]
        sign = "<=" if objective.sense == "min" else ">="
        bounds[f"{objective.name} {sign} {as_decimal(value)}"] = index
    if setting.backend in registry.NAMES and not registry.backend(str(setting.backend)).general:
        # Fewer constraints may lack the structure that this back end needs.
        setting = replace(setting, backend="auto")

    def solution(names: set[str]) -> Point | None:
        submodel, met = _submodel(model, names, setting)
        if unknown := sorted(names - met - set(bounds)):
            raise FalseClaimError(f"the conflict names {quoted(unknown[0])}, which is not asked")
        kept = {index: query.bounds[index] for name, index in bounds.items() if name in names}
        return any_solution(submodel, kept, setting)

    names = {*conflict.constraints, *conflict.bounds}
    if found := solution(names):
        raise FalseClaimError(
            "no solution exists, but all that the conflict names can be met", found
        )
    for name in sorted(names) if conflict.minimal else ():
        # Without the constraint that bounds its reals, a condition cannot be put to a solver.
        with suppress(ModelError):
            if solution(names - {name}) is None:
                needless = quoted(name)
                raise FalseClaimError(f"the conflict is not minimal: it does not need {needless}")


def _submodel(model: Model, names: set[str], setting: Setting) -> tuple[Model, set[str]]:
    """The model with only the constraints of these names, and the names that it has."""
    submodel, met = with_only_variables(model), set[str]()
    for number, constraint in enumerate(model.constraints, 1):
        setting.budget.poll()
        condition = constraint.condition
        if isinstance(condition, Opaque):
            submodel.add(
                condition.only({at for at, name in enumerate(condition.parts) if name in names})
            )
            met.update(condition.parts)
        elif (name := constraint.name or f"#{number}") in names:
            submodel.add(condition)
            met.add(name)
    for objective in model.objectives:
        add = submodel.minimize if objective.sense == "min" else submodel.maximize
        add(objective.expression, objective.name)
    return submodel, met
