"""Lay out a process diagram: each shape in a row, and each role in a lane.

From Žilinskas, "On Bounding Fronts and Bounding Vectors in Multi-objective Optimization". Rows and
lanes share no variable or constraint, and each objective is a sum over the two.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from paretosat.model.functions import all_different
from paretosat.model.model import Model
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
