"""The operators of the language, on values that are fixed or that depend on variables."""

import ast
import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from paretosat.errors import ModelError
from paretosat.formats.toml.budget import StepCount
from paretosat.formats.toml.values import (
    LISTS,
    NUMBERS,
    VARYING,
    Cases,
    Value,
    advice,
    as_key,
    condition,
    described,
    leaves,
    number,
    options,
    sequence,
    whole,
)
from paretosat.model.choice import Choice
from paretosat.model.divisors import nonzero_divisors
from paretosat.model.expressions import Expression, Junction, as_condition
from paretosat.model.limits import MOST_DIGITS
from paretosat.model.numbers import simplest, too_many_digits, within_digits
from paretosat.model.ratios import Ratio
from paretosat.model.reach import reach

STEPS_PER_MEMBER = 4
"""Of a list after `in`: as many as `or item == member` has."""

_ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
}
_ORDER: dict[type, Callable[[Any, Any], Any]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


def arithmetic(kind: type, left: Value, right: Value) -> Value:
    left, right = number(left), number(right)
    if isinstance(left, VARYING) or isinstance(right, VARYING):
        if kind is ast.Pow and isinstance(right, Ratio):
            right.refuse_as_number()
        # A Fraction on the left of ** would turn itself into a float.
        return _ARITHMETIC[kind](1 if kind is ast.Pow and type(left) is Fraction else left, right)
    if kind is ast.Pow:
        right = whole(right, "an exponent")
        bits = max(abs(left.numerator), left.denominator).bit_length() - 1
        if bits * abs(right) > 4 * MOST_DIGITS:
            raise too_many_digits()
    if kind in (ast.Div, ast.Pow):
        left = Fraction(left)
    try:
        return within_digits(simplest(_ARITHMETIC[kind](left, right)))
    except ZeroDivisionError:
        raise ModelError("division by zero") from None


def negated(value: Value) -> Value:
    truth = condition(value)
    return not truth if isinstance(truth, bool) else ~truth


def junction(every: bool, values: Iterable[Value]) -> Value:
    """Join conditions with "and" or "or", stopping at a constant that decides the result."""
    undecided = []
    for truth in map(condition, values):
        if not isinstance(truth, bool):
            undecided.append(truth)
        elif truth != every:
            # What came before it is still reached, and may divide by 0.
            if any(nonzero_divisors(each) is not None for each in undecided):
                return Junction(every, (*undecided, as_condition(truth)))
            return truth
    if len(undecided) > 1:
        return Junction(every, tuple(undecided))
    return undecided[0] if undecided else every


def implies(premise: Value, consequence: Value) -> Value:
    return junction(False, [negated(premise), condition(consequence)])


def compare(kind: type, left: Value, right: Value, budget: StepCount) -> Value:
    if kind in _ORDER:
        if isinstance(left, str) and isinstance(right, str):
            return _ORDER[kind](left, right)
        return _ORDER[kind](number(left), number(right))
    truth = (_equal if kind in (ast.Eq, ast.NotEq) else _among)(left, right, budget)
    return truth if kind in (ast.Eq, ast.In) else negated(truth)


def _equal(left: Value, right: Value, budget: StepCount) -> Value:
    if type(left) is type(right) is int:
        return left == right
    if isinstance(right, Cases) and _may_be_text(right):
        left, right = right, left
    if isinstance(left, Cases) and _may_be_text(left):
        budget.spend(len(left.values))
        return condition(left.each(lambda case: _equal(case, right, budget)))
    for one, other in (left, right), (right, left):
        if isinstance(one, Choice) and isinstance(other, str | Choice):
            return one == other
        if isinstance(one, Choice) and type(other) in NUMBERS:
            # A choice of numbers compares like an integer: any other number is just unequal.
            return (other in leaves(one) or _may_be_text(one)) and one == other
    if all(isinstance(side, (str, *NUMBERS)) for side in (left, right)):
        return as_key(left) == as_key(right)
    return number(left) == number(right)


def _may_be_text(value: Value) -> bool:
    return any(isinstance(leaf, str) for leaf in leaves(value))


def _among(item: Value, group: Value, budget: StepCount) -> Value:
    if isinstance(group, Cases):
        return condition(group.each(lambda case: _among(item, case, budget)))
    if isinstance(group, dict) and isinstance(item, (str, *NUMBERS)):
        return as_key(item) in group
    if isinstance(group, range) and type(item) is int:
        return item in group
    members = sequence(group)
    budget.spend(STEPS_PER_MEMBER * len(members))
    return junction(False, (_equal(item, member, budget) for member in members))


def entry(table: Value, index: Value, name: Callable[[], str], budget: StepCount) -> Value:
    """`table[index]`, where either may depend on variables."""
    if type(index) is int and type(table) is list and 0 <= index < len(table):
        return table[index]
    if isinstance(table, Cases):
        budget.spend(len(table.values))
        return table.each(lambda case: entry(case, index, name, budget))
    if not isinstance(table, (dict, *LISTS)):
        raise ModelError(f"{name()} is not a list or a table, so it has no entries")
    if isinstance(index, Ratio):
        index.refuse_as_number()
    if isinstance(index, Choice):
        index = options(index)
    if isinstance(index, Cases):
        budget.spend(len(index.values))
        return index.each(lambda key: entry(table, key, name, budget))
    if isinstance(index, Expression):
        budget.spend(len(table))
        return Cases(index, {key: entry(table, key, name, budget) for key in reach(index)})
    if isinstance(table, dict):
        if (key := as_key(index)) in table:
            return table[key]
        raise ModelError(f"{name()} has no entry {described(index)}: {advice(index, table)}")
    if type(index) in NUMBERS and index.denominator == 1 and 0 <= index < len(table):
        return table[int(index)]
    raise ModelError(
        f"{name()} has no entry {described(index)}: it is a list of {len(table):,}, counted from 0"
    )
