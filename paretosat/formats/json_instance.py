"""Reads the JSON instances of the built-in problems."""

import json
from collections.abc import Callable
from functools import partial

from paretosat.errors import InputError, ModelError
from paretosat.formats.exact_json import Node, loads
from paretosat.formats.source import Source
from paretosat.formats.text import printable
from paretosat.model.model import Model
from paretosat.model.piecewise import KEYS, piecewise
from paretosat.problems.boards import board
from paretosat.problems.knapsack import knapsack
from paretosat.problems.objectives import add_objectives
from paretosat.problems.swimlanes import Diagram, swimlanes

_SHARED_KEYS = ("problem", "names", "sense")


def read(source: Source) -> Model:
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
    try:
        return _PROBLEMS[document["problem"].one_of(_PROBLEMS)](document)
    except ModelError as error:
        raise document.error(str(error)) from None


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


def _knapsack(document: Node) -> Model:
    document.allow_only((*_SHARED_KEYS, "profits", "weights", "capacities"))
    objectives = document["profits"].at_least_one("objective")
    items = len(objectives[0].at_least_one("item"))
    profits = [row.numbers(items, "item of profits[0]") for row in objectives]
    weights = [row.numbers(items, "item of profits[0]") for row in document["weights"].entries()]
    capacities = document["capacities"].numbers(len(weights), "row of weights")
    return knapsack(profits, weights, capacities, *_names_and_senses(document, len(profits)))


def _board(document: Node, *, diagonals: bool) -> Model:
    document.allow_only((*_SHARED_KEYS, "scores"))
    objectives = document["scores"].at_least_one("objective")
    size = len(objectives[0].at_least_one("row"))
    scores = [
        [row.numbers(size, "column of a square board") for row in rows]
        for rows in (objective.entries(size, "row of scores[0]") for objective in objectives)
    ]
    return board(scores, *_names_and_senses(document, len(scores)), diagonals=diagonals)


def _swimlanes(document: Node) -> Model:
    if "sense" in document:
        raise document["sense"].error("both objectives of swimlanes are minimised; remove the key")
    document.allow_only(("problem", "names", "rows", "roles", "connectors"))
    rows = document["rows"].number()
    if not isinstance(rows, int) or rows < 1:
        raise document["rows"].expected("a whole number, 1 or more")
    roles = [role.count() for role in document["roles"].at_least_one("shape's role")]

    def shape(end: Node) -> int:
        if end.count() >= len(roles):
            raise end.expected(f"a shape from 0 to {len(roles) - 1}")
        return end.count()

    ends = (connector.entries(2, "end") for connector in document["connectors"].entries())
    connectors = [(shape(start), shape(end)) for start, end in ends]
    return swimlanes(Diagram(rows, roles, connectors), _names_and_senses(document, 2)[0])


def _piecewise(document: Node) -> Model:
    document.allow_only((*_SHARED_KEYS, "domain", "functions"))
    sides = document["domain"].at_least_one("variable")
    domain = [side.numbers(2, "of low and high") for side in sides]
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
        for piece in function.entries():
            piece.allow_only(KEYS)
            for side in piece["box"].entries(len(x), "variable"):
                side.numbers(2, "of low and high")
            piece["slopes"].numbers(len(x), "variable")
            piece["intercept"].number()
        try:
            functions.append(piecewise(x, function.value))
        except ModelError as error:
            raise function.error(str(error)) from None
    add_objectives(model, functions, *_names_and_senses(document, len(functions)))
    return model


def _names_and_senses(document: Node, count: int) -> tuple[list[str], list[str]]:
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


_PROBLEMS: dict[str, Callable[[Node], Model]] = {
    "knapsack": _knapsack,
    "piecewise": _piecewise,
    "queens": partial(_board, diagonals=True),
    "rooks": partial(_board, diagonals=False),
    "swimlanes": _swimlanes,
}
