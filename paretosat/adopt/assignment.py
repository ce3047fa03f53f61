"""`assign`: a solution, put back into the model that it came from."""

from typing import Any

from paretosat.adopt.pulp import is_pulp, pulp_variables
from paretosat.adopt.pyomo import is_pyomo, pyomo_booleans, pyomo_variables
from paretosat.errors import InputError, ModelError
from paretosat.result import Point


def assign(model: Any, point: Point) -> None:
    """Put the point's solution into the Pyomo or PuLP model's own variables.

    A Boolean variable follows its binary one, and a fixed Pyomo variable keeps its value. If the
    point is of another model, nothing changes.
    """
    if not isinstance(point, Point):
        raise InputError(
            f"assign takes a Point, not {type(point).__name__}: write one of result.points, "
            "or segment.at(share)"
        )
    if not (is_pyomo(model) or is_pulp(model)):
        raise ModelError(f"assign takes a Pyomo or PuLP model, not {type(model).__name__}")
    if not point.solution:
        raise InputError("the point has no solution to assign")
    variables = pyomo_variables(model) if is_pyomo(model) else pulp_variables(model)
    named = {variable.name: variable for variable in variables}
    values = []
    for name, value in point.solution.items():
        if name not in named:
            raise InputError(f"the point has a value for {name}, which is no variable of the model")
        values.append((named[name], value if isinstance(value, int) else float(value)))
    for variable, value in values:
        if is_pulp(model):
            variable.varValue = value
        elif not variable.fixed:
            variable.set_value(value, skip_validation=True)
    for boolean, binary in pyomo_booleans(model) if is_pyomo(model) else ():
        if not boolean.fixed and binary is not None and binary.name in point.solution:
            boolean.set_value(bool(round(binary.value)))
