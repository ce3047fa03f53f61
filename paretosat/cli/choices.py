"""Parameters that take one of a few words."""

from collections.abc import Callable, Collection
from typing import Any

import typer


def one_of(words: Collection[str]) -> Callable[[str | None], str | None]:
    """A Typer callback that accepts these words, in any letter case."""

    def check(word: str | None) -> str | None:
        if word is not None and word.lower() not in words:
            raise typer.BadParameter(f"{word!r} is not one of {', '.join(words)}.")
        return word and word.lower()

    return check


def choice_option(flag: str, words: Collection[str], help: str) -> Any:
    return typer.Option(flag, metavar="|".join(words), callback=one_of(words), help=help)
