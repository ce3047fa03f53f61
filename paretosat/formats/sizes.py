"""Checks counts against the size limits, and cuts a text into pieces to be counted in bulk.

A reader takes a minute and gigabytes to reach a limit, so each format counts a long text first.
"""

import re
from collections.abc import Iterator

from paretosat.errors import InputError
from paretosat.formats.source import Source
from paretosat.model import limits

# The words of this many characters take little memory, and are split in one quick call.
_PIECE = 2**20
_GAP = re.compile(r"\s|\+(?<![eE]\+)|\Z")


def check_sizes(name: str, *, variables: int = 0, constraints: int = 0, nonzeros: int = 0) -> None:
    """Refuse the file of this name if a count so far is past its limit."""
    if variables > limits.MOST_VARIABLES:
        past = f"{limits.MOST_VARIABLES:,} variables"
    elif constraints > limits.MOST_CONSTRAINTS:
        past = f"{limits.MOST_CONSTRAINTS:,} constraints"
    elif nonzeros > limits.MOST_NONZEROS:
        past = f"{limits.MOST_NONZEROS:,} nonzeros"
    else:
        return
    raise InputError(f"{name}: it is past the limit of {past}")


def check_variable_number(place: str, number: int) -> None:
    if number > limits.MOST_VARIABLES:
        raise InputError(
            f"{place}: variable {number} is past the limit of {limits.MOST_VARIABLES:,}"
        )


def least_limit() -> int:
    return min(limits.MOST_VARIABLES, limits.MOST_CONSTRAINTS, limits.MOST_NONZEROS)


def is_short(source: Source) -> bool:
    """Whether it needs no count, as each thing that is counted takes two characters or more."""
    return len(source.text) < 2 * least_limit()


def pieces(text: str, comment: re.Pattern[str]) -> Iterator[str]:
    """The text without comments, with a newline added at both ends of each piece.

    A comment runs to the end of its line, and its first group is kept.
    Only a very long line is split.
    """
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE, start + 2 * _PIECE)
        if end < 0:
            gap = _GAP.search(text, min(start + 2 * _PIECE, len(text)))
            end = gap.start() if gap else len(text)
        piece = f"\n{text[start:end]}\n"
        yield comment.sub(r"\1", piece)
        if comment.search(piece, piece.rfind("\n", 0, -1)):
            end = text.find("\n", end) % (len(text) + 1)  # The rest of it is passed over.
        start = end
