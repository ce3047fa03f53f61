"""Weighted sums, each in the encoding that its size allows."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import product

from paretosat.encodings.adder import Adder, adder_size
from paretosat.encodings.order import OrderEncoding
from paretosat.encodings.sink import ClauseSink
from paretosat.encodings.totalizer import Totalizer, plan_totalizer

# Bounds the memory of one totalizer.
MOST_CLAUSES = 2_000_000
CROWDED = 3_000_000
"""Past this many clauses, a row takes its smallest encoding, which bounds the memory."""
# How many times the size of an adder a totalizer may take. Rows are many, and objectives few.
ROW_GROWTH = 50
OBJECTIVE_GROWTH = 500
# A totalizer is written only as bounds need it, so its size is estimated for this many.
EXPECTED_BOUNDS = 200
DIRECT_VALUES = range(3, 65)
"""A row of two or three addends, each with this many values, needs no literals of its own."""


def encode_sum(sink: ClauseSink, addends: Sequence[OrderEncoding]) -> Totalizer | Adder:
    """A sum that is to be bounded again and again, by assuming its `at_most` literals."""
    limit = min(MOST_CLAUSES, OBJECTIVE_GROWTH * adder_size(addends))
    return plan_totalizer(sink, addends, limit, EXPECTED_BOUNDS) or Adder(sink, addends)


def require_between(
    sink: ClauseSink, addends: Sequence[OrderEncoding], low: int, high: int, condition: int
) -> None:
    """If the condition is true, the sum lies from `low` to `high`."""
    top = sum(addend.values[-1] for addend in addends)
    if max(low, 0) > min(high, top):
        sink.add([-condition])
        return
    if high < top and not _require_at_most(sink, addends, high, condition):
        adder = Adder(sink, addends)
        sink.add([-condition, adder.at_most(high)])
        sink.add([-condition, -adder.at_most(low - 1)])
    elif low > 0:
        shortfalls = [addend.times(-1)[1] for addend in addends]
        if not _require_at_most(sink, shortfalls, top - low, condition):
            sink.add([-condition, -Adder(sink, addends).at_most(low - 1)])


def _require_at_most(
    sink: ClauseSink, addends: Sequence[OrderEncoding], bound: int, condition: int
) -> bool:
    """Write clauses or a totalizer. False, with nothing written, if neither will do."""
    steps = [addend for addend in addends if len(addend.values) > 1]
    excess = sum(addend.values[-1] for addend in steps) - bound
    if all(addend.values[-1] - addend.values[-2] >= excess for addend in steps):
        sink.add([-condition, *(-addend.at_least[-1] for addend in steps)])
        return True
    if len(steps) <= 3 and all(len(addend.values) in DIRECT_VALUES for addend in steps):
        _forbid_excess(sink, steps, bound, condition)
        return True
    growth = ROW_GROWTH if sink.written < CROWDED else 1
    limit = min(MOST_CLAUSES, growth * adder_size(steps))
    totalizer = plan_totalizer(sink, steps, limit, bounds=1, cap=bound)
    if totalizer is not None:
        sink.add_later(lambda: [-condition, totalizer.at_most(bound)])
    return totalizer is not None


def _forbid_excess(
    sink: ClauseSink, addends: Sequence[OrderEncoding], bound: int, condition: int
) -> None:
    """For each choice of the others' values, forbid the last one's first value that is too high."""
    *others, last = addends
    for choice in product(*[zip(each.values, each.at_least, strict=True) for each in others]):
        barred = bisect_right(last.values, bound - sum(value for value, _ in choice))
        if barred < len(last.values):
            sink.add([-condition, *(-literal for _, literal in choice), -last.at_least[barred]])
