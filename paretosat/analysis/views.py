"""A result as a notebook's table, a data frame and an array."""

from decimal import Decimal
from html import escape
from typing import Any

from paretosat.analysis.decisions import flattened, solution_text
from paretosat.analysis.front import points_and_ends, size_text, warn_of_candidates, why_partial
from paretosat.formats.reals import brief_text
from paretosat.formats.text import counted, printable
from paretosat.result import Result
from paretosat.results.csv_writer import proven_column, segment_columns
from paretosat.results.quality import candidate_notes
from paretosat.results.writer import best_first, tolerance_note

# A notebook's view of a result should fit on a screen.
_MOST_ROWS = 20
_MOST_CHARACTERS = 300


def html(result: Result) -> str:
    header = result.header
    points = points_and_ends(result) + best_first(header, result.candidates)
    size = len(points)
    numbers: dict[tuple[Any, ...], int] = {}
    for point in result.points:
        numbers.setdefault(point.objectives, len(numbers) + 1)
    if why := why_partial(result):
        status = f"partial: {why}"
    elif size:
        status = f"complete: the front has {size_text(result)}"
    else:
        status = "infeasible: no solution exists"
    status += f", with {len(result.points):,} solutions" * (len(result.points) > len(numbers))
    status += " (within the bounds)" * ("bounds" in header.query)
    if header.tolerance is not None:
        status += f", {tolerance_note(header.tolerance)}"
    labels = [str(numbers[point.objectives]) for point in result.points]
    for number, segment in enumerate(result.segments, len(numbers) + 1):
        for word, is_open in zip(("from", "to"), segment.open, strict=True):
            labels.append(f"{number} {word}" + " (open)" * is_open)
    if result.candidates:
        labels += ["?"] * len(result.candidates)
        unproven = f"? marks {counted(len(result.candidates), 'unproven candidate')}"
        status = "; ".join([status, unproven, *candidate_notes(header, result)])
    titles = [f"{name} ({sense})" for name, sense in zip(header.names, header.senses, strict=True)]
    rows = []
    for label, point in zip(labels, points[:_MOST_ROWS], strict=False):
        solution = solution_text(header, point.solution)
        solution = solution[:_MOST_CHARACTERS] + "…" * (len(solution) > _MOST_CHARACTERS)
        values = map(brief_text, point.objectives)
        rows.append(_row("td", [label, *values], solution))
    if size > _MOST_ROWS:
        call = f"to_pandas({'candidates=True' * bool(result.candidates)})"
        status += f"; the first {_MOST_ROWS} rows are shown, and {call} gives all"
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

    rows = [point.objectives for point in points_and_ends(result)]
    dtype = _dtype([value for row in rows for value in row]) if dtype is None else dtype
    return np.array(rows, dtype).reshape(len(rows), len(result.header.names))


def frame(result: Result, candidates: bool) -> Any:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("to_pandas() needs pandas: pip install pandas") from error

    if not candidates:
        warn_of_candidates(result)
    unproven = best_first(result.header, result.candidates) if candidates else []
    points = points_and_ends(result) + unproven
    columns: dict[str, list[Any]] = {
        name: [point.objectives[place] for point in points]
        for place, name in enumerate(result.header.names)
    }
    solutions = [flattened(point.solution) for point in points]
    for name in solutions[0] if solutions else ():
        title = name
        while title in columns:
            title = f"solution.{title}"
        columns[title] = [solution.get(name) for solution in solutions]
    table = pd.DataFrame({name: pd.Series(c, dtype=_dtype(c)) for name, c in columns.items()})
    if result.segments:
        numbers, is_open = segment_columns(list(columns))
        alone = len(result.points)
        both_ends = [number // 2 + 1 for number in range(2 * len(result.segments))]
        table[numbers] = pd.array([None] * alone + both_ends + [None] * len(unproven), "Int64")
        open_ends = [end for each in result.segments for end in each.open]
        table[is_open] = [False] * alone + open_ends + [False] * len(unproven)
    if candidates:
        proven = pd.Series(range(len(points))) < len(points) - len(unproven)
        table = pd.concat([table, proven.rename(proven_column(columns))], axis=1)
    if result.candidates:
        table.attrs |= {"candidates": len(result.candidates), "candidate_gap": result.candidate_gap}
    if result.tolerance is not None:
        table.attrs["tolerance"] = result.tolerance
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
