"""`paretosat filter`."""

import gc
import os
import sys
from typing import Annotated

import typer

from paretosat.cli.options import OutputOption, format_for, format_option


def filter_rows(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A CSV, TSV or xlsx table; - for standard input.")
    ],
    minimize: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="Less is better here. Repeatable.")
    ] = None,
    maximize: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="More is better here. Repeatable.")
    ] = None,
    per: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="Compare only rows with the same value here."),
    ] = None,
    format: Annotated[str | None, format_option("table", "csv", "jsonl")] = None,
    output: OutputOption = "-",
) -> None:
    """Give the best rows of a table: those that no other row beats.

    A row is dropped if another is as good in every column named, and better in one. The rest come
    out whole and in the file's order. --output FILE.xlsx writes a workbook.
    To choose a set of rows, as within a budget, use solve.
    """
    from paretosat.cli.printing import warn_if_misnamed, write
    from paretosat.formats.sheets import writing
    from paretosat.formats.sheets.filtering import filter_file
    from paretosat.formats.sheets.flags import from_pairs
    from paretosat.formats.text import counted
    from paretosat.model.collector import collector_paused

    format = format_for(format, output, "xlsx" if output.lower().endswith(".xlsx") else "table")
    warn_if_misnamed(
        output,
        format,
        for_workbook="for a workbook, leave out --format",
        for_page="filter writes none, but --output FILE.xlsx writes a workbook",
    )
    pairs = [("minimize", name) for name in minimize or ()]
    pairs += [("maximize", name) for name in maximize or ()]
    with collector_paused():
        sheet, kept, marks = filter_file(file, from_pairs(pairs).objectives, per or ())
        gc.freeze()  # Or the first collection after the pause would look through every row.
    text: str | bytes
    if format == "xlsx":
        text = writing.as_workbook(sheet, kept, marks)
    elif format == "csv":
        text = writing.as_csv(sheet, kept, for_terminal=not _is_file(output))
    elif format == "jsonl":
        text = writing.as_json_lines(sheet, kept, marks)
    else:
        text = writing.as_table(sheet, kept, marks)
    write(text, output, [file if file != "-" or not _is_file("/dev/stdin") else "/dev/stdin"])
    if format == "table" or output != "-":
        print(f"kept {len(kept):,} of {counted(len(sheet.rows), 'row')}", file=sys.stderr)


def _is_file(path: str) -> bool:
    return not os.isatty(1) if path == "-" else os.path.isfile(path) or not os.path.exists(path)
