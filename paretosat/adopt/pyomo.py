"""`from_pyomo`: a concrete Pyomo model."""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from math import inf
from typing import Any

from paretosat.adopt.algebraic import AlgebraicModel
from paretosat.adopt.objectives import listed
from paretosat.adopt.polynomials import Polynomial, constant, is_constant, product, total
from paretosat.errors import ModelError, UnsupportedError
from paretosat.formats.linear.program import OrderedSet
from paretosat.model.limits import MOST_DIGITS
from paretosat.model.model import Model
from paretosat.model.numbers import Number, simplest

# The kinds of component that are read, or that ask nothing of a solution.
_KNOWN = {
    *("Block", "Var", "Constraint", "SOSConstraint", "Objective", "Expression", "Param"),
    *("Set", "SetOf", "RangeSet", "ContinuousSet", "Suffix", "BuildAction", "BuildCheck"),
    *("BooleanVar", "Port", "ExternalFunction"),
}


def from_pyomo(model: Any, minimize: Any = (), maximize: Any = ()) -> Model:
    """The Pyomo model as it stands now, which is left unchanged.

    `minimize` and `maximize` are lists of its expressions, or dicts of them by name; the minimised
    come first. Without them, every `Objective` counts, active or not, in the order declared.
    """
    if not is_pyomo(model):
        raise ModelError(f"from_pyomo takes a Pyomo ConcreteModel, not {type(model).__name__}")
    if not model.is_constructed():
        raise ModelError("the Pyomo model is abstract: give from_pyomo model.create_instance(...)")
    reader = _Reader(model)
    reader.read_constraints()
    goals = [*_given(minimize, "minimize"), *_given(maximize, "maximize")] or [
        (f"objective {each.name}", each.name, each, not each.is_minimizing())
        for each in _objectives(model)
    ]
    if not goals:
        raise ModelError(
            "the Pyomo model has no Objective: declare some, or write minimize=[...] or "
            "maximize=[...]"
        )
    for place, name, expression, is_maximized in goals:
        with reader.parts.reading(place):
            body = reader.polynomial(expression, in_constraint=False)
            reader.parts.add_objective(name, body, maximize=is_maximized)
    return reader.parts.model()


def is_pyomo(model: Any) -> bool:
    return hasattr(model, "component_data_objects") and not model.is_indexed()


def pyomo_variables(model: Any) -> Iterator[Any]:
    """All of them: an active constraint may use one of a deactivated block or of a disjunct."""
    from pyomo.core import Block, Var

    blocks = [model.model()]
    for block in blocks:
        for component in block.component_objects(descend_into=False):
            if component.ctype is Var:
                yield from component.values()
            elif isinstance(component, Block) and not component.is_reference():
                blocks += component.values()


def _objectives(block: Any) -> Iterator[Any]:
    from pyomo.core import Block, Objective

    for component in block.component_objects((Objective, Block), descend_into=False):
        for each in () if component.is_reference() else component.values():
            yield from [each] if component.ctype is Objective else _objectives(each)


def _given(objectives: Any, keyword: str) -> Iterator[tuple[str, str | None, Any, bool]]:
    if hasattr(objectives, "is_indexed"):  # Iterating over a component would give its indices.
        objectives = list(objectives.values()) if objectives.is_indexed() else [objectives]
    for place, name, expression in listed(objectives, keyword):
        if name is None and hasattr(expression, "parent_block"):
            name = expression.name
        yield place, name, expression, keyword == "maximize"


