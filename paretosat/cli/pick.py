"""`paretosat pick`."""

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from paretosat.cli import printing

if TYPE_CHECKING:
    from paretosat.analysis.selection import Selection
    from paretosat.result import Result


def pick(
    file: printing.ResultArgument,
    weights: Annotated[
        str | None,
        typer.Option(metavar="2,1,1", help="The best weighted sum, in the objectives' own units."),
    ] = None,
    order: Annotated[
        str | None,
        typer.Option(metavar="NAME,NAME", help="The best in one objective, then in the next."),
    ] = None,
    reference: Annotated[
        str | None,
        typer.Option(metavar="90,12,3", help="The point that falls least short of these values."),
    ] = None,
    represent: Annotated[
        int | None, typer.Option(metavar="K", help="K points that cover the front.")
    ] = None,
    format: printing.FormatOption = None,
    output: printing.OutputOption = "-",
) -> None:
    """Choose among the points of a result, or summarise them.

    With no way to choose, shows the ideal and the nadir, the best point for each objective, a
    balanced compromise, and the decisions that all points share. A choice is shown beside its
    neighbours, with what the step to each gains and costs.
    """
    from paretosat.analysis import selection
    from paretosat.cli import pick_table
    from paretosat.results.reader import read_result

    result = read_result(file)
    picked = selection.pick(
        result, weights=weights, order=order, reference=reference, represent=represent
    )
    notes = printing.paragraphs(_notes(result, picked))
    format = printing.format_for(format, output)
    printing.warn_of_text_only(output, format)
    if format == "table":
        printing.write(pick_table.table(result, picked) + notes, output, [file])
    else:
        printing.write((_csv if format == "csv" else _jsonl)(result, picked), output, [file])
    if format != "table" or output != "-":
        sys.stderr.write(notes)


def _notes(result: "Result", picked: "Selection") -> list[str]:
    from paretosat.analysis.front import size_text, why_partial
    from paretosat.formats.text import counted
    from paretosat.results.writer import explanation, tolerance_note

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


def _csv(result: "Result", picked: "Selection") -> str:
    from paretosat.analysis.decisions import flattened, value_text
    from paretosat.results.csv_writer import csv_line

    solutions = [flattened(point.solution) for point in picked]
    names = list(dict.fromkeys(name for solution in solutions for name in solution))
    text = csv_line([*result.header.names, *names])
    for point, solution in zip(picked, solutions, strict=True):
        values = (solution.get(name, "") for name in names)
        cells = (value_text(v) if v is None or isinstance(v, dict) else v for v in values)
        text += csv_line([*point.objectives, *cells])
    return text


def _jsonl(result: "Result", picked: "Selection") -> str:
    from paretosat.formats.exact_json import dumps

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
