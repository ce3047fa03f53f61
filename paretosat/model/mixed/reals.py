"""Where a model has continuous variables."""

from collections.abc import Iterable

from paretosat.model.expressions import Expression, Real, children
from paretosat.model.model import Model
from paretosat.model.walk import post_order


def has_reals(model: Model) -> bool:
    return any(declaration.kind == "real" for declaration in model.variables)


def real_nodes(model: Model) -> dict[int, Expression]:
    """By id, the nodes of the constraints and objectives that depend on a real, children first."""
    roots: Iterable[Expression] = (
        *(constraint.condition for constraint in model.constraints),
        *(objective.expression for objective in model.objectives),
    )
    found: dict[int, Expression] = {}
    for node in post_order(roots, children):
        if type(node) is Real or not found.keys().isdisjoint(map(id, node.children())):
            found[id(node)] = node
    return found
