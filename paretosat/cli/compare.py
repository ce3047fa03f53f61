"""`paretosat compare`."""

from typing import Annotated

import typer

from paretosat.cli.options import (
    CandidatesOption,
    FormatOption,
    OutputOption,
    ResultArgument,
    format_for,
)
from paretosat.errors import InputError


def compare(
    file: ResultArgument,
    others: Annotated[
        list[str],
        typer.Argument(metavar="OTHER...", help="Results, or CSV files of objective values."),
    ],
    candidates: CandidatesOption = False,
    format: FormatOption = None,
    output: OutputOption = "-",
) -> None:
    """Score results, or another program's points, against the first.

    Gives the share of its points found, the hypervolume ratio, the additive epsilon and the spread.
    """
    from paretosat.analysis import comparison
    from paretosat.cli import compare_text, printing
    from paretosat.results.reader import read_result

    if [file, *others].count("-") > 1:
        raise InputError("only one of the files can come from standard input")
    first = read_result(file)
    scores = comparison.compare(first, *others, candidates=candidates)
    format = format_for(format, output)
    text = compare_text.FORMATS[format](scores, candidates)
    notes = compare_text.notes_on(file, first, scores, candidates)
    printing.write_with_notes(text, notes, format, output, [file, *others])
