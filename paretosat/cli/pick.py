"""`paretosat pick`."""

from dataclasses import replace
from typing import Annotated

import typer

from paretosat.cli.options import (
    CandidatesOption,
    FormatOption,
    OutputOption,
    ResultArgument,
    format_for,
)


def pick(
    file: ResultArgument,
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
    candidates: CandidatesOption = False,
    format: FormatOption = None,
    output: OutputOption = "-",
) -> None:
    """Choose among the points of a result, or summarise them.

    With no way to choose, shows the ideal and the nadir, the best point for each objective, a
    balanced compromise, and the decisions that all points share. A choice is shown beside its
    neighbours, with what the step to each gains and costs.
    """
    from paretosat.analysis import selection
    from paretosat.cli import pick_text, printing
    from paretosat.results.reader import read_result

    result = read_result(file)
    # The notes say what is left out, in the command's own words.
    among = result if candidates else replace(result, candidates=())
    picked = selection.pick(
        among,
        weights=weights,
        order=order,
        reference=reference,
        represent=represent,
        candidates=candidates,
    )
    format = format_for(format, output)
    text = pick_text.FORMATS[format](among, picked, candidates)
    notes = pick_text.notes_on(result, picked, candidates)
    printing.write_with_notes(text, notes, format, output, [file])
