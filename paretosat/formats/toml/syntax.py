"""An expression's text as a tree of allowed nodes. Python parses it, and never runs it."""

import ast
import re
import warnings
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from paretosat.errors import ModelError
from paretosat.model.limits import MOST_DIGITS, MOST_EXPRESSION_LENGTH, MOST_NESTING
from paretosat.model.numbers import Number, exact, within_digits

_OPERATORS = {
    *(ast.Add, ast.Sub, ast.Mult, ast.Div, ast.FloorDiv, ast.Mod, ast.Pow, ast.UAdd, ast.USub),
    *(ast.And, ast.Or, ast.Not, ast.Load, ast.Store),
    *(ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.In, ast.NotIn),
}
_NODES = {
    *(ast.Constant, ast.Name, ast.List, ast.Tuple, ast.Subscript, ast.Slice, ast.Attribute),
    *(ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.IfExp, ast.Call),
    *(ast.GeneratorExp, ast.ListComp, ast.DictComp, ast.comprehension),
}
_ADVICE: dict[type, str] = {
    ast.BitAnd: 'for "&", write "and"',
    ast.BitOr: 'for "|", write "or"',
    ast.Invert: 'for "~", write "not"',
    ast.BitXor: 'for "^", write "**" for a power, or "!=" for one of two conditions',
    ast.Is: 'for "is", write "=="',
    ast.IsNot: 'for "is not", write "!="',
    ast.Set: "write a list in square brackets",
    ast.Dict: "write the table under [tables]",
    ast.keyword: 'to compare, write "=="',
}
LOOP = re.compile(r"\bfor\b")
_ATOM = r"(?>[0-9.]++(?:[eE][-+]?[0-9]++)?+|\w++(?:\[[\w ,']*+\])*+)"
_TERM = rf"[-+]\s*+{_ATOM}(?:\s*+\*\s*+{_ATOM})*+\s*+"
# After one term, and before another, signs can only be additions and subtractions.
_RUN = re.compile(rf"({_TERM})((?:{_TERM}){{1,200}})(?=[-+])")
_TOO_DEEP = f"it nests deeper than the limit of {MOST_NESTING} levels: name a part in [definitions]"


def parse(text: str, noise: Callable[[Number], Number]) -> ast.expr:
    """The tree, with exact numbers that have passed `noise`. `a for b in c` needs no brackets."""
    if len(text) > MOST_EXPRESSION_LENGTH:
        raise ModelError(
            f"it is past the limit of {MOST_EXPRESSION_LENGTH:,} characters: "
            "put its numbers in [tables], and write sum(... for ...)"
        )
    if not text.strip():
        raise ModelError("the expression is empty")
    # In brackets it may run over several lines.
    bracketed = f"[{text}\n]".replace("\r", "\n").replace("\xa0", " ")
    if text.count("+") + text.count("-") > 1000 and "#" not in text:
        # Python's parser gives up on a few thousand terms in a row, but not on groups of them.
        bracketed = _RUN.sub(r"\1+(\2)", bracketed)
    tree = _tree(bracketed)
    if isinstance(tree, ast.List) and len(tree.elts) == 1:
        tree = tree.elts[0]
    elif not isinstance(tree, ast.ListComp):
        raise ModelError("write one expression, with no commas in numbers and no stray brackets")
    _check(tree, bracketed.encode().split(b"\n"), noise)
    return tree


def size(tree: ast.AST) -> int:
    """How many names, numbers and operations it holds."""
    return sum(isinstance(node, ast.expr) for node in ast.walk(tree))


def names_in(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _tree(text: str) -> ast.expr:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text, mode="eval").body
    except SyntaxError as error:
        raise ModelError(_syntax_cause(text, error)) from None
    except ValueError:
        raise ModelError("it holds a character that is not text") from None
    except (RecursionError, MemoryError):
        raise ModelError(
            f"it nests deeper than the limit of {MOST_NESTING} levels, or has thousands of "
            "operators in a row: for a long sum, write sum([a, b, ...])"
        ) from None


def _syntax_cause(text: str, error: SyntaxError) -> str:
    if "too many nested" in error.msg:
        return _TOO_DEEP
    if "integer string conversion" in error.msg:
        return f"a number is past the limit of {MOST_DIGITS:,} digits"
    if re.search("parenthesis|never closed|unmatched", error.msg):
        return "its brackets do not match"
    if re.search("=>|->", text):
        return 'for an arrow, write implies(a, b); for "at least", write ">="'
    if re.search("(?<![<>=!])=(?!=)", text):
        return 'to compare, write "==", "<=" or ">="'
    lines = (" " + text[1:-2]).split("\n")
    row, column = (error.lineno or 1) - 1, max(0, (error.offset or 1) - 1)
    rest = "".join(lines[row : row + 1])[column : column + 30].strip()
    place = f'at "{rest}"' if rest else "at its end"
    if re.match("invalid (syntax|decimal)", error.msg):
        return f"it cannot be read {place}: look for a missing operator or operand"
    return f"it cannot be read {place}: {error.msg}"


def _check(tree: ast.expr, lines: list[bytes], noise: Callable[[Number], Number]) -> None:
    waiting: list[tuple[Any, int]] = [(tree, 1)]
    while waiting:
        node, depth = waiting.pop()
        kind = type(node)
        if kind in _OPERATORS:
            continue
        if kind not in _NODES or (kind is ast.comprehension and node.is_async):
            shown = (
                f'"{_written(node, lines)[:40]}"' if isinstance(node, ast.expr) else "an operator"
            )
            raise ModelError(_ADVICE.get(kind, f"{shown} is not part of the model language"))
        depth += len(getattr(node, "generators", ()))
        if depth > MOST_NESTING:
            raise ModelError(_TOO_DEEP)
        if kind is ast.Constant:
            node.value = _constant(node, lines, noise)
        elif kind is ast.BinOp:
            # `a + b + c` is nested in the tree, but does not count towards the nesting limit.
            waiting += (node.op, depth), (node.right, depth + 1), (node.left, depth)
        elif kind is not ast.Name:
            waiting += [(child, depth + 1) for child in ast.iter_child_nodes(node)]


def _constant(node: ast.Constant, lines: list[bytes], noise: Callable[[Number], Number]) -> Any:
    if isinstance(node.value, str | bool):
        return node.value
    if isinstance(node.value, int):
        return within_digits(node.value)
    if not isinstance(node.value, float):
        raise ModelError(f'"{_written(node, lines)[:40]}" is not part of the model language')
    try:
        # From its text, as the float has lost digits.
        return noise(exact(Decimal(_written(node, lines))))
    except ArithmeticError:
        raise ModelError(f"a number is past the limit of {MOST_DIGITS:,} digits") from None


def _written(node: ast.expr, lines: list[bytes]) -> str:
    end = node.end_col_offset if node.end_lineno == node.lineno else None
    return lines[node.lineno - 1][node.col_offset : end].decode()
