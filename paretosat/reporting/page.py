"""`report`: a result, the page's own files and Plotly's script, put together as one HTML file."""

import json
import os
import re
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from paretosat.adopt.earlier import is_earlier_hash, restated
from paretosat.errors import InputError
from paretosat.formats.dispatch import load_with
from paretosat.formats.text import printable
from paretosat.model.collector import collector_paused
from paretosat.model.fingerprint import fingerprint
from paretosat.model.model import Model
from paretosat.model.numbered import as_saved
from paretosat.reporting.axes import axes_of
from paretosat.reporting.band import band_of
from paretosat.reporting.decisions import decisions_of, totals_of
from paretosat.reporting.drawings import drawing_of
from paretosat.reporting.question import question_of
from paretosat.reporting.rows import rows_of, supported_rows
from paretosat.reporting.standing import standing_of
from paretosat.result import Result
from paretosat.results.csv_writer import proven_column, segment_columns
from paretosat.results.reader import read_result
from paretosat.results.writer import method_note
from paretosat.verification.query import table_flags

FilePath = str | os.PathLike[str]

# They share one scope, and each uses only those before it.
_SCRIPTS = (
    "front segments elements filters plot scatter segment_scatter parallel table swimlanes drawings"
    " solution decisions main"
)
_AXIS_KEYS = "name", "sense", "label", "unit", "levels", "positions", "ranks", "places"
_CANDIDATE = 2  # A point's kind is 1 if a weighted sum finds it, and else 0.


def report(
    result: Result | FilePath,
    output: FilePath,
    *,
    model: Model | FilePath | None = None,
    title: str | None = None,
) -> None:
    """Write one HTML file that shows a result and works offline.

    The result and the model may be given as paths. With the `model`, which must be the one that
    was solved, queens and rooks are drawn on their board, and swimlanes as their diagram.
    """
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"report writes to a path, not to {type(output).__name__}")
    refuse_overwriting(output, result, model)
    text = page(result, model, title)
    try:
        Path(output).write_text(text, encoding="utf-8", newline="\n")
    except OSError as error:
        raise InputError(f"{os.fspath(output)}: cannot write to it: {error.strerror}") from None


def refuse_overwriting(output: FilePath, *inputs: object) -> None:
    for given in inputs:
        paths = isinstance(given, str | os.PathLike) and (given, output)
        if paths and all(map(os.path.isfile, paths)) and os.path.samefile(*paths):
            raise InputError(f"{os.fspath(output)}: the report is made from it; name another file")


@collector_paused()
def page(result: Result | FilePath, model: Model | FilePath | None, title: str | None) -> str:
    from plotly.offline import get_plotlyjs

    result, model = _inputs(result, model)
    header, rows, found = result.header, rows_of(result), supported_rows(result)
    axes, unproven = axes_of(result), len(result.candidates)
    kinds = [*map(int, found or [True] * len(result.points)), *[_CANDIDATE] * unproven]
    decisions = decisions_of(rows, model)
    titles = [*header.names, *(decision["name"] for decision in decisions)]
    data = {
        "standing": standing_of(result),
        "question": question_of(result),
        "totals": totals_of(rows, header.limits),
        "points": len({point.objectives for point in result.points}),
        "open": [segment.open for segment in result.segments],
        "objectives": [{key: getattr(axis, key) for key in _AXIS_KEYS} for axis in axes],
        "kinds": kinds + [1, 1] * len(result.segments),
        "band": band_of(result, axes),
        "weighted": found is not None,
        "decisions": decisions,
        "segmentColumns": segment_columns(titles) if result.segments else [],
        "provenColumns": [proven_column(titles)] if unproven else [],
        "drawing": drawing_of(model) if model else None,
    }
    method = method_note(header, result.backends)
    noun = "plan" if unproven else "point"
    return Template(_asset("page.html")).substitute(
        noun=noun,
        Noun=noun.title(),
        title=escape(
            printable(title or ("Plans found" if unproven and not result else "Pareto front"))
        ),
        origin=escape(printable(f"{method} · model {header.model[:19]}")),
        style=_asset("page.css"),
        # With no "<", nothing in a name can end the element or open a comment.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        plotly=re.sub(r"(?i)<(?=/script)", r"\\x3c", get_plotlyjs()),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS.split()),
    )


def _inputs(
    result: Result | FilePath, model: Model | FilePath | None
) -> tuple[Result, Model | None]:
    if not isinstance(result, Result | str | os.PathLike):
        raise InputError(f"report takes a Result or a path, not {type(result).__name__}")
    if not isinstance(model, Model | str | os.PathLike | None):
        raise InputError(f"report takes a Model or a path, not {type(model).__name__}")
    if model == "-" and result == "-":
        raise InputError("only one of the model and the result can come from standard input")
    result_name, model_name = _name(result, "the result"), _name(model, "the model")
    if not isinstance(result, Result):
        result = read_result(result)
    if isinstance(model, str | os.PathLike):
        model = load_with(model, table_flags(result.header, result_name))
    model = model and as_saved(model, result.header.model)
    if model and is_earlier_hash(model, result.header.model):
        result = restated(model, result)
    if model and fingerprint(model) != result.header.model:
        raise InputError(f"{model_name}: {result_name} is of another model: their hashes differ")
    return result, model


def _name(given: object, otherwise: str) -> str:
    if not isinstance(given, str | os.PathLike):
        return otherwise
    return "standard input" if given == "-" else str(os.fspath(given))


def _asset(name: str) -> str:
    return (files("paretosat.reporting") / "assets" / name).read_text(encoding="utf-8")
