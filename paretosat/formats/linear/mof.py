"""Reads the discrete part of MathOptFormat 1, with a scalar or a vector objective."""

import json
from decimal import Decimal
from fractions import Fraction

from paretosat.errors import InputError, ModelError
from paretosat.formats.exact_json import JsonValue, loads
from paretosat.formats.linear.added import Added
from paretosat.formats.linear.conversion import to_model
from paretosat.formats.linear.counting import check_mof
from paretosat.formats.linear.program import (
    NOISY_DIGITS,
    General,
    InputColumn,
    InputObjective,
    InputProgram,
    InputRow,
    Link,
    OrderedSet,
    Terms,
    add_product,
)
from paretosat.formats.source import Source
from paretosat.formats.text import quoted
from paretosat.model.model import Model
from paretosat.model.numbers import Number, exact, simplest

_Range = tuple[Number | None, Number | None]

_SUMS = {
    "ScalarAffineFunction": ("terms",),
    "VectorAffineFunction": ("terms",),
    "ScalarQuadraticFunction": ("affine_terms", "quadratic_terms"),
    "VectorQuadraticFunction": ("affine_terms", "quadratic_terms"),
}
_FUNCTIONS = {"max": "MAX", "min": "MIN", "abs": "ABS", "&&": "AND", "||": "OR"}
_CONES: dict[str, _Range] = {
    "Reals": (None, None),
    "Zeros": (0, 0),
    "Nonnegatives": (0, None),
    "Nonpositives": (None, 0),
}


def read(source: Source, added: Added = ()) -> Model:
    check_mof(source)
    try:
        root = loads(source.text, source.name)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{source.name}, {place}: it is not JSON: {error.msg}") from None
    if (major := root["version"]["major"]).count() != 1:
        raise major.error("only version 1 of MathOptFormat is supported")
    program = InputProgram(source.name)
    for variable in root["variables"].entries():
        name = _name(variable["name"])
        if name is None or name in program.columns:
            raise variable.error("each variable needs a name of its own")
        program.add_column(name, InputColumn(variable.key, None))
    sense = root["objective"]["sense"].one_of(("min", "max", "feasibility"))
    if sense != "feasibility":
        program.objectives = [
            InputObjective(
                None, "objective", sense == "max", each.terms, each.constant, products=each.products
            )
            for each in _function(program, root["objective"]["function"], in_constraint=False)
        ]
    for constraint in root["constraints"].entries():
        _add_constraint(program, constraint)
    return to_model(program, added)


def _name(node: JsonValue) -> str | None:
    return node.text() if node.text().strip() else None


def _number(program: InputProgram, node: JsonValue, *, in_constraint: bool = True) -> Number:
    try:
        value = exact(node.value if isinstance(node.value, Decimal) else node.number())
    except ModelError:
        raise node.expected("a finite number of at most 1,000 digits") from None
    if type(value) is int or len(str(node.value)) <= NOISY_DIGITS:
        return value
    return program.denoised(value, in_constraint=in_constraint)


def _limit(program: InputProgram, node: JsonValue, infinity: str) -> Number | None:
    return None if node.value == Decimal(infinity) else _number(program, node)


def _variable(program: InputProgram, node: JsonValue) -> str:
    if (name := node.text()) not in program.columns:
        raise node.error(f'{quoted(name)} is not in "variables"')
    return name


def _function(program: InputProgram, node: JsonValue, *, in_constraint: bool) -> list[InputRow]:
    """A row with no limits for each output."""

    def row(terms: Terms, constant: Number = 0) -> InputRow:
        return InputRow(None, node.key, terms, None, None, constant=constant)

    kind = node["type"].text()
    if kind == "Variable":
        return [row({_variable(program, node["name"]): 1})]
    if kind == "VectorOfVariables":
        return [row({_variable(program, each): 1}) for each in node["variables"].entries()]
    if kind not in _SUMS:
        raise node.error(f"the function {quoted(kind)} is not supported")
    scalar = kind.startswith("Scalar")
    constants = [node["constant"]] if scalar else node["constants"].entries()
    outputs = [row({}, _number(program, c, in_constraint=in_constraint)) for c in constants]
    for key in _SUMS[kind]:
        for entry in node[key].entries():
            index = 1 if scalar else entry["output_index"].count()
            if not 1 <= index <= len(outputs):
                raise entry["output_index"].expected(f"a number from 1 to {len(outputs)}")
            output, term = outputs[index - 1], entry if scalar else entry["scalar_term"]
            weight = _number(program, term["coefficient"], in_constraint=in_constraint)
            if key == "quadratic_terms":
                left, right = (_variable(program, term[f"variable_{n}"]) for n in (1, 2))
                # The function is x'Qx / 2, and an entry off the diagonal stands for its mirror too.
                weight = simplest(Fraction(weight, 2)) if left == right else weight
                output.products = output.products or {}
                add_product(output.products, left, right, weight)
            else:
                name = _variable(program, term["variable"])
                output.terms[name] = output.terms.get(name, 0) + weight
    return outputs


