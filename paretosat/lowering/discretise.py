"""Replaces reals by integers with a decimal step, where that provably keeps the front.

Each real is given a direction in which no objective gets worse; call it down. A row may hold back
at most one real, and then must read `x >= whole multiples of other reals + discrete terms`. With a
step that divides all discrete terms and bounds, rounding every real down then breaks no row.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import prod
from typing import Any

from paretosat.model.ceilings import Push, ceilings
from paretosat.model.collector import collector_paused
from paretosat.model.expressions import (
    Comparison,
    Expression,
    Greatest,
    Junction,
    Not,
    Real,
    Sum,
    Variable,
)
from paretosat.model.limits import MOST_VALUES
from paretosat.model.model import Model, scalars, with_parts
from paretosat.model.numbers import Number, common_unit, is_decimal, simplest
from paretosat.model.reach import Grid, grid_of
from paretosat.model.reals import real_nodes

Nodes = dict[int, Expression]
Domains = dict[int, tuple[Number, Number]]
"""By the index of a real."""


class _NotExact(Exception):
    """The proof does not apply to this model."""


@dataclass(frozen=True, slots=True)
class _Inequality:
    """`weights . reals + discrete <= 0`. Unless `always`, it stands in a larger condition."""

    weights: dict[int, Number]
    discrete: Sum
    always: bool


@collector_paused()
def discretised(model: Model, *, all_solutions: bool) -> Model | None:
    """A discrete model with the same front, or None if none is known."""
    if all_solutions:
        return None
    nodes = real_nodes(model)
    reals = [variable for variable in scalars(model) if isinstance(variable, Real)]
    try:
        wanted = _directions(model, nodes)
    except _NotExact:
        return None
    for default in (1, -1) if len(wanted) < len(reals) else (1,):
        try:
            signs = {real.index: wanted.get(real.index, default) for real in reals}
            step, domains = _domains(reals, signs, _inequalities(model, nodes))
            return _rebuilt(model, nodes, step, domains)
        except _NotExact:
            continue
    return None


def _is_fixed(real: Real) -> bool:
    return real.least is not None and real.least == real.most


def _directions(model: Model, nodes: Nodes) -> dict[int, int]:
    """1 for each real that the objectives want small, and -1 for each that they want large."""
    waiting = [(o.expression, 1 if o.sense == "min" else -1) for o in model.objectives]
    signs: dict[int, int] = {}
    seen = set()
    while waiting:
        node, sign = waiting.pop()
        if id(node) not in nodes or (id(node), sign) in seen:
            continue
        seen.add((id(node), sign))
        if isinstance(node, Real):
            if not _is_fixed(node) and signs.setdefault(node.index, sign) != sign:
                raise _NotExact
        elif isinstance(node, Sum):
            pairs = zip(*node.flattened()[:2], strict=True)
            waiting += [(operand, sign if weight > 0 else -sign) for operand, weight in pairs]
        elif isinstance(node, Greatest):
            waiting += [(operand, sign) for operand in node.operands]
        else:
            raise _NotExact
    return signs


def _inequalities(model: Model, nodes: Nodes) -> Iterator[_Inequality]:
    """The rows over reals. A solution stays one as long as none of them goes from true to false."""
    waiting: list[tuple[Expression, bool, bool]] = [
        (constraint.condition, True, True) for constraint in model.constraints
    ]
    seen = set()
    while waiting:
        node, wanted, always = waiting.pop()
        if id(node) not in nodes or (id(node), wanted, always) in seen:
            continue
        seen.add((id(node), wanted, always))
        if isinstance(node, Not):
            waiting.append((node.operand, not wanted, always))
        elif isinstance(node, Junction):
            waiting += [(each, wanted, always and node.every == wanted) for each in node.children()]
        elif isinstance(node, Comparison) and (node.relation in ("<=", "==")) == wanted:
            for sign in {"<=": [1], "<": [-1]}.get(node.relation, [1, -1]):
                yield _split(node.difference, sign, nodes, always)
        else:
            raise _NotExact


def _split(difference: Sum, sign: int, nodes: Nodes, always: bool) -> _Inequality:
    operands, weights, constant = difference.flattened()
    reals, others, factors = {}, [], []
    for operand, weight in zip(operands, weights, strict=True):
        if id(operand) not in nodes:
            others.append(operand)
            factors.append(sign * weight)
        elif not isinstance(operand, Real):
            raise _NotExact
        elif _is_fixed(operand):
            constant += weight * (operand.least or 0)
        else:
            reals[operand.index] = sign * weight
    return _Inequality(reals, Sum(tuple(others), tuple(factors), sign * constant), always)


def _domains(
    reals: list[Real], signs: dict[int, int], rows: Iterator[_Inequality]
) -> tuple[Number, Domains]:
    """The step, and bounds on it. In between, each real is taken times its sign."""
    lows: dict[int, Number] = {}
    highs: dict[int, Number] = {}
    for real in reals:
        sign = signs[real.index]
        for ends, end in zip((lows, highs), (real.least, real.most)[::sign], strict=True):
            if end is not None:
                ends[real.index] = sign * end
    units: list[Number] = [1, *lows.values(), *highs.values()]
    pushes: list[Push[int]] = []
    floors: list[Push[int]] = []
    for row in rows:
        held = [index for index, weight in row.weights.items() if signs[index] * weight < 0]
        if len(held) > 1:
            raise _NotExact
        for target in held:
            size = -signs[target] * row.weights[target]
            ratios = {
                i: Fraction(signs[i] * w, size) for i, w in row.weights.items() if i != target
            }
            if any(ratio.denominator != 1 for ratio in ratios.values()):
                raise _NotExact
            grid = Grid(*(Fraction(each, size) for each in grid_of(row.discrete)))
            units += grid.low, grid.step
            pushes.append(Push(target, ratios, grid.high))
            if row.always:
                floors.append(Push(target, ratios, grid.low))
    step = common_unit(units)
    _derive_lows(lows, floors)
    if not is_decimal(step) or len(lows) < len(reals):
        raise _NotExact
    open_lows = {index: low for index, low in lows.items() if index not in highs}
    open_pushes = [_with_known(push, highs) for push in pushes if push.target in open_lows]
    highs |= ceilings(open_lows, open_pushes, step)
    if len(highs) < len(reals):
        raise _NotExact
    domains = {}
    for index, low in lows.items():
        # A derived low above the high means that there is no solution, which the rows still show.
        ends_of_real = signs[index] * min(low, highs[index]), signs[index] * highs[index]
        domains[index] = min(ends_of_real), max(ends_of_real)
    return step, domains


def _with_known(push: Push[int], values: dict[int, Number]) -> Push[int]:
    """The push with these values in place of their variables."""
    known = sum(ratio * values[index] for index, ratio in push.ratios.items() if index in values)
    rest = {index: ratio for index, ratio in push.ratios.items() if index not in values}
    return Push(push.target, rest, (push.need or 0) + known)


def _derive_lows(lows: dict[int, Number], floors: list[Push[int]]) -> None:
    """Give a real with no lower bound the first that a row implies."""
    users = defaultdict(list)
    for floor in floors:
        for source in floor.ratios:
            users[source].append(floor)
    waiting = floors[::-1]
    while waiting:
        floor = waiting.pop()
        if floor.target not in lows and all(source in lows for source in floor.ratios):
            lows[floor.target] = _with_known(floor, lows).need or 0
            waiting += users[floor.target]


def _rebuilt(model: Model, nodes: Nodes, step: Number, domains: Domains) -> Model:
    variables, declarations, start = list(scalars(model)), [], 0
    twins: dict[int, Any] = {}
    for declaration in model.variables:
        indices = range(start, start := start + prod(declaration.shape))
        if declaration.kind != "real":
            declarations.append(declaration)
            continue
        low = simplest(min((domains[index][0] for index in indices), default=0))
        high = simplest(max((domains[index][1] for index in indices), default=0))
        if (high - low) // step >= MOST_VALUES:
            raise _NotExact
        declarations.append(replace(declaration, kind="integer", low=low, high=high, step=step))
        for index in indices:
            real = variables[index]
            twins[id(real)] = Variable(real.name, index, low // step, high // step, step)
            variables[index] = twins[id(real)]
    for key, node in nodes.items():
        operands = tuple([twins.get(id(child), child) for child in node.children()])
        match node:
            case Sum():
                twins[key] = Sum(operands, *node.flattened()[1:])
            case Comparison():
                twins[key] = Comparison(operands[0], node.relation)
            case Junction():
                twins[key] = Junction(node.every, operands)
            case Not():
                twins[key] = Not(operands[0])
            case Greatest():
                twins[key] = Greatest(operands)
    constraints = [
        replace(c, condition=twins.get(id(c.condition), c.condition)) for c in model.constraints
    ]
    objectives = [
        replace(o, expression=twins.get(id(o.expression), o.expression)) for o in model.objectives
    ]
    return with_parts(model, declarations, variables, constraints, objectives)