class _Reader:
    """Works expressions out exactly, so the only float noise is what they were built with."""

    def __init__(self, model: Any) -> None:
        from pyomo import core
        from pyomo.core.expr import numeric_expr

        self.parts = AlgebraicModel("the Pyomo model")
        self._model, self._core, self._nodes = model, core, numeric_expr
        self._names: dict[int, str] = {}

    def read_constraints(self) -> None:
        core, parts = self._core, self.parts
        self._refuse_unknown_components()
        for variable in self._model.component_data_objects(core.Var, active=True):
            self._name(variable)
        for row in self._model.component_data_objects(core.Constraint, active=True):
            with parts.reading(f"constraint {row.name}"):
                low, body, high = row.to_bounded_expression()
                limits = self._limit(low, -inf), self._limit(high, inf)
                parts.add_constraint(row.name, self.polynomial(body, in_constraint=True), *limits)
        for members in self._model.component_data_objects(core.SOSConstraint, active=True):
            with parts.reading(f"constraint {members.name}"):
                self._read_ordered_set(members)

    def _refuse_unknown_components(self) -> None:
        for component in self._model.component_objects(active=True):
            kind = component.ctype.__name__
            if kind in _KNOWN:
                continue
            members = component.values() if hasattr(component, "values") else [component]
            if any(getattr(each, "active", True) for each in members):
                raise UnsupportedError(
                    f"the Pyomo model, {component.name}: a {kind} cannot be adopted: turn it into "
                    "constraints with one of Pyomo's transformations, or deactivate it"
                )

    def _read_ordered_set(self, members: Any) -> None:
        if members.level not in (1, 2):
            raise UnsupportedError(f"it is an SOS of type {members.level}: write type 1 or 2")
        program = self.parts.program
        ordered = OrderedSet(members.name, f"constraint {members.name}", members.level)
        for variable, weight in members.get_items():
            name = self._name(variable)
            if name in self.parts.fixed:  # It still takes its place among the neighbours.
                value = self.parts.fixed.pop(name)
                self.parts.add_variable(name, value, value, integer=value.denominator == 1)
            program.add_member(ordered, name, self._value(weight, in_constraint=True))
        program.sets.append(ordered)

    def _name(self, variable: Any) -> str:
        """The variable's name. It is declared when it is first met."""
        if id(variable) in self._names:
            return self._names[id(variable)]
        name: str = variable.name
        if variable.model() is not self._model.model():
            raise ModelError(f"{name} is a variable of another model")
        if name in self.parts.fixed or name in self.parts.program.columns:
            raise ModelError(f"two variables are named {name}: give each its own name")
        self._names[id(variable)] = name
        with self.parts.reading(f"variable {name}"):
            if variable.fixed:
                self.parts.fixed[name] = self._value(variable, in_constraint=False)
                return name
            start, _, step = variable.domain.get_interval() or (None, None, None)
            if step not in (0, 1) or (step and start is not None and start % 1):
                raise UnsupportedError(
                    f"its domain {variable.domain} is not a range of integers or of reals"
                )
            self.parts.add_variable(name, *variable.bounds, integer=step == 1)
        return name

    def _limit(self, limit: Any, none: float) -> Number | None:
        if limit is None:
            return None
        if not self._core.is_fixed(limit):
            raise UnsupportedError("a limit of its range has a variable: write two constraints")
        if self._evaluated(limit) == none:
            return None
        return self.polynomial(limit, in_constraint=True).get((), 0)

    def _evaluated(self, node: Any) -> Any:
        try:
            value = self._core.value(node, exception=False)
        except (ArithmeticError, TypeError, ValueError):
            value = None
        if value is None:
            raise ModelError(f"{node!s:.60} has no value")
        return value

    def _value(self, node: Any, *, in_constraint: bool) -> Number:
        value = self._evaluated(node) if hasattr(node, "is_expression_type") else node
        return self.parts.number(value, in_constraint=in_constraint)

    def polynomial(self, node: Any, *, in_constraint: bool) -> Polynomial:
        if hasattr(node, "is_indexed") and node.is_indexed():
            raise ModelError(f"{node.name} is indexed: write one of its members, or their sum")
        if not hasattr(node, "is_expression_type"):
            return constant(self._value(node, in_constraint=in_constraint))
        if node.is_variable_type() and node.is_numeric_type():
            name = self._name(node)
            if not node.fixed:
                return {(name,): 1}
        elif node.is_named_expression_type():
            return self.polynomial(node.expr, in_constraint=in_constraint)
        elif (found := self._operation(node, in_constraint=in_constraint)) is not None:
            return found
        if not hasattr(node, "is_fixed") or not node.is_fixed():
            raise UnsupportedError(
                f"{node!s:.80} cannot be adopted: only sums, products, whole powers and division "
                "by a number can"
            )
        return constant(self._value(node, in_constraint=in_constraint))

    def _operation(self, node: Any, *, in_constraint: bool) -> Polynomial | None:
        """None if it is not an operation on polynomials."""
        if not node.is_expression_type():
            return None
        nodes = self._nodes
        operands = (self.polynomial(each, in_constraint=in_constraint) for each in node.args)
        if isinstance(node, nodes.SumExpression):
            return total(operands)
        if isinstance(node, nodes.ProductExpression):
            return product(*operands)
        if isinstance(node, nodes.NegationExpression):
            return product(constant(-1), *operands)
        if isinstance(node, nodes.Expr_ifExpression) and self._core.is_fixed(node.args[0]):
            branch = node.args[1 if self._evaluated(node.args[0]) else 2]
            return self.polynomial(branch, in_constraint=in_constraint)
        if isinstance(node, nodes.DivisionExpression | nodes.PowExpression):
            left, right = operands
            if not is_constant(right):
                return None
            number = right.get((), 0)
            if isinstance(node, nodes.DivisionExpression):
                if not number:
                    raise ModelError(f"{node!s:.80} divides by 0")
                return product(left, constant(simplest(1 / Fraction(number))))
            if number.denominator == 1 and 0 <= number <= MOST_DIGITS:
                return reduce(product, [left] * int(number), constant(1))
        return None
