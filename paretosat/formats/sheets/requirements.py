"""The constraints that requirements make, and what a table's model tells of its rows and totals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Context, Decimal
from fractions import Fraction
from functools import partial
from operator import eq, ge, gt, le, lt, ne
from typing import Any

from paretosat.formats.sheets.columns import cell_value
from paretosat.formats.sheets.flags import Requirement
from paretosat.formats.sheets.labels import groups, matching
from paretosat.formats.sheets.sheet import Sheet
from paretosat.model.expressions import Condition
from paretosat.model.functions import dot
from paretosat.model.model import Model, set_origin
from paretosat.model.numbers import Number, as_decimal, in_decimals, is_decimal, simplest
from paretosat.model.origin import LabelledRows, Origin

RELATIONS = {"<=": le, ">=": ge, "==": eq, "!=": ne, "<": lt, ">": gt}
_SHOWN = Context(prec=10)


@dataclass(frozen=True)
class _RequiredTotal:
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


class TableBuilder:
    """A model with a Boolean for each row. `marks` has the decimal mark of each numeric column."""

    def __init__(self, sheet: Sheet, labels: list[str], marks: dict[int, str]) -> None:
        self._sheet, self._labels, self._marks = sheet, labels, marks
        self.model = Model()
        self.take = [self.model.bool(label) for label in labels]
        self._totals: dict[str, _RequiredTotal] = {}

    def require(
        self, requirement: Requirement, numbers: Sequence[Number], limit: Number, text: str
    ) -> None:
        """Add a requirement on a column's `numbers`. `text` is the limit as it is shown."""
        for group, members in _scopes(self._sheet, requirement):
            weights = {self._labels[member]: numbers[member] for member in members}
            name = requirement.total + group
            total = self._totals.setdefault(name, _RequiredTotal(weights, requirement.mean))
            total.limits.append(f"{requirement.relation} {text}")
            take = [self.take[member] for member in members]
            *scaled, bound = in_decimals([*weights.values(), limit])
            compare = RELATIONS[requirement.relation]
            holds: Condition
            if requirement.mean:
                excess = dot([simplest(weight - bound) for weight in scaled], take)
                holds = compare(excess, 0) & (dot([1] * len(take), take) >= 1)
            else:
                holds = compare(dot(scaled, take), bound)
            self.model.add(holds, f"{requirement}{group}")

    def finished(self, query: dict[str, Any]) -> Model:
        limits = {name: ", ".join(total.limits) for name, total in self._totals.items()}
        rows = partial(_labelled_rows, self._sheet, self._labels, self._marks)
        set_origin(self.model, Origin(query=query, totals=self._totals, limits=limits, rows=rows))
        return self.model


def _labelled_rows(sheet: Sheet, labels: list[str], marks: dict[int, str]) -> LabelledRows:
    header = sheet.header.cells
    return list(header), {
        label: [cell_value(row.at(place), marks.get(place)) for place in range(len(header))]
        for label, row in zip(labels, sheet.rows, strict=True)
    }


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
