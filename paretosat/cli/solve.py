"""`paretosat solve`."""

import os
from typing import Annotated

import typer

from paretosat.cli.choices import choice_option
from paretosat.errors import InputError
from paretosat.names import ALGORITHMS, BACKENDS

_FORMATS = ("table", "jsonl", "csv")
_FORMAT_OF_EXTENSION = {".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl", ".csv": "csv"}


def solve(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="JSON, MCNF, WCNF or OPB; - for standard input.")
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
) -> None:
    """Give each point of the front as soon as it is proven.

    Exits 0 if the front is complete or no solution exists, 3 if a limit stopped the run, 130 if it
    was interrupted, 2 on bad input and 1 on a failure.
    """
    from paretosat import search
    from paretosat.cli.output import Output
    from paretosat.cli.stream import stream
    from paretosat.formats import load

    if "-" not in (file, output) and _same_file(file, output):
        raise InputError(f"{output}: --output would overwrite the instance; name another file")
    extension = os.path.splitext(output)[1].lower()
    with Output(output) as destination:
        model = load(file)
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


def _same_file(first: str, second: str) -> bool:
    try:
        return os.path.samefile(first, second)
    except OSError:
        return False
