"""The functions that an expression may call."""

import ast
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from paretosat.errors import ModelError
from paretosat.formats.toml.budget import StepCount
from paretosat.formats.toml.operations import arithmetic, implies, junction
from paretosat.formats.toml.values import (
    LISTS,
    VARYING,
    Cases,
    Filtered,
    Value,
    advice,
    leaves,
    number,
    sequence,
    whole,
)
from paretosat.model import functions
from paretosat.model.choice import Choice
from paretosat.model.divisors import nonzero_divisors
from paretosat.model.expressions import Expression, Sum
from paretosat.model.limits import MOST_DIGITS, MOST_STEPS
from paretosat.model.numbers import exact, simplest, too_many_digits
from paretosat.model.piecewise import piecewise
from paretosat.model.ratios import Ratio


def call(name: str, arguments: list[Value], budget: StepCount) -> Value:
    if name in OVER_ITEMS:
        for table in arguments:
            # Python would take the keys, and a reader of the model might expect either.
            if name in ("min", "max") and isinstance(table, dict) and str not in map(type, table):
                raise ModelError(f"write {name}(table.keys()) or {name}(table.values())")
        return OVER_ITEMS[name](list(opened(arguments, budget, _GUARDED.get(name))))
    if name not in _OTHERS:
        raise ModelError(f"there is no function {name!r}: {advice(name, OVER_ITEMS | _OTHERS)}")
    function, counts, usage = _OTHERS[name]
    if len(arguments) not in counts:
        raise ModelError(f"{name} has the wrong number of arguments: write {usage}")
    if name != "len":
        budget.spend(sum(len(each) for each in arguments if isinstance(each, (dict, *LISTS))))
    if name == "dot":
        # Counts the inner lists too, which may be one list many times over.
        for _ in opened(arguments[:1], budget, None):
            pass
    return function(*arguments)


def opened(
    values: Iterable[Value], budget: StepCount, guarded: Callable[[Value, Value], Value] | None
) -> Iterator[Value]:
    """The items, with lists and tables opened. `guarded` joins an item to its "if"."""
    for value in values:
        if isinstance(value, dict):
            value = list(value.values())
        if isinstance(value, LISTS):
            budget.spend(len(value))
            yield from opened(value, budget, guarded)
        elif isinstance(value, Filtered) and guarded:
            budget.spend(len(value.pairs))
            for guard, item in value.pairs:
                yield from (guarded(guard, each) for each in opened([item], budget, guarded))
        else:
            yield value


def _times(left: Value, right: Value) -> Value:
    return arithmetic(ast.Mult, left, right)


def _term_if(guard: Value, item: Value) -> Value:
    term = number(item)
    divides = isinstance(term, Ratio) or (
        isinstance(term, Expression) and nonzero_divisors(term) is not None
    )
    # A product would divide even where the guard is false.
    if divides and isinstance(guard, Expression):
        return Cases(guard, {0: 0, 1: term})
    return _times(guard, term)


def _round(value: Value, places: Value = 0) -> Value:
    if abs(digits := whole(places, "the number of places")) > MOST_DIGITS:
        raise too_many_digits()
    rounded = round(number(value), digits)
    return rounded if isinstance(rounded, Expression) else simplest(rounded)


def _sum(items: list[Value]) -> Value:
    terms = list(map(number, items))
    if Ratio in map(type, terms):
        return sum(terms)
    operands = tuple([term for term in terms if isinstance(term, Expression)])
    constant = simplest(sum([term for term in terms if not isinstance(term, Expression)]))
    return Sum(operands, (1,) * len(operands), exact(constant)) if operands else constant


def _extreme(fixed: Callable[..., Value], varying: Callable[..., Value]) -> Callable[..., Value]:
    def function(items: list[Value]) -> Value:
        terms = list(map(number, items))
        if not terms:
            raise ModelError(f"{fixed.__name__} of nothing has no value")
        return (varying if any(isinstance(term, VARYING) for term in terms) else fixed)(terms)

    return function


def _all_different(items: list[Value]) -> Value:
    choices = all(isinstance(item, Choice) for item in items)
    return functions.all_different(items if choices else list(map(number, items)))


def _range(*limits: Value) -> range:
    numbers = [whole(limit, "each argument of range") for limit in limits]
    if numbers[2:] == [0]:
        raise ModelError("the step of range cannot be 0")
    if (span := range(*numbers))[MOST_STEPS:]:
        raise ModelError(f"this range is past the limit of {MOST_STEPS:,} values")
    return span


def _zip(*lists: Value) -> list[Any]:
    if len({len(sequence(each)) for each in lists}) > 1:
        lengths = " and ".join(f"{len(each):,}" for each in lists)
        raise ModelError(f"the lists have {lengths} items: make them equally long")
    return list(map(list, zip(*lists, strict=True)))


def _dot(left: Value, right: Value) -> Value:
    if isinstance(left, dict) and isinstance(right, dict):
        if left.keys() != right.keys():
            raise ModelError("dot needs two tables with the same keys")
        return _sum([_dot(left[key], right[key]) for key in left])
    if isinstance(left, LISTS) and isinstance(right, LISTS):
        return _sum([_dot(*pair) for pair in _zip(left, right)])
    return _times(left, right)


def _options(choice: Value) -> list[Value]:
    if not isinstance(choice, Choice):
        raise ModelError("options takes one choice")
    return list(leaves(choice))


_GUARDED: dict[str, Callable[[Value, Value], Value]] = {
    "sum": _term_if,
    "all": implies,
    "any": lambda guard, item: junction(True, [guard, item]),
}
OVER_ITEMS: dict[str, Callable[[list[Value]], Value]] = {
    "sum": _sum,
    "min": _extreme(min, functions.minimum),
    "max": _extreme(max, functions.maximum),
    "all": lambda items: junction(True, items),
    "any": lambda items: junction(False, items),
    "all_different": _all_different,
}
_OTHERS: dict[str, tuple[Callable[..., Value], range, str]] = {
    "abs": (lambda value: abs(number(value)), range(1, 2), "abs(x)"),
    "round": (_round, range(1, 3), "round(a / b, places)"),
    "implies": (implies, range(2, 3), "implies(a, b)"),
    "dot": (_dot, range(2, 3), "dot(weights, terms)"),
    "piecewise": (piecewise, range(2, 3), "piecewise([x, y], pieces)"),
    "range": (_range, range(1, 4), "range(stop), or range(start, stop)"),
    "len": (lambda items: len(sequence(items)), range(1, 2), "len(list)"),
    "zip": (_zip, range(2, 100), "zip(list, list)"),
    "enumerate": (
        lambda items: _zip(range(len(sequence(items))), items),
        range(1, 2),
        "enumerate(list)",
    ),
    "options": (_options, range(1, 2), "options(choice)"),
}
