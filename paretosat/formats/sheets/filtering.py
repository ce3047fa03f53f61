"""The rows of a table that no other row dominates."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import isqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from paretosat.errors import InputError
from paretosat.formats.dispatch import reader_unless_table
from paretosat.formats.sheets import frames
from paretosat.formats.sheets.columns import read_columns
from paretosat.formats.sheets.flags import from_pairs
from paretosat.formats.sheets.labels import groups
from paretosat.formats.sheets.ranks import APART, comparable_columns, ranked
from paretosat.formats.sheets.reader import check_extent, read_sheet
from paretosat.formats.sheets.sheet import Row, Sheet
from paretosat.formats.sheets.totals import check_named_totals, check_summed_totals, may_be_total
from paretosat.formats.source import read_source
from paretosat.geometry import dominance
from paretosat.model.noise import NoiseFilter
from paretosat.model.numbers import Number, exact

Objectives = Sequence[tuple[str, str]]
Array = NDArray[Any]

_FEW_ROWS = 500


class Filtered(NamedTuple):
    sheet: Sheet
    kept: list[Row]
    marks: dict[int, str]
    """The decimal mark of each column that was compared."""


def filter_file(path: str, objectives: Objectives, per: Sequence[str]) -> Filtered:
    source = read_source(path)
    if reader := reader_unless_table(source):
        raise InputError(f"{source.name}: filter is for tables, and this is {reader.title}")
    sheet = read_sheet(source, [*(name for _, name in objectives), *per])
    places, grouped = _places(sheet, objectives, per)
    check_extent(sheet, places)
    if source.archive:
        for place in *places, *grouped:
            sheet.check_saved(place)
    noise = NoiseFilter()
    columns, marks = comparable_columns(sheet, places, noise)
    codes = [_codes(groups(sheet, place).values(), len(sheet.rows)) for place in grouped]
    kept = [sheet.rows[position] for position in _best(columns, objectives, codes).tolist()]
    # A row of totals that is dominated changes nothing.
    check_named_totals(replace(sheet, rows=kept))
    if any(may_be_total(sheet, row) for row in kept):
        check_summed_totals(sheet, read_columns(sheet, places))
    noise.warn(sheet.name)
    return Filtered(sheet, kept, marks)


def undominated(table: Any, *, minimize: Any = (), maximize: Any = (), per: Any = ()) -> Any:
    """The rows of a pandas data frame that no other row dominates, whole and in their order.

    Each keyword takes a column's name, or a list of them. Equal rows all stay. With `per`, a row
    is compared only with those that have the same values there.
    """
    frames.check_frame(table, "a pandas data frame")
    header = frames.header_of(table)
    senses = ("minimize", minimize), ("maximize", maximize)
    pairs = [(sense, name) for sense, names in senses for name in _names(names)]
    objectives = from_pairs(pairs).objectives
    places, grouped = _places(header, objectives, _names(per))
    if not len(table):
        return table.copy()
    columns = [_frame_column(table, header, place) for place in places]
    codes = [table.iloc[:, place].factorize()[0] for place in grouped]
    for place, code in zip(grouped, codes, strict=True):
        if code.min() < 0:
            raise frames.missing_value(header, int(code.argmin()), place)
    rows = np.arange(len(table))
    if not codes:
        rows, columns = _contenders(rows, columns, objectives)
    noise = NoiseFilter()
    columns = [_without_noise(column, noise) for column in columns]
    noise.warn(header.name)
    return table.take(rows[_best(columns, objectives, codes)])


def _names(given: Any) -> list[str]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return [str(name).strip() for name in (given if several else [given]) if name is not None]


def _places(
    sheet: Sheet, objectives: Objectives, per: Sequence[str]
) -> tuple[list[int], list[int]]:
    if not objectives:
        raise InputError(f"{sheet.name}: name a column to minimize or maximize; {sheet.listing()}")
    return [sheet.column(name) for _, name in objectives], [sheet.column(name) for name in per]


def _frame_column(table: Any, header: Sheet, place: int) -> Array:
    column = table.iloc[:, place]
    values: Array = np.asarray(column.array)
    if values.dtype.kind in "iu" or (values.dtype.kind == "f" and np.isfinite(values).all()):
        return values
    if (missing := column.isna().to_numpy()).any():
        raise frames.missing_value(header, int(missing.argmax()), place)
    if values.dtype.kind in "Mm":
        return values.view(np.int64)
    if values.dtype.kind == "b":
        return values.astype(np.int8)
    texts = frames.texts(column, as_numbers=True)
    rows = [Row(position, [text]) for position, text in enumerate(texts)]
    sheet = replace(header, header=Row(0, [header.header.at(place)]), rows=rows)
    noise = NoiseFilter()
    (ranks,), _ = comparable_columns(sheet, [0], noise)
    noise.warn(header.name)
    return ranks


def _contenders(
    rows: Array, columns: list[Array], objectives: Objectives
) -> tuple[Array, list[Array]]:
    """Drop the rows that one good row dominates, again and again while that drops many."""
    while (size := len(rows)) > _FEW_ROWS:
        step = isqrt(size) // 4
        sample = np.array(_minimised([column[::step] for column in columns], objectives), float)
        beaten = len(sample[0]) - sample.argsort().argsort()
        pivot = int(np.log(beaten).sum(axis=0).argmax()) * step
        stays = np.zeros(size, bool)
        for column, (sense, _) in zip(columns, objectives, strict=True):
            value = column[pivot]
            # A float that is close to the pivot's may be equal to it once noise is removed.
            margin = APART * abs(value) if column.dtype == float else 0
            stays |= column <= value + margin if sense == "minimize" else column >= value - margin
        (staying,) = stays.nonzero()
        rows, columns = rows[staying], [column[staying] for column in columns]
        if 4 * len(rows) > 3 * size:
            break
    return rows, columns


def _without_noise(column: Array, noise: NoiseFilter) -> Array:
    if column.dtype != float:
        return column
    rising = np.sort(column)
    gaps = np.diff(rising)
    if not ((gaps > 0) & (gaps <= APART * np.abs(rising[1:]))).any():
        return column
    distinct, positions = np.unique(column, return_inverse=True)

    def exactly(position: int) -> Number:
        return noise(exact(distinct[position]))

    return ranked(distinct, exactly)[positions]


def _minimised(columns: list[Array], objectives: Objectives) -> list[Array]:
    # Inverting its bits reverses an integer's order, and cannot overflow as negating it can.
    return [
        column if sense == "minimize" else -column if column.dtype.kind == "f" else ~column
        for column, (sense, _) in zip(columns, objectives, strict=True)
    ]


def _codes(members: Iterable[list[int]], size: int) -> Array:
    codes = np.empty(size, np.intp)
    for code, positions in enumerate(members):
        codes[positions] = code
    return codes


def _best(columns: list[Array], objectives: Objectives, codes: list[Array]) -> NDArray[np.intp]:
    """The positions of the rows that are undominated among those with the same `codes`."""
    points = np.array([dominance.as_floats(each) for each in _minimised(columns, objectives)]).T
    if not codes:
        return dominance.undominated(points, keep_equal=True).nonzero()[0]
    order = np.lexsort(codes)
    changes = np.any([np.diff(code[order]) for code in codes], axis=0)
    kept = [
        members[dominance.undominated(points[members], keep_equal=True)]
        for members in np.split(order, changes.nonzero()[0] + 1)
    ]
    return np.sort(np.concatenate(kept))
