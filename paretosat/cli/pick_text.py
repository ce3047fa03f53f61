"""What `pick` writes. Its table has the choice with its totals, and the points next to it."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from paretosat.analysis.decisions import flattened, rows_text, solution_text, value_text
from paretosat.analysis.front import exact_values, size_text, why_partial
from paretosat.analysis.neighbours import neighbours
from paretosat.analysis.selection import Selection, Summary
from paretosat.cli import printing
from paretosat.formats.exact_json import dumps
from paretosat.formats.reals import brief_text
from paretosat.formats.text import counted, printable
from paretosat.model.numbers import as_decimal
from paretosat.result import Header, Point, Result
from paretosat.results.csv_writer import csv_line
from paretosat.results.table import hanging
from paretosat.results.writer import explanation, tolerance_note


def _table(result: Result, picked: Selection) -> str:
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
    is_table = "table" in header.query
    for name, value in summary.shared.items():
        shown = ("taken" if value else "left") if is_table else value_text(value)
        groups.setdefault(shown, []).append(name)
    lines = [
        f"{value}: {rows_text(names)}" if is_table else f"{rows_text(names)} = {value}"
        for value, names in groups.items()
    ]
    return "in every solution given:\n" + printing.paragraphs(lines, "  ")


def notes_on(result: Result, picked: Selection) -> list[str]:
    distinct = len({point.objectives for point in result.points})
    where = " within the bounds" * ("bounds" in result.header.query)
    notes = []
    if (error := picked.coverage_error) is not None:
        among = "" if result.segments else f"{len(picked):,} of "
        notes.append(
            f"coverage error: {printing.percent(error, up=True)} of an objective's range,"
            f" with {among}{counted(len(picked) if result.segments else distinct, 'point')}"
        )
    if len(result.points) > distinct:
        notes.append("each point is shown with the first of its solutions")
    if why := why_partial(result):
        notes.append(f"partial: {why}")
        if result and result.status == "stopped" and result.gap is not None:
            notes.append(
                "gap: no missing point beats the proven ones by more than"
                f" {printing.percent(result.gap, up=True)} of their range in each objective"
                if result.gap < 1
                else "gap: nothing is proven about how much better a missing point may be"
            )
    elif not result:
        notes.append(f"infeasible: no solution exists{where}, so there is nothing to pick")
        if result.conflict:
            notes += explanation(result.conflict, most_names=None)
    else:
        notes.append(f"picked from the complete front{where}, of {size_text(result)}")
    if result.tolerance is not None:
        notes.append(f"computed {tolerance_note(result.tolerance)}")
    return notes


def _csv(result: Result, picked: Selection) -> str:
    solutions = [flattened(point.solution) for point in picked]
    names = list(dict.fromkeys(name for solution in solutions for name in solution))
    text = csv_line([*result.header.names, *names])
    for point, solution in zip(picked, solutions, strict=True):
        values = (solution.get(name, "") for name in names)
        cells = (value_text(v) if v is None or isinstance(v, dict) else v for v in values)
        text += csv_line([*point.objectives, *cells])
    return text


def _jsonl(result: Result, picked: Selection) -> str:
    records, summary = [], picked.summary
    for point in picked:
        record: dict[str, Any] = {
            "type": "point",
            "objectives": point.objectives,
            "solution": point.solution,
            "seconds": round(point.seconds, 4),
            "partial": picked.partial,
        }
        if picked.coverage_error is not None:
            record["coverage_error"] = float(picked.coverage_error)
        if summary:
            record["best"] = [name for name, best in summary.best.items() if best == point]
            record["compromise"] = point == summary.compromise
        records.append(record)
    if summary:
        corners = {"ideal": summary.ideal, "nadir": summary.nadir}
        records.append(
            {"type": "summary", **corners, "shared": summary.shared, "partial": picked.partial}
        )
    if result.tolerance is not None:
        records = [record | {"tolerance": result.tolerance} for record in records]
    return "".join(dumps(record) + "\n" for record in records)


FORMATS = {"table": _table, "csv": _csv, "jsonl": _jsonl}
