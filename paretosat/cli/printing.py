"""What the commands share of their output: its file, and text in 80 columns."""

import os
import sys
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

from rich.cells import cell_len

from paretosat.cli.output import Output
from paretosat.errors import LOG, InputError
from paretosat.results.commands import named_like, report_command
from paretosat.results.file import START
from paretosat.results.table import WIDTH, hanging

_HELD = {"table": "a text table", "csv": "CSV", "jsonl": "JSON Lines", "html": "a web page"}


def warn_if_misnamed(output: str, format: str, *, for_workbook: str, for_page: str = "") -> None:
    """Warn if the name promises a workbook or a web page, and say how to get one."""
    extension = os.path.splitext(output)[1]
    if extension.lower() in (".html", ".htm", ".xhtml") and format != "html":
        result, report = named_like(output, ".jsonl"), report_command(output, ".jsonl", extension)
        advice = for_page or f"for a report, solve with --output {result} and then run: {report}"
        expected = f"a web page; {advice}"
    elif extension.lower() == ".xlsx" and format != "xlsx":
        expected = f"a workbook; {for_workbook}"
    else:
        return
    LOG.warning("%s will hold %s, not %s", output, _HELD[format], expected)


def write_with_notes(
    text: str, notes: Iterable[str], format: str, output: str, inputs: Iterable[str]
) -> None:
    """For a command that reads a result, and writes neither a workbook nor a web page."""
    warn_if_misnamed(
        output,
        format,
        for_workbook="a spreadsheet opens the CSV of --output FILE.csv",
        for_page="for a report, run: paretosat report RESULT --output FILE.html",
    )
    wrapped = paragraphs(notes)
    write(text + wrapped if format == "table" else text, output, inputs)
    if format != "table" or output != "-":
        sys.stderr.write(wrapped)


def write(text: str | bytes, output: str, inputs: Iterable[str]) -> None:
    """Refuses to overwrite an input file or the result of a run, which may have taken hours."""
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
    return "".join(hanging(lead, line) for line in lines)


def columns(headings: Sequence[Sequence[str]], rows: Sequence[Sequence[str]]) -> str:
    """Labels, then figures, then any text, which is the last cell of a row and may be empty.

    Where the figures are too wide for columns, each is written with its heading.
    """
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
