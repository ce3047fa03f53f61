"""The option `--verbose`."""

import logging
from typing import Annotated

import typer

VerboseOption = Annotated[
    bool,
    typer.Option(
        "--verbose", help="Say on standard error how back ends are ranked, and how their turns go."
    ),
]


def log_everything() -> None:
    logging.getLogger("paretosat").setLevel(logging.DEBUG)
    if logging.lastResort:  # it prints whatever comes before or after the live line
        logging.lastResort.setLevel(logging.DEBUG)
