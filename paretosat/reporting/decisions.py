"""The solutions of a result, as a column for each scalar variable."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from paretosat.analysis.decisions import by_variable
from paretosat.formats.exact_json import dumps
from paretosat.formats.reals import full_text
from paretosat.formats.text import printable
from paretosat.model.model import Model
from paretosat.reporting.rows import places_of
from paretosat.result import Point

_NUMBERS = int | Decimal | float


def decisions_of(points: Sequence[Point], model: Model | None) -> list[dict[str, Any]]:
    """Each has its distinct values as `levels`, numbers first, and each point's level in `ranks`.

    Without the model, a variable that is only ever 0 or 1 passes for a Boolean.
    """
    kinds = {variable.name: variable.kind for variable in model.variables} if model else {}
    decisions = []
    for variable, values in by_variable(points, "").items():
        columns = [_column(name, column) for name, column in _scalars(variable, values)]
        binary = all(
            not c["texts"] and c["places"] is None and set(c["levels"]) <= {"0", "1"}
            for c in columns
        )
        boolean = binary and kinds.get(variable, "bool") == "bool"
        decisions += [c | {"variable": printable(variable), "boolean": boolean} for c in columns]
    return decisions


def totals_of(points: Sequence[Point], limits: Mapping[str, str]) -> list[dict[str, Any]]:
    """Columns of the same form for the totals that requirements limit, each with its `limit`."""
    columns = []
    for name, limit in limits.items():
        totals = (point.totals.get(name) for point in points)
        column = _column(name, ["-" if total is None else total for total in totals])
        columns.append(column | {"limit": printable(limit)})
    return columns


def _scalars(name: str, values: Sequence[Any]) -> Iterator[tuple[str, Sequence[Any]]]:
    if all(isinstance(value, list) and len(value) == len(values[0]) for value in values):
        for at, column in enumerate(zip(*values, strict=True)):
            yield from _scalars(f"{name}[{at}]", column)
    else:
        yield name, values


def _column(name: str, values: Sequence[Any]) -> dict[str, Any]:
    if not set(map(type, values)) <= {int, Decimal, float, str}:
        values = [value if isinstance(value, _NUMBERS | str) else dumps(value) for value in values]
    distinct = set(values)
    numbers = sorted(value for value in distinct if isinstance(value, _NUMBERS))
    texts = sorted(distinct.difference(numbers))
    rank = {value: at for at, value in enumerate([*numbers, *texts])}
    return {
        "name": printable(name),
        "levels": [*map(full_text, numbers), *map(printable, texts)],
        "texts": len(texts),
        "places": None if texts else places_of(numbers),
        "ranks": list(map(rank.__getitem__, values)),
    }
