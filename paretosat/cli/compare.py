"""`paretosat compare`."""

import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any

import typer

from paretosat.cli import printing
from paretosat.errors import InputError

if TYPE_CHECKING:
    from paretosat.analysis.comparison import Score
    from paretosat.result import Result

_FIELDS = (
    *("name", "points", "found", "share", "hypervolume_ratio", "hypervolume_estimated"),
    *("epsilon", "relative_epsilon", "spread", "beyond", "partial"),
)


def compare(
    file: printing.ResultArgument,
    others: Annotated[
        list[str],
        typer.Argument(metavar="OTHER...", help="Results, or CSV files of objective values."),
    ],
    format: printing.FormatOption = None,
    output: printing.OutputOption = "-",
) -> None:
    """Score results, or another program's points, against the first.

    Gives the share of its points found, the hypervolume ratio, the additive epsilon and the spread.
    """
    from paretosat.analysis import comparison
    from paretosat.results.reader import read_result

    if [file, *others].count("-") > 1:
        raise InputError("only one of the files can come from standard input")
    first = read_result(file)
    scores = comparison.compare(first, *others)
    notes = printing.paragraphs(_notes(file, first, scores))
    format = printing.format_for(format, output)
    printing.warn_of_text_only(output, format)
    if format == "table":
        text = f"{_table(scores)}\n{notes}"
    else:
        text = (_csv if format == "csv" else _jsonl)(scores)
    printing.write(text, output, [file, *others])
    if format != "table" or output != "-":
        sys.stderr.write(notes)


def _notes(file: str, first: "Result", scores: Sequence["Score"]) -> list[str]:
    from paretosat.analysis.front import size_text, why_partial
    from paretosat.formats.text import printable
    from paretosat.results.writer import tolerance_note

    name = "standard input" if file == "-" else printable(file)
    points = size_text(first)
    where = " within the bounds" * ("bounds" in first.header.query)
    why = why_partial(first)
    state = f"which is partial: {why}" if why else f"the complete front{where}, of {points}"
    if first.status == "infeasible":
        state = f"which is infeasible: no solution exists{where}"
    notes = [f"against {name}, {state}"]
    if tolerances := [score.tolerance for score in scores if score.tolerance is not None]:
        notes.append(f"values are matched {tolerance_note(max(tolerances))}")
    if first.segments:
        notes.append("a segment counts as one, and is found only if all of it is there")
    if any(score.hypervolume_estimated for score in scores):
        notes.append("~ marks a hypervolume that is estimated, as the sets are large")
    return notes + [f"{score.name}: {note}" for score in scores for note in score.notes]


def _table(scores: Sequence["Score"]) -> str:
    from paretosat.formats.reals import brief_text

    def percent(share: float | None, *, up: bool = False) -> str:
        # To 12 digits first, or the last bit of a float would be rounded away from the truth.
        return "-" if share is None else printing.percent(float(f"{share:.12g}"), up=up)

    def epsilon(value: int | Decimal | None) -> str:
        text = "-" if value is None else brief_text(value)
        return text if len(text) <= 10 else f"{Decimal(text):.4g}"

    titles = ["", "points", "found", "share", "hypervolume", "epsilon", "of range", "spread", ""]
    rows = [
        [
            score.name,
            f"{score.points:,}",
            f"{score.found:,}",
            percent(score.share),
            "~" * score.hypervolume_estimated + percent(score.hypervolume_ratio),
            epsilon(score.epsilon),
            percent(score.relative_epsilon, up=True),
            percent(score.spread),
            "",
        ]
        for score in scores
    ]
    if any(score.segments for score in scores):
        titles.insert(2, "segments")
        for row, score in zip(rows, scores, strict=True):
            row.insert(2, f"{score.segments:,}")
    return printing.columns([titles], rows)


def _fields(scores: Sequence["Score"]) -> tuple[str, ...]:
    is_exact = all(score.tolerance is None for score in scores)
    return _FIELDS if is_exact else (*_FIELDS, "segments", "tolerance")


def _csv(scores: Sequence["Score"]) -> str:
    from paretosat.results.csv_writer import csv_line

    def cell(value: Any) -> Any:
        return Decimal(repr(value)) if isinstance(value, float) else "" if value is None else value

    fields = _fields(scores)
    rows = [[cell(getattr(score, name)) for name in fields] for score in scores]
    return "".join(map(csv_line, [fields, *rows]))


def _jsonl(scores: Sequence["Score"]) -> str:
    from paretosat.formats.exact_json import dumps

    records = (
        {
            "type": "score",
            **{name: getattr(score, name) for name in _fields(scores)},
            "missed": [point.objectives for point in score.missed],
        }
        | (
            {}
            if score.tolerance is None
            else {
                "missed_segments": [
                    [end.objectives for end in each.ends] for each in score.missed_segments
                ]
            }
        )
        for score in scores
    )
    return "".join(dumps(record) + "\n" for record in records)
