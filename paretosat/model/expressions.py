"""Expressions: a graph of light nodes that knows no solver, and the operators that build it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any, Literal, NoReturn, TypeGuard

from paretosat.errors import ModelError
from paretosat.model.limits import MOST_DIGITS
from paretosat.model.noise import NoisyFloat, exact_and_marked
from paretosat.model.numbers import (
    Number,
    as_text,
    exact,
    is_truth_value,
    over_one_denominator,
    quotient,
)
from paretosat.model.pieces import Piece, PieceIndex, Pieces
from paretosat.model.symbolic import Fractional, Symbolic
from paretosat.model.walk import post_order

Relation = Literal["<=", "<", "==", "!="]
DivisionKind = Literal["floor", "nearest", "remainder"]


class Expression(Symbolic):
    """A number that depends on the model's variables."""

    __slots__ = ()

    def children(self) -> Sequence[Expression]:
        """The expressions that this one is made of. A variable has none."""
        return ()

    def __repr__(self) -> str:
        return f"<{type(self).__name__.lower()}>"

    def __add__(self, other: Any) -> Expression:
        if isinstance(other, Expression):
            return Sum((self, other), (1, 1), 0)
        if isinstance(other, Fractional):
            return NotImplemented
        return Sum((self,), (1,), as_number(other))

    __radd__ = __add__

    def __sub__(self, other: Any) -> Sum:
        if isinstance(other, Expression):
            return Sum((self, other), (1, -1), 0)
        if isinstance(other, Fractional):
            return NotImplemented
        return Sum((self,), (1,), -as_number(other))

    def __rsub__(self, other: Any) -> Sum:
        return Sum((self,), (-1,), as_number(other))

    def __neg__(self) -> Expression:
        return Sum((self,), (-1,), 0)

    def __pos__(self) -> Expression:
        return self

    def __abs__(self) -> Expression:
        return Absolute(self)

    def __mul__(self, other: Any) -> Expression:
        if isinstance(other, Expression):
            return Times(self, other)
        if isinstance(other, Fractional):
            return NotImplemented
        return Sum((self,), (as_number(other),), 0)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Symbolic) or (divisor := exact(other)) == 0:
            return self._ratio() / other
        dividend = self if isinstance(self, Sum) else self - 0
        operands, weights, constant = dividend.flattened()
        try:
            quotients = tuple(exact(Fraction(weight, divisor)) for weight in weights)
            result = Sum(operands, quotients, exact(Fraction(constant, divisor)))
        except ModelError:  # not a finite decimal
            return self._ratio() / other
        result._noisy, result._cancelled = dividend.noisy_floats(), dividend.cancelled()
        return result

    def __rtruediv__(self, other: Any) -> Any:
        return self._ratio().__rtruediv__(other)

    def __floordiv__(self, other: Any) -> Any:
        return self._ratio() // other

    def __rfloordiv__(self, other: Any) -> Any:
        return self._ratio().__rfloordiv__(other)

    def __mod__(self, other: Any) -> Any:
        return self._ratio() % other

    def __rmod__(self, other: Any) -> Any:
        return self._ratio().__rmod__(other)

    def __round__(self, places: Any = None) -> Any:
        return round(self._ratio(), places)

    def _ratio(self) -> Any:
        return Fractional.of(self, 1)

    def __pow__(self, other: Any) -> Expression:
        if isinstance(other, Symbolic):
            self.__rpow__(other)
        exponent = exact(other)
        if not isinstance(exponent, int) or exponent < 0:
            raise ModelError(f"the exponent {other} is not 0, 1, 2, ...: write ps.lookup(table, x)")
        if exponent > MOST_DIGITS:
            raise ModelError(f"the exponent passes the limit of {MOST_DIGITS:,}")
        if exponent == 0:
            return 0 * self + 1
        power = self
        for bit in f"{exponent:b}"[1:]:
            power = Times(power, power)
            if bit == "1":
                power = Times(power, self)
        return power

    def __rpow__(self, other: Any) -> NoReturn:
        raise ModelError("an exponent cannot be an expression: write ps.lookup(powers, x)")

    def __le__(self, other: Any) -> Condition:
        return self._compared(other, "<=")

    def __lt__(self, other: Any) -> Condition:
        return self._compared(other, "<")

    def __ge__(self, other: Any) -> Condition:
        return self._compared(other, "<=", mirrored=True)

    def __gt__(self, other: Any) -> Condition:
        return self._compared(other, "<", mirrored=True)

    def __eq__(self, other: Any) -> Condition:  # type: ignore[override]
        return self._compared(other, "==")

    def __ne__(self, other: Any) -> Condition:  # type: ignore[override]
        return self._compared(other, "!=")

    __hash__ = Symbolic.__hash__

    def _compared(self, other: Any, relation: Relation, *, mirrored: bool = False) -> Condition:
        if isinstance(other, Fractional):
            return NotImplemented  # type: ignore[no-any-return]
        return Comparison(as_expression(other) - self if mirrored else self - other, relation)

    def __and__(self, other: Any) -> Condition:
        return Junction(True, (as_condition(self), as_condition(other)))

    def __or__(self, other: Any) -> Condition:
        return Junction(False, (as_condition(self), as_condition(other)))

    def __xor__(self, other: Any) -> Condition:
        return as_condition(self) != as_condition(other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> Condition:
        return self.operand if isinstance(self, Not) else Not(as_condition(self))


class Condition(Expression):
    """True or false, and in arithmetic 1 or 0."""

    __slots__ = ()


class Variable(Expression):
    """`offset + step * raw`, where a solver picks the integer `raw` from `low` to `high`."""

    __slots__ = ("high", "index", "low", "name", "offset", "step")

    def __init__(
        self, name: str, index: int, low: int, high: int, step: Number = 1, offset: Number = 0
    ) -> None:
        self.name, self.index, self.low, self.high = name, index, low, high
        self.step, self.offset = step, offset

    def __repr__(self) -> str:
        return self.name


class Bool(Variable, Condition):
    __slots__ = ()


class Real(Variable):
    """Any number from `least` to `most`, where None is no bound. Its `raw` is unused, and is 0."""

    __slots__ = ("least", "most")

    def __init__(self, name: str, index: int, least: Number | None, most: Number | None) -> None:
        super().__init__(name, index, 0, 0)
        self.least, self.most = least, most


_VARIABLE_TYPES = frozenset([Variable, Bool, Real])

_Parts = tuple[tuple[Expression, ...], tuple[Number, ...], Number]
Scaled = tuple[tuple[int, ...], int, int]
"""The numerators of a sum's weights, that of its constant, and their common denominator."""


class Sum(Expression):
    """Weighted operands and a constant. Sums nest until they are read, so `+` copies nothing."""

    __slots__ = ("_cancelled", "_flat", "_indices", "_noisy", "_parts", "_scaled", "_variables")

    def __init__(
        self, operands: tuple[Expression, ...], weights: tuple[Number, ...], constant: Number
    ) -> None:
        self._parts = operands, weights, constant
        self._flat = False
        self._noisy: Sequence[Number] = ()
        self._cancelled: Sequence[Expression] = ()
        self._indices: tuple[int, ...] | None = None
        self._scaled: Scaled | None = None
        self._variables: Sequence[Variable] | None = None

    @staticmethod
    def of_row(variables: Sequence[Variable], indices: tuple[int, ...], scaled: Scaled) -> Sum:
        """A sum of some of the variables, with no index twice and no weight zero.

        Most rows are only ever read by `indices` and `scaled`, so the rest is made on demand.
        """
        made = Sum((), (), 0)
        made._variables, made._indices, made._scaled = variables, indices, scaled
        return made

    def __getstate__(self) -> Any:
        """A copy finds its indices anew, as it may be given other variables."""
        self._own_parts()
        state = {name: getattr(self, name) for name in Sum.__slots__}
        return None, state | {"_indices": None, "_variables": None}

    def indices(self) -> tuple[int, ...] | None:
        """The index of each operand, or None unless all of them are variables."""
        if self._indices is None:
            operands: Any = self.flattened()[0]
            if _VARIABLE_TYPES.issuperset(map(type, operands)):
                self._indices = tuple([each.index for each in operands])
        return self._indices

    def scaled(self) -> Scaled:
        """Its numbers as integers. The denominator need not be the least."""
        if self._scaled is None:
            _, weights, constant = self.flattened()
            self._scaled = with_constant(*over_one_denominator(weights), constant)
        return self._scaled

    def children(self) -> Sequence[Expression]:
        return self.flattened()[0]

    def flattened(self) -> _Parts:
        """Operands (none a sum, none twice), their weights (none zero), and the constant."""
        if not self._flat:
            self._parts = self._flatten() if self._variables is None else self._unscaled()
            self._flat = True
        return self._parts

    def noisy_floats(self) -> Sequence[Number]:
        """The marked floats that it was made from, which flattening may have added up."""
        self.flattened()
        return self._noisy

    def cancelled(self) -> Sequence[Expression]:
        """The operands whose weight came to 0, but for variables. They may still divide by 0."""
        self.flattened()
        return self._cancelled

    def _flatten(self) -> _Parts:
        # Parents come first, so a shared sum is opened once, when its whole weight is known.
        factors: dict[int, Number] = {id(self): 1}
        weights: dict[int, Number] = {}
        leaves: dict[int, Expression] = {}
        constant: Number = 0
        noisy: list[Number] = []
        cancelled: list[Expression] = []
        for node in reversed(list(post_order([self], Sum._inner_sums))):
            factor = factors.pop(id(node))
            operands, inner_weights, inner_constant = node._own_parts()
            constant += factor * inner_constant
            noisy += node._noisy
            cancelled += node._cancelled
            if type(inner_constant) is NoisyFloat or NoisyFloat in map(type, inner_weights):
                noisy += [n for n in (*inner_weights, inner_constant) if type(n) is NoisyFloat]
            if factor != 1:
                inner_weights = tuple([factor * weight for weight in inner_weights])
            for operand, weight in zip(operands, inner_weights, strict=True):
                key = id(operand)
                if type(operand) is Sum:
                    factors[key] = factors.get(key, 0) + weight
                elif key in weights:
                    weights[key] += weight
                else:
                    weights[key], leaves[key] = weight, operand
        self._noisy = tuple(dict.fromkeys(noisy))
        kept = [key for key, weight in weights.items() if weight]
        if cancelled or len(kept) < len(weights):
            cancelled += [leaves[key] for key, weight in weights.items() if not weight]
            self._cancelled = tuple({id(n): n for n in cancelled if n.children()}.values())
        return tuple([leaves[key] for key in kept]), tuple([weights[key] for key in kept]), constant

    def _unscaled(self) -> _Parts:
        assert self._variables is not None
        assert self._indices is not None
        operands = tuple(map(self._variables.__getitem__, self._indices))
        weights, constant, below = self.scaled()
        if below == 1:
            return operands, weights, constant
        return operands, tuple([quotient(w, below) for w in weights]), quotient(constant, below)

    def _own_parts(self) -> _Parts:
        return self._parts if self._variables is None else self.flattened()

    def _inner_sums(self) -> list[Sum]:
        return [operand for operand in self._own_parts()[0] if type(operand) is Sum]

    def __repr__(self) -> str:
        operands, weights, constant = self.flattened()
        words = [
            ("" if weight == 1 else f"{as_text(weight)} * ")
            + (operand.name if isinstance(operand, Variable) else "(...)")
            for operand, weight in zip(operands[:4], weights, strict=False)
        ]
        words += ["..."] * (len(operands) > 4)
        words += [as_text(constant)] * (constant != 0 or not words)
        return " + ".join(words).replace("+ -", "- ").replace("- 1 * ", "- ")


def with_constant(weights: tuple[int, ...], below: int, constant: Number) -> Scaled:
    """The sum of `constant` and of terms whose weights are over the denominator `below`."""
    if type(constant) is int:
        return weights, constant * below, below
    common = lcm(below, constant.denominator)
    if (factor := common // below) > 1:
        weights = tuple([weight * factor for weight in weights])
    return weights, constant.numerator * (common // constant.denominator), common


@dataclass(slots=True, eq=False, repr=False)
class Times(Expression):
    left: Expression
    right: Expression

    def children(self) -> Sequence[Expression]:
        return self.left, self.right


@dataclass(slots=True, eq=False, repr=False)
class Division(Expression):
    """`//`, `%`, or the nearest integer to the fraction, half to even.

    It is 0 where the divisor is. The model rules that out, unless it is in a branch not taken.
    """

    dividend: Expression
    divisor: Expression
    kind: DivisionKind
    grid: tuple[Number, Number, Number] | None = None
    """Kept by `grid_of`, so that each link of a chain does not walk all those before it."""

    def children(self) -> Sequence[Expression]:
        return self.dividend, self.divisor


@dataclass(slots=True, eq=False, repr=False)
class Absolute(Expression):
    operand: Expression

    def children(self) -> Sequence[Expression]:
        return (self.operand,)


@dataclass(slots=True, eq=False, repr=False)
class Greatest(Expression):
    operands: tuple[Expression, ...]

    def children(self) -> Sequence[Expression]:
        return self.operands


@dataclass(slots=True, eq=False, repr=False)
class Table(Expression):
    """`entries[index]`. Every value that the index can take is a key."""

    index: Expression
    entries: dict[Number, Number | Expression]

    def children(self) -> Sequence[Expression]:
        """The index, and then the entries that are not plain numbers."""
        return self.index, *[e for e in self.entries.values() if isinstance(e, Expression)]


@dataclass(frozen=True, eq=False, repr=False)
class PiecewiseFunction(Expression):
    """A piecewise function of the operands."""

    operands: tuple[Expression, ...]
    pieces: tuple[Piece, ...]
    index: PieceIndex
    digest: str
    axes: tuple[tuple[Number, Number], ...]
    """An offset and a step for each operand, whose values are `offset + step * integer`."""
    unit: Number
    whole: Pieces
    """The function of those integers, as a whole number of the unit."""

    def children(self) -> Sequence[Expression]:
        return self.operands

    def __repr__(self) -> str:
        return "<piecewise>"


@dataclass(slots=True, eq=False, repr=False)
class Comparison(Condition):
    """`difference` against zero."""

    difference: Sum
    relation: Relation

    def children(self) -> Sequence[Expression]:
        return (self.difference,)

    def __repr__(self) -> str:
        return f"{self.difference!r} {self.relation} 0"


@dataclass(slots=True, eq=False, repr=False)
class Not(Condition):
    operand: Condition

    def children(self) -> Sequence[Expression]:
        return (self.operand,)


class Junction(Condition):
    """All of the operands if `every`, else any of them. Like sums, these nest until read."""

    __slots__ = ("_operands", "every")

    def __init__(self, every: bool, operands: tuple[Condition, ...]) -> None:
        self.every, self._operands = every, operands

    def children(self) -> Sequence[Condition]:
        """The operands, with junctions of the same kind opened."""
        if Junction not in map(type, self._operands):
            return self._operands

        def alike(node: Condition) -> TypeGuard[Junction]:
            return isinstance(node, Junction) and node.every == self.every

        def opened(node: Condition) -> Sequence[Condition]:
            return node._operands if alike(node) else ()

        if any(map(alike, self._operands)):
            self._operands = tuple(n for n in post_order(self._operands, opened) if not alike(n))
        return self._operands


@dataclass(slots=True, eq=False, repr=False)
class Distinct(Condition):
    operands: tuple[Expression, ...]

    def children(self) -> Sequence[Expression]:
        return self.operands


def children(node: Expression) -> Sequence[Expression]:
    return node.children()


def linear_rows(condition: Expression) -> Sequence[Comparison]:
    """Its comparisons, if it is one linear row or several joined by "and". Otherwise none."""
    if type(condition) is Comparison:
        return () if condition.difference.indices() is None else (condition,)
    if type(condition) is not Junction or not condition.every:
        return ()
    parts = condition.children()
    rows = [p for p in parts if type(p) is Comparison and p.difference.indices() is not None]
    return rows if len(rows) == len(parts) else ()


def given_numbers(node: Expression) -> Iterable[object]:
    """The node's own numbers that may be a `NoisyFloat`."""
    if type(node) is Sum:
        return node.noisy_floats()
    if type(node) is Table:
        return node.entries.values()
    if type(node) is PiecewiseFunction:
        return (n for p in node.pieces for n in (*p.lows, *p.highs, *p.slopes, p.intercept))
    return ()


def as_expression(value: Any) -> Expression:
    return value if isinstance(value, Expression) else Sum((), (), as_number(value))


def as_condition(value: Any) -> Condition:
    if isinstance(value, Condition):
        return value
    if is_truth_value(value):
        return Junction(bool(value), ())
    raise ModelError(
        f"{value!r:.60} is not a condition: write a comparison such as x >= 1, "
        "in brackets beside &, |, ^ and ~, as in (x >= 1) & (y <= 2)"
    )


def as_number(value: Any) -> Number:
    if isinstance(value, Symbolic):
        value.refuse_as_number()
    return value if type(value) is int else exact_and_marked(value)
