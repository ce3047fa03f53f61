"""Gives every integer variable two whole bounds: its own, else those that the rows imply."""

from collections import defaultdict, deque
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from math import ceil, floor

from paretosat.formats.linear.program import General, Program, Row, Terms
from paretosat.formats.text import counted, quoted
from paretosat.model.numbers import Number

# Solvers write 1e20, 1e30 or 1e100 for "no bound".
INFINITE = 10**20
# A fixed number, as tightening until nothing changes can take a sweep for each value of a domain.
_SWEEPS = 2

_End = tuple[str, bool]
"""A variable's name, and whether this is its upper bound."""

_Side = tuple[Terms, int, Number, int]
"""`sign * terms <= limit`, and the index of its row, as in `Grounds`."""

Grounds = dict[str, set[int]]
"""By variable: what its bounds were taken from, counting general constraints and then rows."""


def bound_columns(program: Program) -> tuple[dict[str, tuple[int, int]], Grounds]:
    """The domain of each variable. One that stays unbounded is refused by name."""
    ends: dict[_End, int] = {}
    missing: set[_End] = set()
    for name, column in program.columns.items():
        if column.low is None or column.low <= -INFINITE:
            missing.add((name, False))
        else:
            ends[name, False] = ceil(column.low)
        if column.high is None or column.high >= INFINITE:
            missing.add((name, True))
        else:
            ends[name, True] = floor(column.high)
    grounds: Grounds = defaultdict(set)
    if missing:
        sides = _sides(program, {name for name, _ in missing})
        _propagate(sides, ends, missing, grounds)
        if program.generals:
            _bound_resultants(program.generals, ends, grounds)
            _propagate(sides, ends, missing - ends.keys(), grounds)
            _bound_resultants(program.generals, ends, grounds)
    domains = {}
    for name, column in program.columns.items():
        for upper in (False, True):
            if (name, upper) not in ends:
                raise program.error(
                    column.place,
                    f"the integer {quoted(name)} has no {'upper' if upper else 'lower'} bound, "
                    "and no row implies one; give it a bound",
                )
        low, high = ends[name, False], ends[name, True]
        if low > high:
            # There is no solution. The rows show that, or else this one does.
            if (name, False) in missing:
                low = high
            elif (name, True) not in missing:
                program.rows.append(Row(f"bounds of {name}", column.place, {name: 1}, None, high))
            high = low
        domains[name] = low, high
    if implied := {name for name, _ in missing}:
        name = next(name for name in domains if name in implied)
        program.warn(
            f"bounds are taken from the rows for {counted(len(implied), 'variable')}, "
            f"starting with {quoted(name)} ({domains[name][0]} to {domains[name][1]})"
        )
    return domains, grounds


def _bound_resultants(generals: list[General], ends: dict[_End, int], grounds: Grounds) -> None:
    """A maximum, a minimum or an absolute value is bounded once its operands are."""
    order = TopologicalSorter({each.resultant: each.operands for each in generals})
    with suppress(CycleError):  # What is outside the cycle is still given in order.
        order.prepare()
    indices = {each.resultant: index for index, each in enumerate(generals)}
    while ready := order.get_ready():
        order.done(*ready)
        for name in filter(indices.__contains__, ready):
            general = generals[indices[name]]
            for upper, value in _reach(general, ends).items():
                if (name, upper) not in ends:
                    ends[name, upper] = value
                    grounds[name].add(indices[name])
                    grounds[name].update(*(grounds.get(each, ()) for each in general.operands))


def _reach(general: General, ends: dict[_End, int]) -> dict[bool, int]:
    """The lower (False) and upper (True) bounds of the function's value, where they are known."""
    pick = min if general.function == "MIN" else max
    found = {
        upper: pick([*(ends[name, upper] for name in general.operands), *general.constants])
        for upper in (False, True)
        if all((name, upper) in ends for name in general.operands)
    }
    if general.function == "ABS":
        found = {False: 0} | ({True: max(-found[False], found[True])} if len(found) == 2 else {})
    return {upper: floor(value) for upper, value in found.items()}


def _sides(program: Program, names: set[str]) -> list[_Side]:
    sides: list[_Side] = []
    for index, row in enumerate(program.rows, len(program.generals)):
        if not row.switch and not row.products and not names.isdisjoint(row.terms):
            if row.high is not None:
                sides.append((row.terms, 1, row.high, index))
            if row.low is not None:
                sides.append((row.terms, -1, -row.low, index))
    return sides


def _propagate(
    sides: list[_Side], ends: dict[_End, int], missing: set[_End], grounds: Grounds
) -> None:
    """A side is visited when it lacks one bound and when it lacks none, so the time is linear."""
    waiting: dict[_End, list[int]] = defaultdict(list)
    lacks = [0] * len(sides)
    for index, (terms, sign, _, _) in enumerate(sides):
        for name, weight in terms.items():
            if (end := (name, sign * weight < 0)) in missing:
                waiting[end].append(index)
                lacks[index] += 1
    ready = deque(index for index, count in enumerate(lacks) if count <= 1)
    for sweep in range(_SWEEPS):
        if sweep:
            ready.extend(index for index, count in enumerate(lacks) if count <= 1)
        while ready:
            side = sides[ready.popleft()]
            for end, value in _implied(side, ends, missing):
                if end not in ends or (value < ends[end] if end[1] else value > ends[end]):
                    ends[end] = value
                    grounds[end[0]].add(side[3])
                for index in waiting.pop(end, ()):
                    lacks[index] -= 1
                    if lacks[index] <= 1:
                        ready.append(index)


def _implied(side: _Side, ends: dict[_End, int], wanted: set[_End]) -> list[tuple[_End, int]]:
    """What each term can reach while the others are at their least. At most one has no least."""
    terms, sign, room, _ = side
    least: Terms = {}
    for name, weight in terms.items():
        if (value := ends.get((name, sign * weight < 0))) is not None:
            least[name] = sign * weight * value
    room -= sum(least.values())
    found = []
    for name in terms if len(least) == len(terms) else terms.keys() - least.keys():
        weight = sign * terms[name]
        if (end := (name, weight > 0)) in wanted:
            reach = (room + least.get(name, 0)) // max(weight, -weight)
            if abs(reach) < INFINITE:
                found.append((end, reach if weight > 0 else -reach))
    return found
