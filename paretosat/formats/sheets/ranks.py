"""Long columns of numbers, as floats or ranks that are in the order of their exact values."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.formats.sheets.columns import NumericColumn, denoised, read_columns
from paretosat.formats.sheets.sheet import Sheet
from paretosat.model.noise import NoiseFilter
from paretosat.model.numbers import Number

APART = 3e-12
"""Numbers that differ by this share keep their order, as removing noise moves each by 1e-12."""

_SHAPE = str.maketrans("23456789", "1" * 8)
_PLAIN = re.compile(r"[-+]?(?:[01]+\.?[01]*|\.[01]+)(?:[eE][-+]?[01]+)?")
_NOISY_LENGTH = 15  # A shorter numeral has no noise, and no other has the same float.


def ranked(floats: NDArray[Any], exactly: Callable[[int], Number]) -> NDArray[np.intp]:
    """Ranks by the exact values. `exactly` is asked only for positions with a close neighbour."""
    order = np.argsort(floats)
    rising = floats[order]
    is_first = np.append(True, np.diff(rising) > APART * np.abs(rising[1:]))
    ranks = np.empty(len(floats), np.intp)
    ranks[order] = np.arange(len(floats))
    (starts,) = is_first.nonzero()
    ends = np.append(starts[1:], len(floats))
    several = ends - starts > 1
    for start, end in zip(starts[several].tolist(), ends[several].tolist(), strict=True):
        values = list(map(exactly, order[start:end].tolist()))
        places = {value: place for place, value in enumerate(sorted(set(values)), start)}
        ranks[order[start:end]] = [places[value] for value in values]
    return ranks


def comparable_columns(
    sheet: Sheet, places: Sequence[int], noise: NoiseFilter
) -> tuple[list[NDArray[Any]], dict[int, str]]:
    """The columns as `read_columns` orders them, and their decimal marks.

    Cells that differ only in the digits 1 to 9 have one shape, and are accepted or refused alike.
    So one cell of each shape is read in full, and the others in bulk.
    """
    cells = {place: sheet.cells(place) for place in places}
    shapes = {place: _shapes(cells[place]) for place in places} if sheet.separator else {}
    positions = sorted({position for first in shapes.values() for position in first.values()})
    sample = replace(sheet, rows=[sheet.rows[at] for at in positions]) if shapes else sheet
    columns = read_columns(sample, places, sheet)
    ordered = [
        _in_order(sheet, place, cells[place], list(shapes.get(place, ())), columns[place], noise)
        for place in places
    ]
    return ordered, {place: column.mark for place, column in columns.items()}


def _shapes(cells: list[str]) -> dict[str, int]:
    """The first position of each shape."""
    shapes = "\n".join(cells).translate(_SHAPE).split("\n")
    if len(shapes) != len(cells):
        shapes = [cell.translate(_SHAPE) for cell in cells]
    return dict(zip(reversed(shapes), reversed(range(len(cells))), strict=True))


def _in_order(
    sheet: Sheet,
    place: int,
    cells: list[str],
    shapes: list[str],
    read: NumericColumn,
    noise: NoiseFilter,
) -> NDArray[Any]:
    if not shapes:
        return _integers(denoised(sheet, place, read, noise, in_constraint=False))
    value_of = cache(lambda text: noise(read.value_of(text)))

    def exactly(position: int) -> Number:
        return value_of(cells[position])

    if all(map(_PLAIN.fullmatch, _bare(shapes, read))):
        floats = np.fromiter(map(float, _bare(cells, read)), float, len(cells))
    else:
        floats = np.fromiter(map(exactly, range(len(cells))), float, len(cells))
    # A float tells apart all numbers of fewer digits, and none of those is noise.
    return floats if max(map(len, shapes)) < _NOISY_LENGTH else ranked(floats, exactly)


def _bare(cells: list[str], column: NumericColumn) -> list[str]:
    """The cells without their unit and the marks between thousands, and with a decimal point."""
    text = "\n".join(cells)
    for dropped in column.unit, "." if column.mark == "," else ",", " ", "\xa0", "\u202f", "'":
        text = text.replace(dropped, "")
    return text.replace(",", ".").split("\n")


def _integers(values: list[Number]) -> NDArray[np.intp]:
    ranks = {value: rank for rank, value in enumerate(sorted(set(values)))}
    return np.array([ranks[value] for value in values])
