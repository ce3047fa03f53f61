"""The condition under which an expression divides by no 0, leaving out branches not taken."""

from collections.abc import Sequence

from paretosat.model.expressions import Condition, Division, Expression, Junction, Sum, Table
from paretosat.model.walk import post_order


def may_divide(node: Expression) -> bool:
    """False for every node of an expression only if the expression holds no division."""
    return type(node) is Division or (type(node) is Sum and bool(node.cancelled()))


def nonzero_divisors(expression: Expression) -> Condition | None:
    """None if it has no divisor that depends on variables."""
    needs: dict[int, Condition] = {}
    for node in post_order([expression], _operands):
        if isinstance(node, Junction):
            parts = _left_to_right(node, needs)
        elif isinstance(node, Table):
            parts = [needs[id(node.index)]] if id(node.index) in needs else []
            parts += [
                (node.index != key) | needs[id(entry)]
                for key, entry in node.entries.items()
                if id(entry) in needs
            ]
        else:
            parts = [needs[id(each)] for each in _operands(node) if id(each) in needs]
        if isinstance(node, Division) and not _is_nonzero_number(node.divisor):
            parts.append(node.divisor != 0)
        if parts:
            needs[id(node)] = parts[0] if len(parts) == 1 else Junction(True, tuple(parts))
    return needs.get(id(expression))


def _operands(node: Expression) -> Sequence[Expression]:
    return (*node.children(), *node.cancelled()) if isinstance(node, Sum) else node.children()


def _is_nonzero_number(node: Expression) -> bool:
    return isinstance(node, Sum) and not node.children() and node.flattened()[2] != 0


def _left_to_right(junction: Junction, needs: dict[int, Condition]) -> list[Condition]:
    """As in Python, an operand is not reached once an earlier one has settled the result."""
    rest: list[Condition] = []
    for operand in reversed(junction.children()):
        if rest:
            settles = ~operand if junction.every else operand
            rest = [settles | (rest[0] if len(rest) == 1 else Junction(True, tuple(rest)))]
        if id(operand) in needs:
            rest.append(needs[id(operand)])
    return rest
