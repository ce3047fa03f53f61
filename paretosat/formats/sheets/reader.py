"""A table as a model: a Boolean for each row, named by the row's label."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache

from paretosat.errors import LOG, InputError
from paretosat.formats.sheets import delimited
from paretosat.formats.sheets.amounts import is_amount
from paretosat.formats.sheets.columns import NumericColumn, denoised, read_columns, threshold
from paretosat.formats.sheets.flags import (
    COUNT,
    Flags,
    Readings,
    Requirement,
    folded,
    has_clause,
    unreadable,
)
from paretosat.formats.sheets.labels import groups, labels, matching
from paretosat.formats.sheets.requirements import RELATIONS, TableBuilder
from paretosat.formats.sheets.sheet import Sheet
from paretosat.formats.sheets.totals import check_named_totals, check_summed_totals
from paretosat.formats.source import Source
from paretosat.formats.text import number_text
from paretosat.model.functions import dot
from paretosat.model.model import Model
from paretosat.model.noise import NoiseFilter
from paretosat.model.numbers import Number, as_decimal, exact


def read(source: Source, flags: Flags) -> Model:
    try:
        sheet = read_sheet(source, flags.columns(readings[0] for readings in flags.requirements))
    except InputError:
        if not any(len(readings) > 1 or has_clause(readings[0]) for readings in flags.requirements):
            raise
        possible = flags.columns(each for readings in flags.requirements for each in readings)
        sheet = read_sheet(source, flags.columns(()), possible)
    return to_model(sheet, flags)


def read_sheet(source: Source, needed: Sequence[str], possible: Sequence[str] = ()) -> Sheet:
    """The header must have the `needed` columns. The `possible` ones help to find it."""
    if not source.archive:
        return delimited.read_sheet(source, needed, possible)
    from paretosat.formats.sheets import workbook

    return workbook.read_sheet(source, needed, possible)


def _meant(sheet: Sheet, readings: Readings) -> Requirement:
    """The first reading that fits the table. If none does, the likeliest, which will be refused."""
    fitting = [each for each in readings if all(map(sheet.find, each.columns))]
    for each in fitting[:-1]:
        with suppress(InputError):
            if each.where:
                matching(sheet, sheet.column(each.where.column), each.where.value)
            return each
    if not fitting and has_clause(readings[-1]):
        raise unreadable(str(readings[-1]))
    return (fitting or readings)[-1]


def to_model(sheet: Sheet, flags: Flags) -> Model:
    if not flags.objectives:
        raise InputError(
            f"{sheet.name}: a table needs --minimize COLUMN or --maximize COLUMN; {sheet.listing()}"
        )
    requirements = list(dict.fromkeys(_meant(sheet, each) for each in flags.requirements))
    summed = [name for _, name in flags.objectives] + [each.column for each in requirements]
    places = _summed_places(sheet, summed)
    grouped = {name: sheet.column(name) for name in flags.groups}
    scopes = [sheet.column(name) for each in requirements for name in each.scope_columns]
    check_extent(sheet, places.values())
    for place in (*places.values(), *grouped.values(), *scopes):
        sheet.check_saved(place)
    check_named_totals(sheet)
    by_place = read_columns(sheet, sorted(set(places.values())))
    check_summed_totals(sheet, by_place)
    count = NumericColumn([1] * len(sheet.rows))
    columns = {name: by_place[places[name]] if name in places else count for name in summed}

    noise = NoiseFilter()
    limited = {places.get(requirement.column) for requirement in requirements}

    @cache
    def numbers(place: int | None, *, in_constraint: bool) -> list[Number]:
        if place is None:
            return count.values
        # A column that is both an objective and limited is counted once, as the latter.
        counter = noise if in_constraint or place not in limited else NoiseFilter()
        return denoised(sheet, place, by_place[place], counter, in_constraint=in_constraint)

    marks = {place: column.mark for place, column in by_place.items()}
    table = TableBuilder(sheet, labels(sheet, by_place, [*grouped.values(), *scopes]), marks)
    model = table.model
    asked: dict[str, list[str]] = {"minimize": [], "maximize": []}
    no_rows_is_best = not grouped
    for sense, name in flags.objectives:
        weights = numbers(places.get(name), in_constraint=False)
        add = model.minimize if sense == "minimize" else model.maximize
        add(dot(weights, table.take), name=name)
        asked[sense].append(name)
        no_rows_is_best &= min(weights) >= 0 if sense == "minimize" else max(weights) <= 0
    required = set()
    for requirement in requirements:
        value = _limit(requirement, columns[requirement.column], recorded=flags.recorded)
        text = number_text(as_decimal(value))
        weights = numbers(places.get(requirement.column), in_constraint=True)
        table.require(requirement, weights, noise(value, in_constraint=True), text)
        required.add(str(replace(requirement, value=text)))
        no_rows_is_best &= not requirement.mean and RELATIONS[requirement.relation](0, value)
    for name, place in grouped.items():
        for group, members in groups(sheet, place).items():
            taken = dot([1] * len(members), [table.take[member] for member in members])
            model.add(taken == 1, f"one per {name}: {group}")
    asked |= {"require": sorted(required), "one_per": sorted(grouped)}
    noise.warn(sheet.name)
    if no_rows_is_best and not flags.recorded:
        LOG.warning(
            "%s: solve chooses sets of rows, and here it is best to take none; for the best single "
            "rows, use `paretosat filter`, or ask for some with --require 'count >= 1'",
            sheet.name,
        )
    return table.finished({"table": {flag: texts for flag, texts in asked.items() if texts}})


def _limit(requirement: Requirement, column: NumericColumn, *, recorded: bool) -> Number:
    if recorded:
        with suppress(ArithmeticError):
            return exact(Decimal(requirement.value))
    return threshold(requirement, column)


def _summed_places(sheet: Sheet, summed: Sequence[str]) -> dict[str, int]:
    places = {}
    for name in summed:
        if folded(name) != COUNT:
            places[name] = sheet.column(name)
        elif clash := sheet.find(name):
            cause = '"count" also means the number of rows taken; rename the column'
            raise sheet.fault(sheet.header, clash[0], cause)
    return places


def check_extent(sheet: Sheet, summed: Collection[int]) -> None:
    """Rows above the header are skipped, so refuse one that looks like an option."""
    for row in sheet.above:
        full = row.filled() >= sheet.header.filled()
        if summed and full and all(is_amount(row.at(place)) for place in summed):
            cause = f"it is above the header, in row {sheet.header.number}; move it or delete it"
            raise sheet.fault(row, min(summed), cause)
    if not sheet.rows:
        raise InputError(f"{sheet.place(sheet.header)}: no rows are under the header")
