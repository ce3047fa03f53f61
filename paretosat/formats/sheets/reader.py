"""A table as a model: a Boolean for each row, named by the row's label."""

import operator
from collections.abc import Collection
from functools import cache
from typing import Any

from paretosat.errors import InputError
from paretosat.formats.sheets import delimited
from paretosat.formats.sheets.amounts import is_amount
from paretosat.formats.sheets.columns import Column, denoised, read_columns, threshold
from paretosat.formats.sheets.flags import COUNT, Flags, folded
from paretosat.formats.sheets.labels import groups, labels
from paretosat.formats.sheets.sheet import Sheet
from paretosat.formats.sheets.totals import check_named_totals, check_summed_totals
from paretosat.formats.source import Source
from paretosat.formats.text import number_text
from paretosat.model.functions import dot
from paretosat.model.model import Model
from paretosat.model.noise import NoiseFilter
from paretosat.model.numbers import Number, as_decimal, in_decimals

_RELATIONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}


class TableModel(Model):
    query: dict[str, Any]
    """The flags that made it, for the result's `query`."""


def read(source: Source, flags: Flags) -> Model:
    sheet = _sheet(source, flags)
    if not flags.objectives:
        raise InputError(
            f"{sheet.name}: a table needs --minimize COLUMN or --maximize COLUMN; {sheet.listing()}"
        )
    places = _summed_places(sheet, flags)
    grouped = {name: sheet.column(name) for name in flags.groups}
    _check_extent(sheet, places.values())
    for place in (*places.values(), *grouped.values()):
        sheet.check_saved(place)
    check_named_totals(sheet)
    by_place = read_columns(sheet, sorted(set(places.values())))
    check_summed_totals(sheet, by_place)
    count = Column([1] * len(sheet.rows))
    columns = {name: by_place[places[name]] if name in places else count for name in flags.summed}

    noise = NoiseFilter()
    limited = {places.get(requirement.column) for requirement in flags.requirements}

    @cache
    def numbers(place: int | None, *, in_constraint: bool) -> list[Number]:
        if place is None:
            return count.values
        # A column that is both an objective and limited is counted once, as the latter.
        counter = noise if in_constraint or place not in limited else NoiseFilter()
        return denoised(sheet, place, by_place[place], counter, in_constraint=in_constraint)

    model = TableModel()
    take = [model.bool(label) for label in labels(sheet, by_place, grouped.values())]
    asked: dict[str, list[str]] = {"minimize": [], "maximize": []}
    for sense, name in flags.objectives:
        add = model.minimize if sense == "minimize" else model.maximize
        add(dot(numbers(places.get(name), in_constraint=False), take), name=name)
        asked[sense].append(name)
    required = set()
    for requirement in flags.requirements:
        name, relation = requirement.column, requirement.relation
        value = threshold(requirement, columns[name])
        weights = numbers(places.get(name), in_constraint=True)
        *weights, limit = in_decimals([*weights, noise(value, in_constraint=True)])
        model.add(_RELATIONS[relation](dot(weights, take), limit), str(requirement))
        required.add(f"{name} {relation} {number_text(as_decimal(value))}")
    for name, place in grouped.items():
        for group, members in groups(sheet, place).items():
            taken = dot([1] * len(members), [take[member] for member in members])
            model.add(taken == 1, f"one per {name}: {group}")
    asked |= {"require": sorted(required), "one_per": sorted(grouped)}
    model.query = {"table": {flag: texts for flag, texts in asked.items() if texts}}
    noise.warn(sheet.name)
    return model


def _sheet(source: Source, flags: Flags) -> Sheet:
    if not source.archive:
        return delimited.read_sheet(source, flags.columns)
    from paretosat.formats.sheets import workbook

    return workbook.read_sheet(source, flags.columns)


def _summed_places(sheet: Sheet, flags: Flags) -> dict[str, int]:
    places = {}
    for name in flags.summed:
        if folded(name) != COUNT:
            places[name] = sheet.column(name)
        elif clash := sheet.find(name):
            cause = '"count" also means the number of rows taken; rename the column'
            raise sheet.fault(sheet.header, clash[0], cause)
    return places


def _check_extent(sheet: Sheet, summed: Collection[int]) -> None:
    """Rows above the header are skipped, so refuse one that looks like an option."""
    for row in sheet.above:
        full = row.filled() >= sheet.header.filled()
        if summed and full and all(is_amount(row.at(place)) for place in summed):
            cause = f"it is above the header, in row {sheet.header.number}; move it or delete it"
            raise sheet.fault(row, min(summed), cause)
    if not sheet.rows:
        raise InputError(f"{sheet.name}, row {sheet.header.number}: no rows are under the header")
