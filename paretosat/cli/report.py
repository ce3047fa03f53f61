"""`paretosat report`."""

from typing import Annotated

import typer

from paretosat.cli.options import ResultArgument


def report(
    result: ResultArgument,
    output: Annotated[
        str, typer.Option(metavar="FILE", help="The HTML file to write, or - for standard output.")
    ],
    model: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="The instance that was solved, to draw its solutions."),
    ] = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The page's heading.")] = None,
) -> None:
    """Write one HTML file to explore a result in, which works offline."""
    from paretosat.cli.output import Output
    from paretosat.cli.printing import warn_if_misnamed
    from paretosat.reporting.page import page, refuse_overwriting

    refuse_overwriting(output, result, model)
    warn_if_misnamed(output, "html", for_workbook="solve writes one, with --output FILE.xlsx")
    with Output(output) as file:
        file.write(page(result, model, title))
