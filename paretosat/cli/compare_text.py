"""What `compare` writes. If it is `marked`, candidates were asked for."""

from collections.abc import Sequence
from decimal import Decimal

from paretosat.analysis.comparison import Score
from paretosat.analysis.front import size_text, why_partial
from paretosat.cli import printing
from paretosat.formats.exact_json import dumps
from paretosat.formats.reals import brief_text
from paretosat.formats.text import counted, printable
from paretosat.result import Result
from paretosat.results.csv_writer import csv_line
from paretosat.results.writer import tolerance_note

_FIELDS = (
    *("name", "points", "found", "share", "hypervolume_ratio", "hypervolume_estimated"),
    *("epsilon", "relative_epsilon", "spread", "beyond", "partial"),
)


def notes_on(file: str, first: Result, scores: Sequence[Score], marked: bool) -> list[str]:
    name = "standard input" if file == "-" else printable(file)
    points = size_text(first)
    where = " within the bounds" * ("bounds" in first.header.query)
    why = why_partial(first)
    state = f"which is partial: {why}" if why else f"the complete front{where}, of {points}"
    if first.status == "infeasible":
        state = f"which is infeasible: no solution exists{where}"
    notes = [f"against {name}, {state}"]
    if marked and first.candidates:
        notes.append(f"with its {counted(len(first.candidates), 'unproven candidate')}")
    if tolerances := [score.tolerance for score in scores if score.tolerance is not None]:
        notes.append(f"values are matched {tolerance_note(max(tolerances))}")
    if first.segments:
        notes.append("a segment counts as one, and is found only if all of it is there")
    if any(score.hypervolume_estimated for score in scores):
        notes.append("~ marks a hypervolume that is estimated, as the sets are large")
    return notes + [f"{score.name}: {note}" for score in scores for note in score.notes]


def _table(scores: Sequence[Score], marked: bool) -> str:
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
    if marked:
        titles[1:2] = "plans", "proven"
        for row, score in zip(rows, scores, strict=True):
            row.insert(2, "-" if score.proven is None else f"{score.proven:,}")
    return printing.columns([titles], rows) + "\n"


def _fields(scores: Sequence[Score], marked: bool) -> tuple[str, ...]:
    is_exact = all(score.tolerance is None for score in scores)
    return _FIELDS + ("segments", "tolerance") * (not is_exact) + ("proven",) * marked


def _csv(scores: Sequence[Score], marked: bool) -> str:
    fields = _fields(scores, marked)
    rows = [[getattr(score, name) for name in fields] for score in scores]
    return "".join(csv_line("" if at is None else at for at in row) for row in [fields, *rows])


def _jsonl(scores: Sequence[Score], marked: bool) -> str:
    text, fields = "", _fields(scores, marked)
    for score in scores:
        record = {"type": "score", **{name: getattr(score, name) for name in fields}}
        record["missed"] = [point.objectives for point in score.missed]
        if marked:
            record["missed_proven"] = score.missed_proven
        if score.tolerance is not None:
            segments = score.missed_segments
            record["missed_segments"] = [[end.objectives for end in each.ends] for each in segments]
        text += dumps(record) + "\n"
    return text


FORMATS = {"table": _table, "csv": _csv, "jsonl": _jsonl}
