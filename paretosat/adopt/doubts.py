"""Warnings of float noise that could change a discrete front, and could not be removed."""

from collections.abc import Iterator

from paretosat.adopt.floats import hides_a_ratio, just_missed
from paretosat.formats.linear.program import InputProgram, InputRow, Terms
from paretosat.model.numbers import as_text, common_unit

ROUNDED_WEIGHTS = (
    "its coefficients look like rounded quotients, and are read as they print, which can break "
    "ties; multiply it through to whole numbers, or round them"
)


def over_integers(program: InputProgram, terms: Terms) -> bool:
    return all(program.columns[name].integer for name in terms)


def rows_and_bounds(program: InputProgram) -> Iterator[InputRow]:
    yield from program.rows
    for name, column in program.columns.items():
        yield InputRow(None, column.place, {name: 1}, column.low, column.high)


def doubts(program: InputProgram) -> Iterator[str]:
    """The first doubt about a limit, and one for each objective."""
    if missed := next(_missed_limits(program), None):
        yield missed
    for goal in program.objectives:
        if over_integers(program, goal.terms) and hides_a_ratio(goal.terms.values()):
            yield f"{goal.place}: {ROUNDED_WEIGHTS}"


def _missed_limits(program: InputProgram) -> Iterator[str]:
    for row in rows_and_bounds(program):
        sides = [(sign, limit) for sign, limit in row.inequalities() if limit.denominator > 1]
        if not sides or not row.terms or not over_integers(program, row.terms):
            continue
        step = common_unit(row.terms.values())
        for sign, limit in sides:
            if (beyond := just_missed(limit, step)) is not None:
                yield (
                    f"{row.place}: its limit comes to {as_text(sign * limit)}, which just rules "
                    f"out {as_text(sign * beyond)}; if that is float noise, round the constants, "
                    "or scale them to whole numbers"
                )
