"""Fixes the variables that nothing uses, where they could not be solved for as they are."""

from math import ceil, floor

from paretosat.formats.linear.bounds import INFINITE
from paretosat.formats.linear.program import Column, Objective, Program, Row
from paretosat.formats.text import counted, quoted


def fix_unused(program: Program) -> None:
    """One that is continuous or unbounded gets the value nearest to 0. No objective changes."""
    unused = {name for name, column in program.columns.items() if _is_endless(column)}
    parts: list[Row | Objective] = [*program.objectives, *program.rows]
    for part in parts:
        if not unused:
            return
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
            program.rows.append(Row(f"bounds of {name}", column.place, {name: 1}, low, high))
        column.low = column.high = value
    if names:
        program.warn(
            f"no row or objective uses {counted(len(names), 'variable')}, starting with "
            f"{quoted(names[0])}; a continuous one is left out, and an unbounded integer is fixed"
        )


def _is_endless(column: Column) -> bool:
    """Whether the variable has no end of values."""
    if column.low is None or column.high is None:
        return True
    if column.integer:
        return column.low <= -INFINITE or column.high >= INFINITE
    return column.low != column.high
