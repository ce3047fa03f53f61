"""Exact fractions of expressions. One enters a model only once it is compared or rounded."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from numbers import Integral
from typing import Any, NoReturn

from paretosat.errors import ModelError
from paretosat.model.expressions import (
    Comparison,
    Condition,
    Division,
    DivisionKind,
    Expression,
    Real,
    Relation,
    Table,
    as_expression,
    as_number,
)
from paretosat.model.limits import MOST_DIGITS
from paretosat.model.numbers import Number, exact, is_decimal
from paretosat.model.reach import grid_of
from paretosat.model.symbolic import Fractional, Symbolic
from paretosat.model.walk import post_order

Part = Number | Expression


class Ratio(Fractional):
    """`numerator / denominator`. The numerator holds every division that it was made from."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: Part, denominator: Part) -> None:
        self.numerator, self.denominator = numerator, denominator

    def __repr__(self) -> str:
        return f"({self.numerator!r}) / ({self.denominator!r})"

    def refuse_as_number(self) -> NoReturn:
        advice = "round it, as in round(a / b, 2), or compare it, as in a / b <= 3"
        if not isinstance(self.denominator, Expression):
            advice += f", or multiply through by {self.denominator}"
        raise ModelError(f"a ratio is not a finite decimal in general: {advice}")

    def __add__(self, other: Any) -> Ratio:
        that = as_ratio(other)
        if self.denominator is that.denominator:
            return Ratio(self.numerator + that.numerator, self.denominator)
        left, right = self._over_one_denominator(that)
        return Ratio(left + right, self.denominator * that.denominator)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Ratio:
        return self + -as_ratio(other)

    def __rsub__(self, other: Any) -> Ratio:
        return as_ratio(other) - self

    def __neg__(self) -> Ratio:
        return Ratio(-self.numerator, self.denominator)

    def __pos__(self) -> Ratio:
        return self

    def __abs__(self) -> Ratio:
        return Ratio(abs(as_expression(self.numerator)), abs(as_expression(self.denominator)))

    def __mul__(self, other: Any) -> Ratio:
        that = as_ratio(other)
        return Ratio(self.numerator * that.numerator, self.denominator * that.denominator)

    __rmul__ = __mul__

    def __pow__(self, other: Any) -> Ratio:
        numerator = as_expression(self.numerator) ** other
        return Ratio(numerator, as_expression(self.denominator) ** other)

    def __truediv__(self, other: Any) -> Ratio:
        dividend, divisor = self._over_one_denominator(as_ratio(other))
        if isinstance(divisor, Expression) or divisor == 0:
            # This term is worth nothing, but the model finds the division in it.
            dividend += 0 * _division(dividend, divisor, "floor")
        return Ratio(dividend, divisor)

    def __rtruediv__(self, other: Any) -> Ratio:
        return as_ratio(other) / self

    def __floordiv__(self, other: Any) -> Expression:
        return _division(*self._over_one_denominator(as_ratio(other)), "floor")

    def __rfloordiv__(self, other: Any) -> Expression:
        return as_ratio(other) // self

    def __mod__(self, other: Any) -> Any:
        that = as_ratio(other)
        remainder = _division(*self._over_one_denominator(that), "remainder")
        below = self.denominator * that.denominator
        return Ratio(remainder, below) if isinstance(below, Expression) or below != 1 else remainder

    def __rmod__(self, other: Any) -> Any:
        return as_ratio(other) % self

    def __round__(self, places: Any = None) -> Expression:
        if places is None:
            places = 0
        if not isinstance(places, Integral) or abs(int(places)) > MOST_DIGITS:
            raise ModelError(
                f"round takes a fixed whole number of places, at most {MOST_DIGITS:,}, "
                "as in round(a / b, 2)"
            )
        scale = Fraction(10) ** int(places)
        return _division(self.numerator * scale, self.denominator, "nearest") / scale  # type: ignore[no-any-return]

    def __le__(self, other: Any) -> Condition:
        return (self - as_ratio(other))._against_zero("<=")

    def __lt__(self, other: Any) -> Condition:
        return (self - as_ratio(other))._against_zero("<")

    def __ge__(self, other: Any) -> Condition:
        return (as_ratio(other) - self)._against_zero("<=")

    def __gt__(self, other: Any) -> Condition:
        return (as_ratio(other) - self)._against_zero("<")

    def __eq__(self, other: Any) -> Condition:  # type: ignore[override]
        return (self - as_ratio(other))._against_zero("==")

    def __ne__(self, other: Any) -> Condition:  # type: ignore[override]
        return (self - as_ratio(other))._against_zero("!=")

    __hash__ = Symbolic.__hash__

    def _over_one_denominator(self, that: Ratio) -> tuple[Part, Part]:
        return self.numerator * that.denominator, that.numerator * self.denominator

    def _against_zero(self, relation: Relation) -> Condition:
        above, below = as_expression(self.numerator), as_expression(self.denominator)
        if isinstance(self.denominator, Expression):
            _refuse_reals(above, below)
        if_positive, if_negative = Comparison(above - 0, relation), Comparison(-above - 0, relation)
        low, high, _ = grid_of(below)
        if low >= 0 or relation in ("==", "!="):
            return if_positive
        if high <= 0:
            return if_negative
        return (if_positive | (below <= 0)) & (if_negative | (below >= 0))


Fractional.of = Ratio


def as_ratio(value: Any) -> Ratio:
    if isinstance(value, Ratio):
        return value
    if isinstance(value, Fraction) and not is_decimal(value):
        return Ratio(value.numerator, value.denominator)
    return Ratio(value if isinstance(value, Expression) else as_number(value), 1)


def selected(index: Expression, entries: dict[Number, Any]) -> Expression | Ratio:
    """`entries[index]`, which is a ratio if any entry is."""
    if Ratio not in map(type, entries.values()):
        return Table(index, entries)
    ratios: Mapping[Number, Ratio] = {key: as_ratio(entry) for key, entry in entries.items()}
    return Ratio(
        Table(index, {key: ratio.numerator for key, ratio in ratios.items()}),
        Table(index, {key: ratio.denominator for key, ratio in ratios.items()}),
    )


def _division(dividend: Part, divisor: Part, kind: DivisionKind) -> Division:
    if not isinstance(divisor, Expression) and exact(divisor) == 0:
        raise ModelError("division by zero: divide by a number that is not 0")
    operands = as_expression(dividend), as_expression(divisor)
    _refuse_reals(*operands)
    return Division(*operands, kind)


def _refuse_reals(*operands: Expression) -> None:
    for node in post_order(operands, _unchecked_children):
        if isinstance(node, Real):
            raise ModelError(
                f"{node.name} is real, so it cannot be part of a ratio, round, // or %: "
                "multiply both sides by the divisor, or use an integer with a decimal step"
            )


def _unchecked_children(node: Expression) -> Sequence[Expression]:
    """A division was checked when it was made. Checking it again would make a chain quadratic."""
    return () if isinstance(node, Division) else node.children()
