"""`paretosat generate`."""

import json
from typing import Annotated, Any

import typer

from paretosat.cli.options import one_of
from paretosat.errors import InputError
from paretosat.problems import recipes


def generate(
    problem: Annotated[
        str,
        typer.Argument(
            metavar="PROBLEM",
            callback=one_of(recipes.RECIPES),
            help=f"One of {', '.join(recipes.RECIPES)}.",
        ),
    ],
    size: Annotated[
        int,
        typer.Option(metavar="N", min=1, help="How many items, rows of a board, shapes or pieces."),
    ] = 10,
    objectives: Annotated[int, typer.Option(metavar="M", min=1, help="How many objectives.")] = 2,
    dimensions: Annotated[
        int | None,
        typer.Option(
            metavar="D", min=1, max=20, help="How many variables rings have: 2 unless given."
        ),
    ] = None,
    seed: Annotated[
        int, typer.Option(metavar="S", min=0, help="The same seed always gives the same file.")
    ] = 0,
    output: Annotated[
        str, typer.Option(metavar="FILE", show_default=False, help="Write to this file.")
    ] = "-",
) -> None:
    """Write a random instance as JSON."""
    from paretosat.cli.output import Output

    if dimensions and problem != "rings":
        raise InputError(f"--dimensions is for rings only; leave it out for {problem}")
    options = {"dimensions": dimensions} if dimensions else {}
    text = _layout(recipes.generate(problem, size, objectives, seed, **options))
    with Output(output) as destination:
        destination.write(text + "\n")


def _layout(value: Any, indent: str = "") -> str:
    """JSON with each row of numbers, and each piece, on one line."""
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f'{inner}"{key}": {_layout(member, inner)}' for key, member in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], list | dict):
        rows = (json.dumps(at) if isinstance(at, dict) else _layout(at, inner) for at in value)
        return "[\n" + ",\n".join(inner + row for row in rows) + f"\n{indent}]"
    return json.dumps(value)
