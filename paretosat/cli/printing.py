"""What the commands share: their options for output, and text in 80 columns."""

import logging
import os
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from typing import Annotated

import typer

from paretosat.cli.choices import choice_option
from paretosat.errors import InputError

FormatOption = Annotated[
    str | None,
    choice_option(
        "--format", ("table", "jsonl", "csv"), "By default the extension of --output, else table."
    ),
]
ResultArgument = Annotated[
    str, typer.Argument(metavar="RESULT", help="What solve wrote, as .jsonl or .xlsx.")
]
OutputOption = Annotated[
    str,
    typer.Option(
        "--output", metavar="FILE", show_default=False, help="By default standard output."
    ),
]

_FORMAT_OF_EXTENSION = {".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl", ".csv": "csv"}
_HELD = {"table": "a text table", "csv": "CSV", "jsonl": "JSON Lines", "html": "a web page"}


def format_for(format: str | None, output: str, default: str = "table") -> str:
    return format or _FORMAT_OF_EXTENSION.get(os.path.splitext(output)[1].lower(), default)


def warn_if_misnamed(output: str, format: str, *, for_workbook: str, for_page: str = "") -> None:
    """Warn if the name promises a workbook or a web page, and say how to get one."""
    from paretosat.results.commands import named_like, report_command

    extension = os.path.splitext(output)[1]
    if extension.lower() in (".html", ".htm", ".xhtml") and format != "html":
        result, report = named_like(output, ".jsonl"), report_command(output, ".jsonl", extension)
        advice = for_page or f"for a report, solve with --output {result} and then run: {report}"
        expected = f"a web page; {advice}"
    elif extension.lower() == ".xlsx" and format != "xlsx":
        expected = f"a workbook; {for_workbook}"
    else:
        return
    logging.getLogger("paretosat").warning(
        "%s will hold %s, not %s", output, _HELD[format], expected
    )


def warn_of_text_only(output: str, format: str) -> None:
    """For a command that reads a result, and writes neither a workbook nor a web page."""
    warn_if_misnamed(
        output,
        format,
        for_workbook="a spreadsheet opens the CSV of --output FILE.csv",
        for_page="for a report, run: paretosat report RESULT --output FILE.html",
    )


def write(text: str | bytes, output: str, inputs: Iterable[str]) -> None:
    """Refuses to overwrite an input file or the result of a run, which may have taken hours."""
    from paretosat.cli.output import Output
    from paretosat.results.file import START

    with Output(output) as destination:
        if destination.holds_old_content:
            if any(path != "-" and os.path.samefile(path, output) for path in inputs):
                raise InputError(f"{output}: it is also an input; name another file")
            if os.access(output, os.R_OK):
                with open(output, "rb") as file:
                    if file.read(len(START)) == START:
                        raise InputError(f"{output}: it holds a run's result; name another file")
        destination.guard(force=True)
        if isinstance(text, bytes):
            destination.write_whole(text)
        else:
            destination.write(text)


def paragraphs(lines: Iterable[str], lead: str = "") -> str:
    from paretosat.results.table import hanging

    return "".join(hanging(lead, line) for line in lines)


def columns(headings: Sequence[Sequence[str]], rows: Sequence[Sequence[str]]) -> str:
    """Labels, then figures, then any text, which is the last cell of a row and may be empty.

    Where the figures are too wide for columns, each is written with its heading.
    """
    from rich.cells import cell_len

    from paretosat.results.table import WIDTH, hanging

    lines = [*headings, *rows]
    widths = [max(map(cell_len, column)) for column in list(zip(*lines, strict=True))[:-1]]
    figures_width = sum(widths[1:]) + 2 * len(widths[1:])
    if figures_width > WIDTH - 2:
        titles = [" ".join(filter(None, parts[::-1])) for parts in zip(*headings, strict=True)]
        return "".join(
            hanging("", row[0])
            + hanging("  ", ", ".join(map("=".join, zip(titles[1:-1], row[1:-1], strict=True))))
            + (hanging("  ", row[-1]) if row[-1] else "")
            for row in rows
        )
    label_width = min(widths[0], WIDTH - figures_width)
    text = ""
    for number, (label, *figures, rest) in enumerate(lines):
        if cell_len(label) > label_width:
            text, label = text + hanging("", label), ""
        line = label + " " * (label_width - cell_len(label))
        for figure, width in zip(figures, widths[1:], strict=True):
            line += " " * (2 + width - cell_len(figure)) + figure
        if rest and label_width + figures_width <= WIDTH - 26:
            text += hanging(line + "  ", rest)
        else:
            text += line.rstrip() + "\n"
            text += hanging("  ", rest) if rest and number >= len(headings) else ""
    return text


def percent(share: float | Fraction, *, up: bool) -> str:
    """Rounded up or down as asked, so that a share never looks better than it is."""
    exact = Fraction(str(share)) if isinstance(share, float) else share
    context = Context(prec=4 if exact >= 0.1 else 3, rounding=ROUND_CEILING if up else ROUND_FLOOR)
    value = context.divide(100 * exact.numerator, exact.denominator).normalize()
    return f"{value:f}%" if -5 < value.adjusted() < 7 else f"{value:.2e}%"