def _ranges(program: InputProgram, node: JsonValue, outputs: int) -> list[_Range]:
    """What the set allows each output."""
    kind = node["type"].text()
    ranges: list[_Range]
    if kind in _CONES:
        ranges = [_CONES[kind]] * min(node["dimension"].count(), outputs + 1)
    elif kind in ("EqualTo", "Parameter"):
        ranges = [(value := _number(program, node["value"]), value)]
    elif kind in ("LessThan", "GreaterThan", "Interval"):
        low = None if kind == "LessThan" else _limit(program, node["lower"], "-inf")
        ranges = [(low, None if kind == "GreaterThan" else _limit(program, node["upper"], "inf"))]
    elif kind == "HyperRectangle":
        lows, highs = (node[end].entries(outputs, "output") for end in ("lower", "upper"))
        ranges = [
            (_limit(program, a, "-inf"), _limit(program, b, "inf"))
            for a, b in zip(lows, highs, strict=True)
        ]
    else:
        raise node.error(f"the set {quoted(kind)} is not supported here")
    if len(ranges) != outputs:
        raise node.error("the set and its function differ in dimension")
    return ranges


def _add_constraint(program: InputProgram, node: JsonValue) -> None:
    name, allowed = _name(node["name"]) if "name" in node else None, node["set"]
    if node["function"]["type"].text() == "ScalarNonlinearFunction":
        program.generals.append(_general(program, node, name))
        return
    outputs = _function(program, node["function"], in_constraint=True)
    kind = allowed["type"].text()
    if node["function"]["type"].text() == "Variable":
        _restrict(program, node["function"]["name"].text(), allowed)
        return
    if kind in ("SOS1", "SOS2"):
        program.sets.append(members := OrderedSet(name, node.key, int(kind[-1])))
        weights = allowed["weights"].entries(len(outputs), "output")
        for output, weight in zip(outputs, weights, strict=True):
            variable = _lone_variable(node, output, "each output of an ordered set")
            program.add_member(members, variable, _number(program, weight))
        return
    switch = None
    link: Link = "<->" if kind == "Reified" else "->"
    if kind in ("Indicator", "Reified"):
        first = outputs.pop(0) if outputs else None
        on = kind == "Reified" or allowed["activate_on"].one_of(("zero", "one")) == "one"
        switch = _lone_variable(node, first, "the first output of an indicator"), int(on)
        allowed = allowed["set"]
    if kind == "Reified" and switch:
        if len(outputs) != 1:
            raise node.error("a reified set is supported only with one output")
        program.columns[switch[0]].make_binary()
    for index, (low, high) in enumerate(_ranges(program, allowed, len(outputs))):
        row = outputs[index]
        row.name = f"{name}[{index + 1}]" if name and len(outputs) > 1 else name
        row.place, row.low, row.high, row.switch, row.link = node.key, low, high, switch, link
        row.shift(row.constant)
        program.add_row(row)


def _general(program: InputProgram, node: JsonValue, name: str | None) -> General:
    """Read `r - f(x, y, ...) == 0`, with the two sides in either order."""
    nodes = node["function"]["node_list"].entries()

    def resolved(part: JsonValue) -> JsonValue:
        """The operator, variable or number that this stands for."""
        if isinstance(part.value, dict) and part["type"].text() == "node":
            if not 1 <= (index := part["index"].count()) <= len(nodes):
                raise part["index"].expected(f"a number from 1 to {len(nodes)}")
            part = nodes[index - 1]
        # Before version 1.6, a variable or a number stood in an object of its own.
        if isinstance(part.value, dict) and part["type"].text() in ("variable", "real"):
            return part["name" if "name" in part else "value"]
        return part

    def call(part: JsonValue) -> tuple[str, list[JsonValue]]:
        if not isinstance(part.value, dict):
            return "", []
        return part["type"].text(), [resolved(each) for each in part["args"].entries()]

    operator, sides = call(resolved(node["function"]["root"]))
    if operator == "-" and len(sides) == 2 and sides[1].value == 0:  # JuMP subtracts a 0.
        operator, sides = call(sides[0])
    if operator == "-" and len(sides) == 2 and _ranges(program, node["set"], 1) == [(0, 0)]:
        resultant, other = sides if isinstance(sides[0].value, str) else sides[::-1]
        operator, operands = call(other)
        if operator in _FUNCTIONS:
            general = General(name, node.key, _FUNCTIONS[operator], _variable(program, resultant))
            for each in operands:
                if isinstance(each.value, str):
                    general.operands.append(_variable(program, each))
                else:
                    general.constants.append(_number(program, each, in_constraint=False))
            return general
    raise node.error(
        "a nonlinear constraint is supported only as r == f(x, y, ...), "
        f"where f is one of {', '.join(_FUNCTIONS)}"
    )


def _restrict(program: InputProgram, name: str, allowed: JsonValue) -> None:
    column, kind = program.columns[name], allowed["type"].text()
    column.integer |= kind in ("ZeroOne", "Integer", "Semiinteger")
    if kind in ("Semiinteger", "Semicontinuous"):
        low = _limit(program, allowed["lower"], "-inf")
        program.add_semi(name, low, _limit(program, allowed["upper"], "inf"))
    elif kind != "Integer":
        column.narrow(*((0, 1) if kind == "ZeroOne" else _ranges(program, allowed, 1)[0]))


def _lone_variable(node: JsonValue, output: InputRow | None, role: str) -> str:
    if not output or output.constant or output.products or list(output.terms.values()) != [1]:
        raise node.error(f"{role} must be one variable")
    return next(iter(output.terms))
