"""Pictures of solutions.

A recogniser gives what the page needs to draw a model's solutions, or None for a model of another
kind. Its `kind` names the function in `assets/drawings.js` that draws them.
"""

from typing import Any

from paretosat.model.model import Declaration, Model
from paretosat.problems.swimlanes import diagram_of

Drawing = dict[str, Any]

_PIECES = {
    ("columns",): "rook",
    ("columns", "rising diagonals", "falling diagonals"): "queen",
}


def _board(model: Model) -> Drawing | None:
    piece = _PIECES.get(tuple(constraint.name or "" for constraint in model.constraints))
    if not piece or not model.variables:
        return None
    size = int(model.variables[0].high) + 1
    if model.variables != (Declaration("column", "integer", (size,), 0, size - 1),):
        return None
    return {"kind": "board", "piece": piece, "size": size}


def _swimlanes(model: Model) -> Drawing | None:
    if (diagram := diagram_of(model)) is None:
        return None
    connectors = [(start, end) for start, end in diagram.connectors if start != end]
    return {"kind": "swimlanes", "roles": diagram.roles, "connectors": connectors}


def drawing_of(model: Model) -> Drawing | None:
    return _board(model) or _swimlanes(model)
