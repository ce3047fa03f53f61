"""A result as a notebook's table, a data frame and an array."""

from decimal import Decimal
from html import escape
from typing import Any

from paretosat.analysis.decisions import flattened, solution_text
from paretosat.analysis.front import why_partial
from paretosat.formats.text import counted, number_text, printable
from paretosat.result import Result

_MOST_ROWS = 20
_MOST_CHARACTERS = 300


def html(result: Result) -> str:
    header, size = result.header, len(result.points)
    numbers: dict[tuple[Any, ...], int] = {}
    for point in result.points:
        numbers.setdefault(point.objectives, len(numbers) + 1)
    if why := why_partial(result):
        status = f"partial: {why}"
    elif size:
        status = f"complete: the front has {counted(len(numbers), 'point')}"
    else:
        status = "infeasible: no solution exists"
    status += f", with {size:,} solutions" * (size > len(numbers))
    status += " (within the bounds)" * ("bounds" in header.query)
    titles = [f"{name} ({sense})" for name, sense in zip(header.names, header.senses, strict=True)]
    rows = []
    for point in result.points[:_MOST_ROWS]:
        solution = solution_text(header, point.solution)
        solution = solution[:_MOST_CHARACTERS] + "…" * (len(solution) > _MOST_CHARACTERS)
        values = map(number_text, point.objectives)
        rows.append(_row("td", [str(numbers[point.objectives]), *values], solution))
    if size > _MOST_ROWS:
        status += f"; the first {_MOST_ROWS} rows are shown, and to_pandas() gives all"
    # The classes keep a notebook from typesetting what stands between two dollar signs.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<table><thead>{_row('th', ['#', *titles], 'solution')}</thead>"
        f"<tbody>{''.join(rows)}</tbody></table><p>{escape(status)}</p></div>"
    )


def _row(tag: str, cells: list[str], last: str) -> str:
    first = "".join(f"<{tag}>{escape(printable(cell))}</{tag}>" for cell in cells)
    return f'<tr>{first}<{tag} style="text-align: left">{escape(last)}</{tag}></tr>'


def array(result: Result, dtype: Any) -> Any:
    import numpy as np

    rows = [point.objectives for point in result.points]
    dtype = _dtype([value for row in rows for value in row]) if dtype is None else dtype
    return np.array(rows, dtype).reshape(len(rows), len(result.header.names))


def frame(result: Result) -> Any:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("to_pandas() needs pandas: pip install pandas") from error

    columns: dict[str, list[Any]] = {
        name: [point.objectives[place] for point in result.points]
        for place, name in enumerate(result.header.names)
    }
    solutions = [flattened(point.solution) for point in result.points]
    for name in solutions[0] if solutions else ():
        title = name
        while title in columns:
            title = f"solution.{title}"
        columns[title] = [solution.get(name) for solution in solutions]
    table = pd.DataFrame({name: pd.Series(c, dtype=_dtype(c)) for name, c in columns.items()})
    table.attrs |= {"status": result.status, "reason": result.reason}
    return table


def _dtype(values: list[Any]) -> str | None:
    """A machine type that shows every digit of each value, else Python's own objects."""
    kinds = set(map(type, values))
    if not kinds <= {int, Decimal}:
        return None
    if Decimal not in kinds:
        fits = min(values, default=0) >= -(2**63) and max(values, default=0) < 2**63
        return "int64" if fits else "object"
    fits = all(Decimal(repr(float(Decimal(value)))) == value for value in set(values))
    return "float64" if fits else "object"
