"""What `pick` writes. Its table has the choice with its totals, and the points next to it.

If it is `marked`, candidates were asked for, and each plan says whether it is proven.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from paretosat.analysis.decisions import flattened, rows_text, solution_text, value_text
from paretosat.analysis.front import (
    exact_values,
    left_out_note,
    points_and_ends,
    proven_flags,
    size_text,
    why_partial,
    with_candidates,
)
from paretosat.analysis.neighbours import neighbours
from paretosat.analysis.selection import Selection, Summary
from paretosat.cli import printing
from paretosat.formats.exact_json import dumps
from paretosat.formats.reals import brief_text
from paretosat.formats.text import counted, printable
from paretosat.model.numbers import as_decimal
from paretosat.result import Header, Point, Result
from paretosat.results.csv_writer import csv_line, proven_column
from paretosat.results.quality import amounts_text, candidate_notes, gap_margins
from paretosat.results.table import ZERO_LEGEND, abridged, hanging
from paretosat.results.writer import explanation, tolerance_note

_MOST_VARIABLES_IN_FULL = 100  # With more, one solution would fill half of the screen.
_ABRIDGED_WIDTH = 120  # two or three lines


def _table(result: Result, picked: Selection, marked: bool) -> str:
    if not picked:
        return ""
    header = result.header
    headings = [
        ["", *header.senses, *map(printable, header.limits.values()), *[""] * marked, ""],
        ["", *map(printable, [*header.names, *header.limits]), *["proven"] * marked, "solution"],
    ]
    is_long = marked and len(flattened(picked[0].solution)) > _MOST_VARIABLES_IN_FULL

    def table(rows: Sequence[Sequence[str]]) -> str:
        legend = [] if "table" in header.query else [ZERO_LEGEND]
        legend.append("a single choice, and --format csv, give solutions in full")
        return printing.columns(headings, rows) + printing.paragraphs(legend * is_long) + "\n"

    def row(label: str, point: Point) -> list[str]:
        totals = map(point.totals.get, header.limits)
        figures = (
            "-" if each is None else brief_text(each) for each in (*point.objectives, *totals)
        )
        (is_proven,) = proven_flags(result, [point])
        shown = {name: each for name, each in point.solution.items() if each != 0 or not is_long}
        text = solution_text(header, shown) or "all 0" * is_long
        text = abridged(text, _ABRIDGED_WIDTH) if is_long and label != "choice" else text
        return [label, *figures, *["yes" if is_proven else "no"] * marked, text]

    if summary := picked.summary:
        blank = [""] * (len(header.limits) + marked + 1)
        rows = [
            ["ideal", *map(brief_text, summary.ideal), *blank],
            ["nadir", *map(brief_text, summary.nadir), *blank],
            *(row(f"best {printable(name)}", point) for name, point in summary.best.items()),
            row("compromise", summary.compromise),
        ]
        steps = _steps(header, "compromise", summary.compromise, _near(result, summary.compromise))
        return f"{table(rows)}{steps}{_shared(header, summary, is_long)}\n"
    if picked.coverage_error is not None:
        rows = [row(str(number), point) for number, point in enumerate(picked, 1)]
        return table(rows)
    near = _near(result, picked[0])
    rows = [row("choice", picked[0]), *(row(label, point) for label, point in near)]
    return table(rows) + _steps(header, "choice", picked[0], near)


def _near(result: Result, choice: Point) -> list[tuple[str, Point]]:
    near = neighbours(with_candidates(result), choice)
    return [(f"better {rows_text(names)}", point) for names, point in near]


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


def _shared(header: Header, summary: Summary, is_long: bool) -> str:
    if not summary.shared:
        return "the solutions given share no decision\n"
    groups: dict[str, list[str]] = {}
    is_table = "table" in header.query
    for name, value in summary.shared.items():
        shown = ("taken" if value else "left") if is_table else value_text(value)
        groups.setdefault(shown, []).append(name)
    lines = []
    for value, names in groups.items():
        listed = rows_text(names)
        if is_long and len(listed) > _ABRIDGED_WIDTH:
            listed = f"{abridged(listed, _ABRIDGED_WIDTH)} ({len(names):,} in all)"
        lines.append(f"{value}: {listed}" if is_table else f"{listed} = {value}")
    return "in every solution given:\n" + printing.paragraphs(lines, "  ")


def notes_on(result: Result, picked: Selection, marked: bool) -> list[str]:
    distinct = len({point.objectives for point in result.points})
    unproven = len(result.candidates) * marked
    where = " within the bounds" * ("bounds" in result.header.query)
    notes = []
    if (error := picked.coverage_error) is not None:
        among = "" if result.segments else f"{len(picked):,} of "
        count = len(picked) if result.segments else distinct + unproven
        notes.append(
            f"coverage error: {printing.percent(error, up=True)} of an objective's range,"
            f" with {among}{counted(count, 'plan' if unproven else 'point')}"
        )
    if len(result.points) > distinct:
        notes.append("each point is shown with the first of its solutions")
    if why := why_partial(result):
        notes.append(f"partial: {why}")
        if result and result.status == "stopped" and result.gap is not None:
            notes += _gap_notes(result, result.gap) * (not unproven)
        if unproven:
            notes.append(
                f"picked from {'these and ' * bool(result)}{counted(unproven, 'candidate')},"
                " checked on the model but not proven"
            )
            notes += candidate_notes(result.header, result)
        elif result.candidates:
            notes.append(left_out_note(result, "--candidates"))
    elif not result:
        notes.append(f"infeasible: no solution exists{where}, so there is nothing to pick")
        if result.conflict:
            notes += explanation(result.conflict, most_names=None)
    else:
        notes.append(f"picked from the complete front{where}, of {size_text(result)}")
    if result.tolerance is not None:
        notes.append(f"computed {tolerance_note(result.tolerance)}")
    return notes


def _gap_notes(result: Result, gap: float) -> list[str]:
    if gap >= 1 and not result.candidates and result.candidate_gap is not None:
        return candidate_notes(result.header, result)
    if gap >= 1:
        return ["gap: nothing is proven about how much better a missing point may be"]
    margins = gap_margins(result.header, gap, points_and_ends(result), result.candidates)
    return [
        "gap: no missing point beats the proven ones by more than"
        f" {printing.percent(gap, up=True)} of their range in each objective",
        f"that is {amounts_text(result.header, margins)}",
    ]


def _csv(result: Result, picked: Selection, marked: bool) -> str:
    solutions = [flattened(point.solution) for point in picked]
    names = list(dict.fromkeys(name for solution in solutions for name in solution))
    titles = [*result.header.names, *names]
    text = csv_line(titles + [proven_column(titles)] * marked)
    for point, solution, is_proven in zip(picked, solutions, picked.proven, strict=True):
        values = (solution.get(name, "") for name in names)
        cells = (value_text(v) if v is None or isinstance(v, dict) else v for v in values)
        text += csv_line([*point.objectives, *cells, *[int(is_proven)] * marked])
    return text


def _jsonl(result: Result, picked: Selection, marked: bool) -> str:
    records, summary = [], picked.summary
    for point, is_proven in zip(picked, picked.proven, strict=True):
        record: dict[str, Any] = {
            "type": "point" if is_proven else "candidate",
            "objectives": point.objectives,
            "solution": point.solution,
            "seconds": round(point.seconds, 4),
            "partial": picked.partial,
        }
        if marked:
            record["proven"] = is_proven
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
