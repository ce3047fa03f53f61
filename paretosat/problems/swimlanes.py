"""Lay out a process diagram: each shape in a row, and each role in a lane.

From Žilinskas, "On Bounding Fronts and Bounding Vectors in Multi-objective Optimization". Rows and
lanes share no variable or constraint, and each objective is a sum over the two.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from paretosat.model.expressions import Comparison, Sum, Variable, children
from paretosat.model.fingerprint import fingerprint
from paretosat.model.functions import all_different
from paretosat.model.model import Model
from paretosat.model.walk import post_order
from paretosat.problems.objectives import add_objectives


@dataclass(frozen=True, slots=True)
class Diagram:
    rows: int
    roles: Sequence[int]
    """The role of each shape. A number that is skipped is a role with an empty lane."""
    connectors: Sequence[tuple[int, int]]
    """The shape that precedes, and the shape that follows."""


def swimlanes(diagram: Diagram, names: Sequence[str]) -> Model:
    """Minimise the connectors' length, and their violations of a flow down and to the right."""
    roles, lanes = diagram.roles, max(diagram.roles) + 1
    model = Model()
    row = model.integers("row", len(roles), 0, diagram.rows - 1)
    lane = model.integers("lane", lanes, 0, lanes - 1)
    model.add(all_different(lane), name="lanes")
    shapes: dict[int, list[int]] = {role: [] for role in sorted(set(roles))}
    for shape, role in enumerate(roles):
        shapes[role].append(shape)
    for role, own in shapes.items():
        model.add(all_different([row[shape] for shape in own]), name=f"rows of role {role}")

    down = [(row[start], row[end]) for start, end in diagram.connectors]
    across = [
        (lane[roles[start]], lane[roles[end]])
        for start, end in diagram.connectors
        if roles[start] != roles[end]
    ]
    length = sum(abs(start - end) for start, end in (*down, *across))
    not_down = sum(start >= end for start, end in down)
    leftward = sum(start > end for start, end in across)
    add_objectives(model, (length, not_down + leftward), names, ("min", "min"))
    return model


def diagram_of(model: Model) -> Diagram | None:
    """The diagram from which `swimlanes` builds this very model, if there is one."""
    if [each.name for each in model.variables] != ["row", "lane"] or len(model.objectives) != 2:
        return None
    roles = {
        operand.index: int(role)
        for constraint in model.constraints
        if (role := (constraint.name or "").removeprefix("rows of role ")).isdecimal()
        for operand in constraint.condition.children()
        if isinstance(operand, Variable)
    }
    row, lane = model.variables
    if not roles or row.shape != (len(roles),) or sorted(roles) != list(range(len(roles))):
        return None
    if row.high < 0 or lane.shape != (max(roles.values()) + 1,):
        return None
    nodes = post_order([model.objectives[1].expression], children)
    pairs = (_ends(node.difference) for node in nodes if isinstance(node, Comparison))
    connectors = [pair for pair in pairs if max(pair) < len(roles)]
    diagram = Diagram(int(row.high) + 1, [roles[shape] for shape in sorted(roles)], connectors)
    rebuilt = swimlanes(diagram, [objective.name for objective in model.objectives])
    return diagram if fingerprint(rebuilt) == fingerprint(model) else None


def _ends(difference: Sum) -> tuple[int, int]:
    """Of `end - start`. A shape less itself leaves no trace, and any shape gives that model."""
    operands, weights, _ = difference.flattened()
    places = {w: o.index for o, w in zip(operands, weights, strict=True) if isinstance(o, Variable)}
    return places.get(-1, 0), places.get(1, 0)
