"""What `pick` shows a person: the choice with its totals, and the points one step from it."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from paretosat.analysis.decisions import rows_text, solution_text, value_text
from paretosat.analysis.front import exact_values
from paretosat.analysis.neighbours import neighbours
from paretosat.analysis.selection import Selection, Summary
from paretosat.cli import printing
from paretosat.formats.reals import brief_text
from paretosat.formats.text import printable
from paretosat.model.numbers import as_decimal
from paretosat.result import Header, Point, Result
from paretosat.results.table import hanging


def table(result: Result, picked: Selection) -> str:
    if not picked:
        return ""
    header = result.header
    headings = [
        ["", *header.senses, *map(printable, header.limits.values()), ""],
        ["", *map(printable, [*header.names, *header.limits]), "solution"],
    ]

    def row(label: str, point: Point) -> list[str]:
        totals = map(point.totals.get, header.limits)
        figures = (
            "-" if each is None else brief_text(each) for each in (*point.objectives, *totals)
        )
        return [label, *figures, solution_text(header, point.solution)]

    if summary := picked.summary:
        blank = [""] * (len(header.limits) + 1)
        rows = [
            ["ideal", *map(brief_text, summary.ideal), *blank],
            ["nadir", *map(brief_text, summary.nadir), *blank],
            *(row(f"best {printable(name)}", point) for name, point in summary.best.items()),
            row("compromise", summary.compromise),
        ]
        steps = _steps(header, "compromise", summary.compromise, _near(result, summary.compromise))
        return f"{printing.columns(headings, rows)}\n{steps}{_shared(header, summary)}\n"
    if picked.coverage_error is not None:
        rows = [row(str(number), point) for number, point in enumerate(picked, 1)]
        return printing.columns(headings, rows) + "\n"
    near = _near(result, picked[0])
    rows = [row("choice", picked[0]), *(row(label, point) for label, point in near)]
    return f"{printing.columns(headings, rows)}\n{_steps(header, 'choice', picked[0], near)}"


def _near(result: Result, choice: Point) -> list[tuple[str, Point]]:
    return [(f"better {rows_text(names)}", point) for names, point in neighbours(result, choice)]


def _steps(header: Header, name: str, choice: Point, near: Sequence[tuple[str, Point]]) -> str:
    lines = [hanging("  ", f"{label}: {_step(header, choice, point)}") for label, point in near]
    return f"one step from the {name}:\n{''.join(lines)}\n" if lines else ""


def _step(header: Header, start: Point, end: Point) -> str:
    parts: dict[str, list[str]] = {"gains": [], "costs": []}
    for at, (old, new) in enumerate(zip(exact_values(start), exact_values(end), strict=True)):
        if old != new:
            change = abs(Fraction(new) - old)
            is_real = float in (type(start.objectives[at]), type(end.objectives[at]))
            amount: int | Decimal | float = float(change) if is_real else as_decimal(change)
            verb = "gains" if (new < old) == (header.senses[at] == "min") else "costs"
            parts[verb].append(f"{brief_text(amount)} in {printable(header.names[at])}")
    if "table" in header.query:
        for verb, one, other in ("adds", end, start), ("drops", start, end):
            only = [row for row, on in one.solution.items() if on and not other.solution.get(row)]
            parts[verb] = [rows_text([row]) for row in only]
    return "; ".join(f"{verb} {', '.join(texts)}" for verb, texts in parts.items() if texts)


def _shared(header: Header, summary: Summary) -> str:
    if not summary.shared:
        return "the solutions given share no decision\n"
    groups: dict[str, list[str]] = {}
    for name, value in summary.shared.items():
        if "table" in header.query:
            groups.setdefault("taken" if value else "left", []).append(name)
        else:
            groups.setdefault(value_text(value), []).append(name)
    lines = [
        f"{value}: {rows_text(names)}"
        if "table" in header.query
        else f"{rows_text(names)} = {value}"
        for value, names in groups.items()
    ]
    return "in every solution given:\n" + printing.paragraphs(lines, "  ")
