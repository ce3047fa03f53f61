"""Reads the linear and integer part of MathOptFormat 1, with a scalar or a vector objective."""

import json
from decimal import Decimal

from paretosat.errors import InputError, ModelError
from paretosat.formats.exact_json import Node, loads
from paretosat.formats.linear.conversion import to_model
from paretosat.formats.linear.program import Column, Objective, Program, Row, Terms
from paretosat.formats.source import Source
from paretosat.formats.text import quoted
from paretosat.model.model import Model
from paretosat.model.numbers import Number, exact

_Affine = tuple[Terms, Number]
_Range = tuple[Number | None, Number | None]

_CONES: dict[str, _Range] = {
    "Reals": (None, None),
    "Zeros": (0, 0),
    "Nonnegatives": (0, None),
    "Nonpositives": (None, 0),
}


def read(source: Source) -> Model:
    try:
        root = loads(source.text, source.name)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{source.name}, {place}: it is not JSON: {error.msg}") from None
    if (major := root["version"]["major"]).count() != 1:
        raise major.error("only version 1 of MathOptFormat is supported")
    program = Program(source.name)
    for variable in root["variables"].entries():
        name = _name(variable["name"])
        if name is None or name in program.columns:
            raise variable.error("each variable needs a name of its own")
        program.add_column(name, Column(variable.key, None))
    sense = root["objective"]["sense"].one_of(("min", "max", "feasibility"))
    if sense != "feasibility":
        program.objectives = [
            Objective(None, "objective", sense == "max", terms, constant)
            for terms, constant in _function(program, root["objective"]["function"])
        ]
    for constraint in root["constraints"].entries():
        _add_constraint(program, constraint)
    return to_model(program)


def _name(node: Node) -> str | None:
    return node.text() if node.text().strip() else None


def _number(node: Node) -> Number:
    value = node.value
    try:
        return exact(value if isinstance(value, Decimal) else node.number())
    except ModelError:
        raise node.expected("a finite number of at most 1,000 digits") from None


def _limit(node: Node, endless: str) -> Number | None:
    return None if node.value == Decimal(endless) else _number(node)


def _variable(program: Program, node: Node) -> str:
    if (name := node.text()) not in program.columns:
        raise node.error(f'{quoted(name)} is not in "variables"')
    return name


def _function(program: Program, node: Node) -> list[_Affine]:
    """One sum for each output."""

    def add(terms: Terms, term: Node) -> None:
        name = _variable(program, term["variable"])
        terms[name] = terms.get(name, 0) + _number(term["coefficient"])

    kind = node["type"].text()
    if kind == "Variable":
        return [({_variable(program, node["name"]): 1}, 0)]
    if kind == "VectorOfVariables":
        return [({_variable(program, each): 1}, 0) for each in node["variables"].entries()]
    if kind == "ScalarAffineFunction":
        outputs: list[_Affine] = [({}, _number(node["constant"]))]
        for term in node["terms"].entries():
            add(outputs[0][0], term)
        return outputs
    if kind == "VectorAffineFunction":
        outputs = [({}, _number(constant)) for constant in node["constants"].entries()]
        for term in node["terms"].entries():
            if not 1 <= (index := term["output_index"].count()) <= len(outputs):
                raise term["output_index"].expected(f"a number from 1 to {len(outputs)}")
            add(outputs[index - 1][0], term["scalar_term"])
        return outputs
    raise node.error(f"the function {quoted(kind)} is not supported")


def _ranges(node: Node, outputs: int) -> list[_Range]:
    """What the set allows each output."""
    kind = node["type"].text()
    ranges: list[_Range]
    if kind in _CONES:
        ranges = [_CONES[kind]] * min(node["dimension"].count(), outputs + 1)
    elif kind in ("EqualTo", "Parameter"):
        ranges = [(_number(node["value"]), _number(node["value"]))]
    elif kind in ("LessThan", "GreaterThan", "Interval"):
        low = None if kind == "LessThan" else _limit(node["lower"], "-inf")
        ranges = [(low, None if kind == "GreaterThan" else _limit(node["upper"], "inf"))]
    elif kind == "HyperRectangle":
        lows, highs = (node[end].entries(outputs, "output") for end in ("lower", "upper"))
        ranges = [(_limit(a, "-inf"), _limit(b, "inf")) for a, b in zip(lows, highs, strict=True)]
    else:
        raise node.error(f"the set {quoted(kind)} is not supported here")
    if len(ranges) != outputs:
        raise node.error("the set and its function differ in dimension")
    return ranges


def _add_constraint(program: Program, node: Node) -> None:
    outputs, allowed = _function(program, node["function"]), node["set"]
    name = _name(node["name"]) if "name" in node else None
    kind = allowed["type"].text()
    if node["function"]["type"].text() == "Variable":
        column = program.columns[node["function"]["name"].text()]
        column.integer |= kind in ("ZeroOne", "Integer")
        if kind != "Integer":
            column.narrow(*((0, 1) if kind == "ZeroOne" else _ranges(allowed, 1)[0]))
        return
    switch = None
    if kind == "Indicator":
        terms, constant = outputs.pop(0) if outputs else ({}, 0)
        if constant or list(terms.values()) != [1]:
            raise node.error("the first output of an indicator must be one variable")
        switch = next(iter(terms)), int(allowed["activate_on"].one_of(("zero", "one")) == "one")
        allowed = allowed["set"]
    for index, (low, high) in enumerate(_ranges(allowed, len(outputs))):
        terms, constant = outputs[index]
        label = f"{name}[{index + 1}]" if name and len(outputs) > 1 else name
        row = Row(label, node.key, terms, low, high, switch)
        row.shift(constant)
        program.add_row(row)
