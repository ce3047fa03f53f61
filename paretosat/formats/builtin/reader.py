"""Reads the JSON instances of the built-in problems."""

import json
from collections.abc import Callable
from functools import partial

from paretosat.errors import InputError, ModelError
from paretosat.formats.builtin.counting import check_counts
from paretosat.formats.exact_json import JsonValue, loads
from paretosat.formats.source import Source
from paretosat.formats.text import printable
from paretosat.model.model import Model
from paretosat.model.noise import NoiseFilter
from paretosat.model.numbers import Number, exact
from paretosat.model.piecewise import KEYS, piecewise
from paretosat.problems.boards import board
from paretosat.problems.knapsack import knapsack
from paretosat.problems.objectives import add_objectives
from paretosat.problems.swimlanes import Diagram, swimlanes

_SHARED_KEYS = ("problem", "names", "sense")


def read(source: Source) -> Model:
    check_counts(source)
    try:
        document = loads(source.text, source.name)
    except json.JSONDecodeError as error:
        if source.text.startswith('{"type": "start"'):
            raise InputError(f"{source.name}: it is a result file, not an instance") from None
        place = f"{source.name}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {_syntax_cause(error)}") from None
    if "problem" not in document:
        for key in document.members():
            if key.strip().lower() == "problem":
                raise document.error(f'unknown key "{printable(key)}"; did you mean "problem"?')
        raise document.error(f'the key "problem" is missing; give one of {", ".join(_PROBLEMS)}')
    noise = NoiseFilter()
    try:
        model = _PROBLEMS[document["problem"].one_of(_PROBLEMS)](document, noise)
    except ModelError as error:
        raise document.error(str(error)) from None
    noise.warn(source.name)
    return model


def _numbers(
    row: JsonValue, length: int, each: str, noise: NoiseFilter, *, in_constraint: bool = False
) -> list[Number]:
    return [noise(exact(n), in_constraint=in_constraint) for n in row.numbers(length, each)]


def _syntax_cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not rest:
        return "the file ends too early"
    if before.endswith(",") and rest[0] in "]}":
        return f"remove the comma before {rest[0]}"
    if rest.startswith(("//", "/*", "#")):
        return "comments are not allowed"
    if rest[0] in "'\u2018\u2019\u201c\u201d":
        return 'write text in straight double quotes (")'
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"{cause[0].lower()}{cause[1:]}, at {rest[0]!a}"


def _knapsack(document: JsonValue, noise: NoiseFilter) -> Model:
    document.allow_only((*_SHARED_KEYS, "profits", "weights", "capacities"))
    objectives = document["profits"].at_least_one("objective")
    items = len(objectives[0].at_least_one("item"))
    profits = [_numbers(row, items, "item of profits[0]", noise) for row in objectives]
    weights = [
        _numbers(row, items, "item of profits[0]", noise, in_constraint=True)
        for row in document["weights"].entries()
    ]
    capacities = _numbers(
        document["capacities"], len(weights), "row of weights", noise, in_constraint=True
    )
    return knapsack(profits, weights, capacities, *_names_and_senses(document, len(profits)))


def _board(document: JsonValue, noise: NoiseFilter, *, diagonals: bool) -> Model:
    document.allow_only((*_SHARED_KEYS, "scores"))
    objectives = document["scores"].at_least_one("objective")
    size = len(objectives[0].at_least_one("row"))
    scores = [
        [_numbers(row, size, "column of a square board", noise) for row in rows]
        for rows in (objective.entries(size, "row of scores[0]") for objective in objectives)
    ]
    return board(scores, *_names_and_senses(document, len(scores)), diagonals=diagonals)


def _swimlanes(document: JsonValue, noise: NoiseFilter) -> Model:
    if "sense" in document:
        raise document["sense"].error("both objectives of swimlanes are minimised; remove the key")
    document.allow_only(("problem", "names", "rows", "roles", "connectors"))
    rows = document["rows"].number()
    if not isinstance(rows, int) or rows < 1:
        raise document["rows"].expected("a whole number, 1 or more")
    roles = [role.count() for role in document["roles"].at_least_one("shape's role")]

    def shape(end: JsonValue) -> int:
        if end.count() >= len(roles):
            raise end.expected(f"a shape from 0 to {len(roles) - 1}")
        return end.count()

    ends = (connector.entries(2, "end") for connector in document["connectors"].entries())
    connectors = [(shape(start), shape(end)) for start, end in ends]
    return swimlanes(Diagram(rows, roles, connectors), _names_and_senses(document, 2)[0])


def _piecewise(document: JsonValue, noise: NoiseFilter) -> Model:
    document.allow_only((*_SHARED_KEYS, "domain", "functions"))
    sides = document["domain"].at_least_one("variable")
    domain = [_numbers(side, 2, "of low and high", noise) for side in sides]
    for side, (low, high) in zip(sides, domain, strict=True):
        if low > high or low != int(low) or high != int(high):
            raise side.error("expected two whole numbers, low and then high")
    model = Model()
    least, greatest = min(low for low, _ in domain), max(high for _, high in domain)
    x = model.integers("x", len(domain), least, greatest)
    for place, (low, high) in enumerate(domain):
        if (low, high) != (least, greatest):  # an array has one domain for all its variables
            model.add((x[place] >= low) & (x[place] <= high), name=f"domain[{place}]")
    functions = []
    for function in document["functions"].at_least_one("objective"):
        pieces = [_piece(piece, len(x), noise) for piece in function.entries()]
        try:
            functions.append(piecewise(x, pieces))
        except ModelError as error:
            raise function.error(str(error)) from None
    add_objectives(model, functions, *_names_and_senses(document, len(functions)))
    return model


def _piece(piece: JsonValue, size: int, noise: NoiseFilter) -> dict[str, object]:
    piece.allow_only(KEYS)
    sides = piece["box"].entries(size, "variable")
    return {
        "box": [_numbers(side, 2, "of low and high", noise) for side in sides],
        "slopes": _numbers(piece["slopes"], size, "variable", noise),
        "intercept": noise(exact(piece["intercept"].number())),
    }


def _names_and_senses(document: JsonValue, count: int) -> tuple[list[str], list[str]]:
    names = [f"f{number}" for number in range(1, count + 1)]
    if "names" in document:
        names = []
        for entry in document["names"].entries(count, "objective"):
            if not entry.text().strip():
                raise entry.error("the name is empty")
            if entry.value in names:
                raise entry.error(f'the name "{printable(entry.value)}" is given twice')
            names.append(entry.value)
    if "sense" not in document:
        return names, ["max"] * count
    sense = document["sense"]
    each = sense.entries(count, "objective") if isinstance(sense.value, list) else [sense] * count
    return names, [entry.one_of(("min", "max")) for entry in each]


_PROBLEMS: dict[str, Callable[[JsonValue, NoiseFilter], Model]] = {
    "knapsack": _knapsack,
    "piecewise": _piecewise,
    "queens": partial(_board, diagonals=True),
    "rooks": partial(_board, diagonals=False),
    "swimlanes": _swimlanes,
}
