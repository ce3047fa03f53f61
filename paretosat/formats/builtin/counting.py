"""Checks the size of a JSON instance from its text, as parsing it could take gigabytes."""

import re

from paretosat.formats.sizes import check_sizes, least_limit
from paretosat.formats.source import Source

_BLOCK = 2**22  # Copies of this size take little memory beside the text.
# Once zeros, signs and points are deleted, a nonzero is a 1 after a separator.
_SHAPES = bytes(
    ord("1" if byte in b"123456789" else "," if byte in b",:[" else "x") for byte in range(256)
)


def check_counts(source: Source) -> None:
    text = source.text
    if text.count(",") < least_limit():
        return
    items = _span(text, r'"profits"\s*:\s*\[\s*\[')
    shapes = _span(text, r'"roles"\s*:\s*\[')
    sides = _span(text, r'"domain"\s*:\s*\[', r"\]\s*\]")
    capacities = _span(text, r'"capacities"\s*:\s*\[')
    variables = max(
        text.count(",", *items) + 1, text.count(",", *shapes) + 1, text.count("[", *sides)
    )
    check_sizes(source.name, variables=variables, constraints=text.count(",", *capacities) + 1)
    nonzeros = _nonzeros(text, 0, len(text)) - _nonzeros(text, *capacities)
    check_sizes(source.name, nonzeros=nonzeros)


def _span(text: str, opening: str, closing: str = r"\]") -> tuple[int, int]:
    start = re.search(opening, text)
    end = start and re.compile(closing).search(text, start.end())
    return (start.end(), end.start()) if start and end else (0, 0)


def _nonzeros(text: str, start: int, end: int) -> int:
    count, last = 0, b","
    for at in range(start, end, _BLOCK):
        block = text[at : min(at + _BLOCK, end)].encode(errors="replace")
        shapes = last + block.translate(_SHAPES, b"0.+- \t\n")
        count, last = count + shapes.count(b",1"), shapes[-1:]
    return count
