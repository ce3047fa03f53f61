"""The parameters that several commands take, and those that take one of a few words."""

import logging
import os
from collections.abc import Callable, Collection
from typing import Annotated, Any

import typer

from paretosat.errors import LOG

_FORMAT_OF_EXTENSION = {".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl", ".csv": "csv"}


def one_of(words: Collection[str]) -> Callable[[str | None], str | None]:
    """A Typer callback that accepts these words, in any letter case."""

    def check(word: str | None) -> str | None:
        if word is not None and word.lower() not in words:
            raise typer.BadParameter(f"{word!r} is not one of {', '.join(words)}.")
        return word and word.lower()

    return check


def choice_option(flag: str, words: Collection[str], help: str) -> Any:
    return typer.Option(flag, metavar="|".join(words), callback=one_of(words), help=help)


def format_option(*formats: str) -> Any:
    return choice_option("--format", formats, "By default the extension of --output, else table.")


FormatOption = Annotated[str | None, format_option("table", "jsonl", "csv")]
ResultArgument = Annotated[
    str, typer.Argument(metavar="RESULT", help="What solve wrote, as .jsonl or .xlsx.")
]
OutputOption = Annotated[
    str,
    typer.Option(
        "--output", metavar="FILE", show_default=False, help="By default standard output."
    ),
]
CandidatesOption = Annotated[
    bool,
    typer.Option(
        "--candidates", help="Take a stopped run's candidates too, and say which plans are proven."
    ),
]
VerboseOption = Annotated[
    bool,
    typer.Option(
        "--verbose", help="Say on standard error how back ends are ranked, and how their turns go."
    ),
]


def format_for(format: str | None, output: str, default: str = "table") -> str:
    return format or _FORMAT_OF_EXTENSION.get(os.path.splitext(output)[1].lower(), default)


def log_everything() -> None:
    LOG.setLevel(logging.DEBUG)
    if logging.lastResort:  # it prints whatever comes before or after the live line
        logging.lastResort.setLevel(logging.DEBUG)
