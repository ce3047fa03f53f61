"""Where a model has continuous variables."""

from paretosat.model.expressions import Comparison, Expression, Real, children
from paretosat.model.model import Model, scalars
from paretosat.model.walk import post_order


def has_reals(model: Model) -> bool:
    return any(declaration.kind == "real" for declaration in model.variables)


def real_nodes(model: Model) -> dict[int, Expression]:
    """By id, the reals and the nodes of the model that depend on one, children first."""
    roots: list[Expression] = [constraint.condition for constraint in model.constraints]
    roots += [objective.expression for objective in model.objectives]
    reals = {each.index: each for each in scalars(model) if type(each) is Real}
    found: dict[int, Expression] = {id(real): real for real in reals.values()}
    seen = set(map(id, scalars(model)))
    for root in roots:
        if type(root) is Comparison and (indices := root.difference.indices()) is not None:
            if not reals.keys().isdisjoint(indices):
                found[id(root.difference)], found[id(root)] = root.difference, root
            continue
        for node in post_order([root], children, seen):
            if not found.keys().isdisjoint(map(id, node.children())):
                found[id(node)] = node
    return found
