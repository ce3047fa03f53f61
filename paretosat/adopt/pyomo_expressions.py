"""Pyomo's expressions as exact polynomials. Depth is no limit."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from paretosat.adopt.polynomials import Polynomial, constant, is_constant, product, total
from paretosat.errors import ModelError, UnsupportedError
from paretosat.model.limits import MOST_DIGITS
from paretosat.model.numbers import Number, simplest

# A running total over n periods has n * n / 2 terms in all. This many take about 200 MB.
_MOST_KEPT_TERMS = 5_000_000


def evaluated(node: Any) -> Any:
    """The value that Pyomo gives to something without free variables."""
    if not hasattr(node, "is_expression_type"):
        return node
    from pyomo.core import value

    try:
        found = value(node, exception=False)
    except (ArithmeticError, TypeError, ValueError):
        found = None
    if found is None:
        raise ModelError(f"{node!s:.60} has no value")
    return found


class Polynomials:
    """`variable` reads a variable, and `number` a value. A named expression is walked once."""

    def __init__(
        self, variable: Callable[[Any], Polynomial], number: Callable[[Any], Number]
    ) -> None:
        from pyomo.core import is_fixed
        from pyomo.core.expr import numeric_expr
        from pyomo.core.expr.visitor import StreamBasedExpressionVisitor

        self._variable, self._number = variable, number
        self._nodes, self._is_fixed = numeric_expr, is_fixed
        # Each is kept beside its polynomial, so that its id cannot be used again.
        self._named: dict[int, tuple[Any, Polynomial]] = {}
        self._kept_terms = 0
        self._walker = StreamBasedExpressionVisitor(
            initializeWalker=self._meet,
            beforeChild=lambda _parent, node, _place: self._meet(node),
            enterNode=lambda node: (self._operands(node), []),
            exitNode=self._combine,
        )

    def __call__(self, node: Any) -> Polynomial:
        """The result may be shared, so it must not be changed."""
        found: Polynomial = self._walker.walk_expression(node)
        return found

    def _meet(self, node: Any) -> tuple[bool, Polynomial | None]:
        """Whether to walk its operands, or else its polynomial."""
        if not hasattr(node, "is_expression_type"):
            return False, constant(self._number(node))
        if hasattr(node, "is_indexed") and node.is_indexed():
            raise ModelError(f"{node.name} is indexed: write one of its members, or their sum")
        if node.is_variable_type() and node.is_numeric_type():
            return False, self._variable(node)
        if id(node) in self._named:
            return False, self._named[id(node)][1]
        if node.is_named_expression_type() or self._is_operation(node):
            return True, None
        return False, self._fixed(node)

    def _is_operation(self, node: Any) -> bool:
        nodes = self._nodes
        if isinstance(node, nodes.Expr_ifExpression):
            return bool(self._is_fixed(node.args[0]))
        sums = nodes.SumExpression, nodes.NegationExpression
        products = nodes.ProductExpression, nodes.DivisionExpression, nodes.PowExpression
        return isinstance(node, sums + products)

    def _operands(self, node: Any) -> Sequence[Any]:
        if node.is_named_expression_type():
            return (node.expr,)
        if isinstance(node, self._nodes.Expr_ifExpression):
            return (node.args[1 if evaluated(node.args[0]) else 2],)
        return tuple(node.args)

    def _combine(self, node: Any, operands: list[Polynomial]) -> Polynomial:
        nodes = self._nodes
        if node.is_named_expression_type():
            self._keep(node, operands[0])
            return operands[0]
        if isinstance(node, nodes.ProductExpression):
            return product(*operands)
        if isinstance(node, nodes.SumExpression | nodes.Expr_ifExpression):
            return total(operands)
        if isinstance(node, nodes.NegationExpression):
            return product(constant(-1), *operands)
        left, right = operands
        if is_constant(right):
            number = right.get((), 0)
            if isinstance(node, nodes.DivisionExpression):
                if not number:
                    raise ModelError(f"{node!s:.80} divides by 0")
                return product(left, constant(simplest(1 / Fraction(number))))
            if number.denominator == 1 and 0 <= number <= MOST_DIGITS:
                return reduce(product, [left] * int(number), constant(1))
        return self._fixed(node)

    def _keep(self, node: Any, polynomial: Polynomial) -> None:
        if self._kept_terms > _MOST_KEPT_TERMS:
            self._named, self._kept_terms = {}, 0
        self._named[id(node)] = node, polynomial
        self._kept_terms += len(polynomial)

    def _fixed(self, node: Any) -> Polynomial:
        if not hasattr(node, "is_fixed") or not node.is_fixed():
            raise UnsupportedError(
                f"{node!s:.80} cannot be adopted: only sums, products, whole powers and division "
                "by a number can"
            )
        return constant(self._number(evaluated(node)))
