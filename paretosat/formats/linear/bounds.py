"""Gives every integer variable two whole bounds: its own, else those that the rows imply."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import islice
from math import ceil, floor
from operator import mul, neg
from typing import Any

from paretosat.formats.linear.program import General, InputProgram, InputRow
from paretosat.formats.linear.unbounded import bound_by_dominance, refuse_unbounded
from paretosat.formats.text import counted, quoted
from paretosat.model.numbers import Number, over_one_denominator, simplest

# Solvers write 1e20, 1e30 or 1e100 for "no bound".
INFINITE = 10**20
# The number is fixed, as tightening until nothing changes can take a pass for each domain value.
_PASSES = 2

_Bound = tuple[str, bool]
"""A variable's name, and whether this is its upper bound."""

_Inequality = tuple[Collection[str], Sequence[int], Number, int]
"""Variables, their whole weights, the most of that sum, and its row, as in `BoundReasons`."""

BoundReasons = dict[str, set[int]]
"""For each variable, the constraints that gave its bounds. General ones are numbered first."""


def bound_columns(program: InputProgram) -> tuple[dict[str, tuple[int, int]], BoundReasons]:
    """The domain of each integer. One that stays unbounded is refused by name."""
    integers = {name: column for name, column in program.columns.items() if column.integer}
    reals = program.columns.keys() - integers.keys()
    bounds: dict[_Bound, int] = {}
    missing: set[_Bound] = set()
    for name, column in program.columns.items():
        if column.low is None or column.low <= -INFINITE:
            missing.add((name, False))
        else:
            bounds[name, False] = ceil(column.low) if column.integer else floor(column.low)
        if column.high is None or column.high >= INFINITE:
            missing.add((name, True))
        else:
            bounds[name, True] = floor(column.high) if column.integer else ceil(column.high)
    reasons: BoundReasons = defaultdict(set)
    if implied := {name for name, _ in missing} - reals:
        inequalities = _inequalities(program, {name for name, _ in missing})
        _propagate(inequalities, bounds, missing, reasons, reals)
        if program.generals:
            _bound_resultants(program.generals, bounds, reasons, reals)
            _propagate(inequalities, bounds, missing - bounds.keys(), reasons, reals)
            _bound_resultants(program.generals, bounds, reasons, reals)
        if any(name in integers for name, _ in missing - bounds.keys()):
            implied -= bound_by_dominance(program, bounds)
            _propagate(inequalities, bounds, missing - bounds.keys(), reasons, reals)
            _bound_resultants(program.generals, bounds, reasons, reals)
            refuse_unbounded(program, bounds)
    domains = {}
    for name, column in integers.items():
        low, high = bounds[name, False], bounds[name, True]
        if low > high:
            # There is no solution. The rows show that, or else this one does.
            if (name, False) in missing:
                low = high
            elif (name, True) not in missing:
                program.rows.append(
                    InputRow(f"bounds of {name}", column.place, {name: 1}, None, high)
                )
            high = low
        domains[name] = low, high
    if implied:
        name = next(name for name in domains if name in implied)
        program.warn(
            f"bounds are taken from the rows for {counted(len(implied), 'variable')}, "
            f"starting with {quoted(name)} ({domains[name][0]} to {domains[name][1]})"
        )
    return domains, reasons


def _bound_resultants(
    generals: list[General], bounds: dict[_Bound, int], reasons: BoundReasons, reals: set[str]
) -> None:
    """A maximum, a minimum or an absolute value is bounded once its operands are."""
    order = TopologicalSorter({each.resultant: each.operands for each in generals})
    with suppress(CycleError):  # What is outside the cycle is still given in order.
        order.prepare()
    indices = {each.resultant: index for index, each in enumerate(generals)}
    while ready := order.get_ready():
        order.done(*ready)
        for name in filter(indices.__contains__, ready):
            general = generals[indices[name]]
            for upper, value in _function_bounds(general, bounds, name in reals).items():
                if (name, upper) not in bounds:
                    bounds[name, upper] = value
                    reasons[name].add(indices[name])
                    reasons[name].update(*(reasons.get(each, ()) for each in general.operands))


