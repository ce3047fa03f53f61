"""Solutions, read without their model: a result file does not say of what kind a variable is."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from paretosat.formats.exact_json import dumps
from paretosat.formats.reals import brief_text
from paretosat.formats.text import printable
from paretosat.result import Header, Point


def flattened(solution: Mapping[str, Any]) -> dict[str, Any]:
    """Each element of an array under a name of its own, such as `take[3]`."""
    if {list, tuple}.isdisjoint(map(type, solution.values())):
        return dict(solution)
    flat: dict[str, Any] = {}
    for name, value in solution.items():
        if isinstance(value, list | tuple):
            flat |= flattened({f"{name}[{index}]": entry for index, entry in enumerate(value)})
        else:
            flat[name] = value
    return flat


def shared(points: Sequence[Point]) -> dict[str, Any]:
    """The decisions that have one value in every solution, named as in `flattened`."""
    first = points[0].solution if points else {}
    return {
        label: value
        for name, values in by_variable(points, None).items()
        if name in first
        for label, value in _constant(name, values)
    }


def by_variable(points: Sequence[Point], missing: Any) -> dict[str, Sequence[Any]]:
    """Each variable's value in each solution."""
    solutions = [point.solution for point in points]
    names = list(solutions[0] if solutions else ())
    if all(list(solution) == names for solution in solutions):  # as a run gives them
        return dict(zip(names, zip(*map(dict.values, solutions), strict=True), strict=True))
    names = list(dict.fromkeys(name for solution in solutions for name in solution))
    return {name: [solution.get(name, missing) for solution in solutions] for name in names}


def _constant(name: str, values: Sequence[Any]) -> Iterator[tuple[str, Any]]:
    if all(isinstance(value, list | tuple) for value in values):
        for index, entries in enumerate(zip(*values, strict=False)):
            yield from _constant(f"{name}[{index}]", entries)
    elif values.count(values[0]) == len(values):
        yield name, values[0]


def solution_text(header: Header, solution: Mapping[str, Any]) -> str:
    if "table" in header.query:
        return rows_text([label for label, taken in solution.items() if taken]) or "(no rows)"
    return "; ".join(f"{printable(name)}: {value_text(value)}" for name, value in solution.items())


def rows_text(labels: Sequence[str]) -> str:
    return printable(", ".join(f'"{label}"' if "," in label else label for label in labels))


def value_text(value: Any) -> str:
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, int | Decimal | float):
        return brief_text(value)
    if not isinstance(value, list | tuple):
        return dumps(value)
    if value and all(entry in (0, 1) and not isinstance(entry, float) for entry in value):
        places = " ".join([str(index) for index, entry in enumerate(value) if entry])
        return f"1 at {places}" if places else "all 0"
    if any(isinstance(entry, list | tuple) for entry in value):
        return " ".join(f"[{value_text(entry)}]" for entry in value)
    return (", " if any(isinstance(entry, str) for entry in value) else " ").join(
        map(value_text, value)
    )
