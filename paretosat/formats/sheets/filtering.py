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
from paretosat.formats.sheets.sheet import Sheet, SheetRow
from paretosat.formats.sheets.totals import check_named_totals, check_summed_totals, may_be_total
from paretosat.formats.source import read_source
from paretosat.geometry import dominance
from paretosat.model.noise import NoiseFilter
from paretosat.model.numbers import Number, exact

Objectives = Sequence[tuple[str, str]]
Array = NDArray[Any]

_FEW_ROWS = 500  # So few are quicker to filter exactly than to thin out first.


class FilteredSheet(NamedTuple):
    sheet: Sheet
    kept: list[SheetRow]
    marks: dict[int, str]
    """The decimal mark of each column that was compared."""


def filter_file(path: str, objectives: Objectives, per: Sequence[str]) -> FilteredSheet:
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
    best = _best(_minimised(columns, objectives), _joined(codes))
    kept = [sheet.rows[position] for position in best.tolist()]
    # A row of totals that is dominated changes nothing.
    check_named_totals(replace(sheet, rows=kept))
    if any(may_be_total(sheet, row) for row in kept):
        check_summed_totals(sheet, read_columns(sheet, places))
    noise.warn(sheet.name)
    return FilteredSheet(sheet, kept, marks)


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
    group = _joined(codes)
    rows, columns = _contenders(_minimised(columns, objectives), group)
    if _have_close_floats(columns):
        noise = NoiseFilter()
        # Turned back first, so that the warning quotes the user's own number.
        given = _minimised(columns, objectives)
        columns = _minimised([_without_noise(column, noise) for column in given], objectives)
        noise.warn(header.name)
    return table.take(rows[_best(columns, None if group is None else group[rows])])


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
    values = np.asarray(column.array)
    if values.dtype.kind in "iu" or (values.dtype.kind == "f" and np.isfinite(values).all()):
        return values
    if (missing := column.isna().to_numpy()).any():
        raise frames.missing_value(header, int(missing.argmax()), place)
    if values.dtype.kind in "Mm":
        return values.view(np.int64)
    if values.dtype.kind == "b":
        return values.astype(np.int8)
    texts = frames.texts(column, as_numbers=True)
    rows = [SheetRow(position, [text]) for position, text in enumerate(texts)]
    sheet = replace(header, header=SheetRow(0, [header.header.at(place)]), rows=rows)
    noise = NoiseFilter()
    (ranks,), _ = comparable_columns(sheet, [0], noise)
    noise.warn(header.name)
    return ranks


def _contenders(columns: list[Array], group: Array | None) -> tuple[Array, list[Array]]:
    """Drop the rows that one good row dominates, again and again while that drops many."""
    rows, turn = None, 0
    while (size := len(columns[0])) > _FEW_ROWS:
        pivot = _good_row(columns) if group is None else _good_row_of_group(columns, group)
        stays = np.zeros(size, bool)
        for place, column in enumerate(columns):
            value = column[pivot]
            if column.dtype == float:  # A close float may be equal once noise is removed.
                stays |= column <= value + APART * abs(value)
            else:  # A row that equals the pivot stays through any one column.
                stays |= column <= value if place == turn % len(columns) else column < value
        (staying,) = stays.nonzero()
        rows = staying if rows is None else rows[staying]
        columns = [column[staying] for column in columns]
        group, turn = None if group is None else group[staying], turn + 1
        if 4 * len(rows) > 3 * size:
            break
    return np.arange(len(columns[0])) if rows is None else rows, columns


def _good_row(columns: list[Array]) -> int:
    """Of a sample, the row that would dominate the most if the columns were independent."""
    step = isqrt(len(columns[0])) // 2
    sample = np.array([column[::step] for column in columns], float)
    beaten = len(sample[0]) - sample.argsort().argsort()
    return int(np.log(beaten).sum(axis=0).argmax()) * step


def _good_row_of_group(columns: list[Array], group: Array) -> Array:
    """For each row, the one of its group with the least sum of shares of the columns' ranges."""
    scores = np.zeros(len(group))
    for column in columns:
        halves = column / 2.0  # Their range cannot overflow.
        scores += (halves - (low := halves.min())) / (halves.max() - low or 1)
    least = np.full(group.max() + 1, np.inf)
    np.minimum.at(least, group, scores)
    (best,) = (scores == least[group]).nonzero()
    pivots = np.empty(len(least), np.intp)
    pivots[group[best]] = best
    return pivots[group]


def _have_close_floats(columns: list[Array]) -> bool:
    rising = np.array([column for column in columns if column.dtype == float], ndmin=2)
    rising.sort()
    gaps = rising[:, 1:] - rising[:, :-1]
    return bool(gaps[gaps <= APART * np.abs(rising[:, 1:])].any())


def _without_noise(column: Array, noise: NoiseFilter) -> Array:
    if not _have_close_floats([column]):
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


def _joined(codes: list[Array]) -> Array | None:
    """One code for each combination of codes, or None if the rows are not in groups."""
    if not codes:
        return None
    group = codes[0]
    for code in codes[1:]:
        group = np.unique(group * len(code) + code, return_inverse=True)[1]
    return group


def _best(columns: list[Array], group: Array | None) -> NDArray[np.intp]:
    """The positions of the rows that are undominated within their group. All is minimised."""
    points = np.empty((len(columns[0]), len(columns)))
    for place, column in enumerate(columns):
        points[:, place] = column if column.dtype == float else dominance.as_floats(column)
    if group is None:
        return dominance.undominated_floats(points).nonzero()[0]
    order = np.argsort(group)
    kept = [
        members[dominance.undominated_floats(points[members])]
        for members in np.split(order, np.diff(group[order]).nonzero()[0] + 1)
    ]
    return np.sort(np.concatenate(kept))
