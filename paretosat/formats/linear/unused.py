"""Fixes unused variables that are continuous or unbounded, which could not be solved for."""

from math import ceil, floor

from paretosat.formats.linear.bounds import INFINITE
from paretosat.formats.linear.program import InputColumn, InputProgram, InputRow
from paretosat.formats.text import counted, quoted


def fix_unused(program: InputProgram) -> list[str]:
    """Give each the allowed value nearest to 0. No objective value changes. Returns their names."""
    unused = {
        name for name, column in program.columns.items() if _has_infinitely_many_values(column)
    }
    for part in program.rows_and_objectives():
        if not unused:
            return []
        unused.difference_update(part.terms)
    unused -= program.nonlinear_names()
    names = [name for name in program.columns if name in unused]
    for name in names:
        column = program.columns[name]
        low, high = column.low, column.high
        value = low if low is not None and low > 0 else min(high or 0, 0)
        if column.integer:
            value = ceil(value) if value > 0 else floor(value)
        if low is not None and high is not None and low > high:
            program.rows.append(InputRow(f"bounds of {name}", column.place, {name: 1}, low, high))
        column.low = column.high = value
    if names:
        program.warn(
            f"no row or objective uses {counted(len(names), 'variable')}, starting with "
            f"{quoted(names[0])}; a continuous one is left out, and an unbounded integer is fixed"
        )
    return names


def _has_infinitely_many_values(column: InputColumn) -> bool:
    if column.low is None or column.high is None:
        return True
    if column.integer:
        return column.low <= -INFINITE or column.high >= INFINITE
    return column.low != column.high
