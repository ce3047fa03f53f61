"""Lower bounds on the sizes of loops, found without running them."""

import ast
from collections.abc import Set
from math import prod

from paretosat.errors import ModelError
from paretosat.formats.toml.interpreter import Interpreter, Loop
from paretosat.formats.toml.syntax import size
from paretosat.formats.toml.values import sequence


def least_passes(loop: Loop, interpreter: Interpreter) -> int:
    if any(clause.ifs for clause in loop.generators):
        return 0
    return prod(_length(clause.iter, _bound(loop), interpreter) for clause in loop.generators)


def least_steps(tree: ast.AST, interpreter: Interpreter) -> int:
    steps = 0
    waiting: list[tuple[ast.AST, int, Set[str]]] = [(tree, 1, frozenset())]
    while waiting:
        node, times, bound = waiting.pop()
        if isinstance(node, Loop):
            bound, each = bound | _bound(node), size(node)
            for clause in node.generators:
                times *= _length(clause.iter, bound, interpreter)
                steps += times * each
                if clause.ifs:
                    times = 0
            waiting.append(
                (node.value if isinstance(node, ast.DictComp) else node.elt, times, bound)
            )
        elif times and not isinstance(node, ast.IfExp | ast.BoolOp):  # whose parts may be skipped
            waiting += [(child, times, bound) for child in ast.iter_child_nodes(node)]
    return steps


def _bound(loop: Loop) -> set[str]:
    nodes = (node for clause in loop.generators for node in ast.walk(clause.target))
    return {node.id for node in nodes if isinstance(node, ast.Name)}


def _length(items: ast.expr, bound: Set[str], interpreter: Interpreter) -> int:
    """The length of a list that is the same in every pass and cheap to evaluate, else 0."""
    for node in ast.walk(items):
        if isinstance(node, Loop | ast.Slice) or (isinstance(node, ast.Name) and node.id in bound):
            return 0
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") not in ("range", "len"):
            return 0
    try:
        return len(sequence(interpreter.value(items)))
    except ModelError:  # It is reported where the loop is run.
        return 0
