"""`paretosat solve`."""

import os
import sys
from typing import Annotated

import typer

from paretosat.cli.choices import choice_option
from paretosat.errors import InputError
from paretosat.names import ALGORITHMS, BACKENDS

_FORMATS = ("table", "jsonl", "csv")
_FORMAT_OF_EXTENSION = {".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl", ".csv": "csv"}


def solve(
    context: typer.Context,
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="TOML, CSV, TSV, xlsx, LP, MPS, OPB, MCNF, WCNF, MathOptFormat or JSON, "
            "gzipped or not; - for standard input.",
        ),
    ],
    algorithm: Annotated[
        str, choice_option("--algorithm", ALGORITHMS, "How to search for the front.")
    ] = "auto",
    backend: Annotated[
        str, choice_option("--backend", BACKENDS, "The solver that the algorithm calls.")
    ] = "auto",
    format: Annotated[
        str | None,
        choice_option("--format", _FORMATS, "By default the extension of --output, else table."),
    ] = None,
    output: Annotated[
        str, typer.Option(metavar="FILE", show_default=False, help="Write the result to this file.")
    ] = "-",
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop the run after this wall time.")
    ] = None,
    max_points: Annotated[
        int | None, typer.Option(metavar="N", help="Stop after this many points.")
    ] = None,
    all_solutions: Annotated[
        bool, typer.Option("--all-solutions", help="Give every solution at each point.")
    ] = False,
    bound: Annotated[
        list[str] | None,
        typer.Option(
            metavar="'NAME <= VALUE'",
            help="Rule out bad values of an objective: <= if it is minimised, >= if maximised. "
            "Repeatable.",
        ),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Threads; by default one a core. With 1, a run repeats."),
    ] = None,
    minimize: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="Tables: minimise this sum over the rows taken."),
    ] = None,
    maximize: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="Tables: maximise this sum over the rows taken."),
    ] = None,
    require: Annotated[
        list[str] | None,
        typer.Option(
            metavar="'COLUMN <= VALUE'",
            help="Tables: limit a column's sum, or count, the number of rows taken.",
        ),
    ] = None,
    one_per: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="Tables: take exactly one row for each value here."),
    ] = None,
) -> None:
    """Give each point of the front as soon as it is proven.

    Exits 0 if the front is complete or no solution exists, 3 if a limit stopped the run, 130 if it
    was interrupted, 2 on bad input and 1 on a failure.
    """
    from paretosat import search
    from paretosat.cli.output import Output
    from paretosat.cli.stream import stream
    from paretosat.formats.dispatch import load_with
    from paretosat.formats.sheets.flags import from_pairs

    if "-" not in (file, output) and _same_file(file, output):
        raise InputError(f"{output}: --output would overwrite the instance; name another file")
    extension = os.path.splitext(output)[1].lower()
    with Output(output) as destination:
        flags = {"minimize": minimize, "maximize": maximize, "require": require, "one_per": one_per}
        model = load_with(file, from_pairs(_as_typed(context, flags)))
        run = search.solve(
            model,
            algorithm=algorithm,
            backend=backend,
            time_limit=time_limit,
            max_points=max_points,
            all_solutions=all_solutions,
            bound=bound or (),
            workers=workers,
        )
        format = format or _FORMAT_OF_EXTENSION.get(extension, "table")
        code = stream(run, model.variables, format, destination)
    raise typer.Exit(code)


def _as_typed(context: typer.Context, flags: dict[str, list[str] | None]) -> list[tuple[str, str]]:
    """Typer gathers the values of each flag. Only its parser sees how the flags alternate."""
    values = {name: iter(texts) for name, texts in flags.items() if texts}
    if not values:
        return []
    _, _, order = context.command.make_parser(context).parse_args(sys.argv[1:])
    return [(flag.name, next(values[flag.name])) for flag in order if flag.name in values]


def _same_file(first: str, second: str) -> bool:
    try:
        return os.path.samefile(first, second)
    except OSError:
        return False
