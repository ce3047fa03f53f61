"""The constraints that requirements make, and what a table's model tells of its rows and totals."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from paretosat.formats.sheets.columns import Cell, cell_value
from paretosat.formats.sheets.flags import Requirement
from paretosat.formats.sheets.labels import groups, matching
from paretosat.formats.sheets.sheet import Sheet
from paretosat.model.expressions import Condition
from paretosat.model.functions import dot
from paretosat.model.model import Model
from paretosat.model.numbers import Number, as_decimal, in_decimals, is_decimal, simplest

RELATIONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
_SHOWN = Context(prec=10)


@dataclass(frozen=True)
class Total:
    """A sum or a mean over the rows that a solution takes. The mean of no rows is None."""

    weights: dict[str, Number]
    is_mean: bool
    limits: list[str] = field(default_factory=list)

    def __call__(self, solution: Mapping[str, Any]) -> int | Decimal | None:
        taken = [weight for label, weight in self.weights.items() if solution[label]]
        if self.is_mean and not taken:
            return None
        value = simplest(Fraction(sum(taken), len(taken) if self.is_mean else 1))
        if is_decimal(value):
            return as_decimal(value)
        return _SHOWN.divide(value.numerator, value.denominator)


class TableModel(Model):
    """`marks` has the decimal mark of each column that was read as numbers."""

    def __init__(self, sheet: Sheet, labels: list[str], marks: dict[int, str]) -> None:
        super().__init__()
        self.sheet, self.labels, self.marks = sheet, labels, marks
        self.take = [self.bool(label) for label in labels]
        self.totals: dict[str, Total] = {}
        self.query: dict[str, Any] = {}


def require(
    model: TableModel, requirement: Requirement, numbers: Sequence[Number], limit: Number, text: str
) -> None:
    """Add a requirement on a column's `numbers`. `text` is the limit as it is shown."""
    for group, members in _scopes(model.sheet, requirement):
        weights = {model.labels[member]: numbers[member] for member in members}
        total = model.totals.setdefault(requirement.total + group, Total(weights, requirement.mean))
        total.limits.append(f"{requirement.relation} {text}")
        take = [model.take[member] for member in members]
        *scaled, bound = in_decimals([*weights.values(), limit])
        compare = RELATIONS[requirement.relation]
        holds: Condition
        if requirement.mean:
            excess = dot([simplest(weight - bound) for weight in scaled], take)
            holds = compare(excess, 0) & (dot([1] * len(take), take) >= 1)
        else:
            holds = compare(dot(scaled, take), bound)
        model.add(holds, f"{requirement}{group}")


def _scopes(sheet: Sheet, requirement: Requirement) -> Iterator[tuple[str, list[int]]]:
    """For each group, the end of its name, and the positions of the rows that count."""
    counted = set(range(len(sheet.rows)))
    if where := requirement.where:
        found = matching(sheet, sheet.column(where.column), where.value)
        counted = found if where.relation == "=" else counted - found
    if not requirement.per:
        yield "", sorted(counted)
        return
    for group, members in groups(sheet, sheet.column(requirement.per)).items():
        yield f": {group}", [member for member in members if member in counted]


def _totals(model: object) -> dict[str, Total]:
    return model.totals if isinstance(model, TableModel) else {}


def totals_of(model: object) -> dict[str, Callable[[dict[str, Any]], int | Decimal | None]]:
    """From a solution to each required sum, count or mean. Empty if the model is not a table's."""
    return dict(_totals(model))


def limits_of(model: object) -> dict[str, str]:
    """What each of `totals_of` must meet, such as "<= 250" or ">= 1, <= 3"."""
    return {name: ", ".join(total.limits) for name, total in _totals(model).items()}


def rows_of(model: object) -> tuple[list[str], dict[str, list[Cell]]]:
    """The header, and each row's cells by its label, with numbers as numbers."""
    if not isinstance(model, TableModel):
        return [], {}
    header = model.sheet.header.cells
    return list(header), {
        label: [cell_value(row.at(place), model.marks.get(place)) for place in range(len(header))]
        for label, row in zip(model.labels, model.sheet.rows, strict=True)
    }