def _function_bounds(general: General, bounds: dict[_Bound, int], is_real: bool) -> dict[bool, int]:
    """The lower (False) and upper (True) bounds of the function's value, where they are known."""
    pick = min if general.function == "MIN" else max
    found = {
        upper: pick([*(bounds[name, upper] for name in general.operands), *general.constants])
        for upper in (False, True)
        if all((name, upper) in bounds for name in general.operands)
    }
    if general.function == "ABS":
        found = {False: 0} | ({True: max(-found[False], found[True])} if len(found) == 2 else {})
    return {
        upper: ceil(value) if upper and is_real else floor(value) for upper, value in found.items()
    }


def _inequalities(program: InputProgram, names: set[str]) -> list[_Inequality]:
    inequalities: list[_Inequality] = []
    for index, row in enumerate(program.rows, len(program.generals)):
        if not row.switch and not row.products and not names.isdisjoint(row.terms):
            weights, below = over_one_denominator(row.terms.values())
            for sign, limit in row.inequalities():
                signed = weights if sign > 0 else tuple(map(neg, weights))
                inequalities.append((row.terms.keys(), signed, simplest(limit * below), index))
    return inequalities


def _propagate(
    inequalities: list[_Inequality],
    bounds: dict[_Bound, int],
    missing: set[_Bound],
    reasons: BoundReasons,
    reals: set[str],
) -> None:
    """Derive the missing bounds. Each inequality is visited a few times, so the time is linear."""
    if not missing:
        return
    # These pairs are indexed by whether the bound is an upper one.
    ends = [{name: at for (name, side), at in bounds.items() if side == up} for up in (False, True)]
    wanted = [{name for name, side in missing if side == upper} for upper in (False, True)]
    waiting: dict[_Bound, list[int]] = defaultdict(list)
    missing_counts = [0] * len(inequalities)
    for index, (names, weights, _, _) in enumerate(inequalities):
        if not wanted[False] and min(weights) > 0:
            continue
        for name, weight in zip(names, weights, strict=True):
            if name in wanted[weight < 0]:
                waiting[name, weight < 0].append(index)
                missing_counts[index] += 1
    ready = deque(index for index, count in enumerate(missing_counts) if count <= 1)
    # An inequality that uses only given bounds has nothing new to say a second time.
    dependent = [index for index, count in enumerate(missing_counts) if count]
    for sweep in range(_PASSES):
        if sweep:
            ready.extend(index for index in dependent if missing_counts[index] <= 1)
        while ready:
            inequality = inequalities[ready.popleft()]
            for name, upper, value in _tighter(inequality, ends, wanted, reals):
                bounds[name, upper] = value
                ends[upper][name] = value
                reasons[name].add(inequality[3])
                for index in waiting.pop((name, upper), ()):
                    missing_counts[index] -= 1
                    if missing_counts[index] <= 1:
                        ready.append(index)


def _tighter(
    inequality: _Inequality, ends: list[dict[str, int]], wanted: list[set[str]], reals: set[str]
) -> Iterator[tuple[str, bool, int]]:
    """The bound on each term when the others are at their minimum, where that is an improvement.

    At most one term has no minimum.
    """
    names, weights, limit, _ = inequality
    starts, olds = _ends_of(names, weights, *ends), _ends_of(names, weights, *ends[::-1])
    terms: Iterable[tuple[str, int, int, Any]] = zip(names, weights, starts, olds, strict=True)
    if None in starts:
        alone = starts.index(None)
        starts[alone] = 0
        terms = islice(terms, alone, alone + 1)
    slack = limit - sum(map(mul, weights, starts))
    down, up = floor(slack), ceil(slack)
    for name, weight, start, old in terms:
        if (old is None or down < weight * (old - start)) and name in wanted[upper := weight > 0]:
            # A real's bound is rounded outwards.
            room = -(-up // abs(weight)) if name in reals else down // abs(weight)
            value = start + room if upper else start - room
            if value != old and abs(value) < INFINITE:
                yield name, upper, value


def _ends_of(
    names: Collection[str], weights: Sequence[int], near: dict[str, int], far: dict[str, int]
) -> list[Any]:
    """For each term, its bound in `near` if its weight is positive, else in `far`, or None."""
    if min(weights) > 0:
        return list(map(near.get, names))
    return [(near if w > 0 else far).get(name) for name, w in zip(names, weights, strict=True)]
