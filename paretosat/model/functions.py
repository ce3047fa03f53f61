"""The functions that build expressions. Those over many operands take them loose or in lists."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from paretosat.errors import ModelError
from paretosat.model.choice import (
    Choice,
    Key,
    is_collection,
    numbered,
    option_key,
    position_and_keys,
    show,
)
from paretosat.model.expressions import (
    Condition,
    Distinct,
    Expression,
    Greatest,
    Junction,
    Sum,
    as_condition,
    as_expression,
    as_number,
)
from paretosat.model.numbers import Number
from paretosat.model.ratios import Ratio, selected
from paretosat.model.reach import reach


def dot(weights: Iterable[Any], expressions: Iterable[Any]) -> Expression:
    """The sum of the products, item by item, of two lists (or nested lists) of one shape."""
    lefts, rights = _listed(weights), _listed(expressions)
    if len(lefts) != len(rights):
        raise ModelError(
            f"ps.dot got {len(lefts)} weights for {len(rights)} expressions: give one for each"
        )
    operands: list[Expression] = []
    factors: list[Number] = []
    for left, right in zip(lefts, rights, strict=True):
        if isinstance(left, Expression):
            left, right = right, left
        if isinstance(left, Expression):
            left, right = 1, left * right
        elif not isinstance(right, Expression):
            nested = is_collection(left) and is_collection(right)
            left, right = (1, dot(left, right)) if nested else (left, as_expression(right))
        operands.append(right)
        factors.append(as_number(left))
    return Sum(tuple(operands), tuple(factors), 0)


def _listed(side: Any) -> list[Any]:
    if not is_collection(side) or isinstance(side, Mapping | set | frozenset):
        raise ModelError(f"ps.dot takes two lists in matching order, not {side!r:.60}")
    return list(side)


def implies(premise: Any, consequence: Any) -> Condition:
    """True unless the premise holds and the consequence does not."""
    return Junction(False, (~as_condition(premise), as_condition(consequence)))


def all_of(*conditions: Any) -> Condition:
    """True if every condition is, or if there are none."""
    return Junction(True, tuple(map(as_condition, loose(conditions))))


def any_of(*conditions: Any) -> Condition:
    """True if at least one condition is."""
    return Junction(False, tuple(map(as_condition, loose(conditions))))


def all_different(*operands: Any) -> Condition:
    """True if no two of these expressions, or of these choices, are equal."""
    items = list(loose(operands))
    if all(isinstance(item, Choice) for item in items):
        return Distinct(tuple(numbered(items)))
    return Distinct(tuple(map(as_expression, items)))


def maximum(*operands: Any) -> Expression:
    """The greatest of these expressions and numbers."""
    return Greatest(_at_least_one(operands, "maximum"))


def minimum(*operands: Any) -> Expression:
    """The least of these expressions and numbers."""
    return -Greatest(tuple(-operand for operand in _at_least_one(operands, "minimum")))


def _at_least_one(operands: tuple[Any, ...], function: str) -> tuple[Expression, ...]:
    expressions = tuple(map(as_expression, loose(operands)))
    if not expressions:
        raise ModelError(f"ps.{function} of nothing has no value: give it at least one operand")
    return expressions


def loose(items: Iterable[Any]) -> Iterator[Any]:
    """The items, with lists among them opened."""
    for item in items:
        if isinstance(item, Mapping):
            raise ModelError("a dict stands where a list is needed: write its .values()")
        if is_collection(item):
            yield from loose(item)
        else:
            yield item


def lookup(table: Any, index: Any, *indices: Any) -> Any:
    """`table[index][...]`, where an index may be an expression or a choice.

    A table is a list, counted from 0, or a dict. Its entries are numbers, expressions or ratios.
    """
    entry = _entry(table, (index, *indices))
    return entry if isinstance(entry, Ratio) else as_expression(entry)


def _entry(table: Any, indices: tuple[Any, ...]) -> Number | Expression | Ratio:
    if not indices:
        if is_collection(table):
            raise ModelError("ps.lookup needs an index for each level of the table: add one")
        return table if isinstance(table, Expression | Ratio) else as_number(table)
    index, rest = indices[0], indices[1:]
    entries = _keyed(table, index)

    def at(key: Key) -> Number | Expression | Ratio:
        if key not in entries:
            raise ModelError(
                f"ps.lookup: the index {index!r} may be {show(key)}, and the table has no such "
                "entry: add the entry, or narrow the index"
            )
        return _entry(entries[key], rest)

    if isinstance(index, Ratio):
        index.refuse_as_number()
    if isinstance(index, Choice):
        position, keys = position_and_keys(index)
        return selected(position, {place: at(key) for place, key in enumerate(keys)})
    if isinstance(index, Expression):
        return selected(index, {value: at(value) for value in reach(index)})
    return at(option_key(index))


def _keyed(table: Any, index: Any) -> Mapping[Any, Any]:
    if hasattr(table, "items"):
        return {option_key(key): entry for key, entry in table.items()}
    if not is_collection(table) or isinstance(table, set | frozenset):
        raise ModelError(
            f"ps.lookup cannot look {index!r} up in {table!r:.60}: write ps.lookup(table, index), "
            "with one index for each level of lists or dicts"
        )
    entries = list(table)
    if not isinstance(index, Choice):
        return dict(enumerate(entries))
    _, keys = position_and_keys(index)
    # Options that are numbers could be meant as places in the list, so neither is guessed.
    if len(keys) != len(entries) or not all(isinstance(key, str) for key in keys):
        raise ModelError(
            f"ps.lookup cannot match a list of {len(entries)} to the options of {index!r}: "
            f"write a dict, {{{show(keys[0])}: ..., ...}}"
        )
    return dict(zip(keys, entries, strict=True))
