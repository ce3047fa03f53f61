"""A variable, or the left-hand side of a row, as an objective after the file's own."""

from collections.abc import Sequence
from difflib import get_close_matches

from paretosat.errors import InputError
from paretosat.formats.linear.program import InputObjective, InputProgram
from paretosat.formats.text import quoted
from paretosat.model.numbers import is_decimal

Added = Sequence[tuple[str, str]]
"""Each is "minimize" or "maximize", and a name."""


def add_objectives(program: InputProgram, added: Added) -> None:
    more = [_objective(program, sense, name) for sense, name in added]
    for own in program.objectives if more else ():
        if _is_constant(program, own):
            program.warn(
                f"{own.place}: the file's own objective is empty or constant, but still counts as "
                "one; it changes no trade-off, and without it the results have one column less"
            )
    program.objectives += more


def _is_constant(program: InputProgram, objective: InputObjective) -> bool:
    """PuLP and Pyomo write a constant objective with a variable that its bounds fix."""
    columns = (program.columns[name] for name, weight in objective.terms.items() if weight)
    is_fixed = all(column.low is not None and column.low == column.high for column in columns)
    return is_fixed and not any((objective.products or {}).values())


def _objective(program: InputProgram, sense: str, name: str) -> InputObjective:
    def refusal(cause: str) -> InputError:
        return InputError(f"{program.name}: --{sense} {quoted(name)}: {cause}")

    if any(objective.name == name for objective in program.objectives):
        raise refusal("the file already has an objective of this name")
    rows = [row for row in program.rows if row.name == name]
    # Pyomo writes the row `waste` as `c_u_waste_`.
    if not rows and name not in program.columns:
        rows = [row for row in program.rows if row.name in [f"c_{k}_{name}_" for k in "elu"]]
    column = program.columns.get(name)
    if len(rows) + bool(column) > 1:
        raise refusal(f"{'a variable and a row' if column else 'two rows'} have this name")
    if column:
        return InputObjective(name, column.place, sense == "maximize", {name: 1})
    if not rows:
        names = [*program.columns, *(row.name for row in program.rows if row.name)]
        near = get_close_matches(name, names, 1)
        hint = f"; did you mean {quoted(near[0])}?" if near else ""
        raise refusal(f"no variable or row has this name{hint}")
    (row,) = rows
    row.unscale()
    products = dict(row.products or {})
    if not all(map(is_decimal, [row.constant, *row.terms.values(), *products.values()])):
        raise refusal("the row has a fraction such as a third; multiply it through, or round it")
    return InputObjective(
        name, row.place, sense == "maximize", dict(row.terms), row.constant, products=products
    )
