"""Which variables are decided together, and by what choices."""

from collections.abc import Iterator
from heapq import nsmallest

from paretosat.backends.native.inequalities import Inequalities

Choice = tuple[int, int]
"""A variable, and what is added to it."""

NOTHING: Choice = (0, 0)
# A layer lists its choices, so a wide integer takes several, a digit in each.
_DIGIT_BITS = 4
# The first group may be a poor start for a greedy pick.
_STARTS = 4


def layers_of_choices(system: Inequalities, decisions: int) -> tuple[list[list[Choice]], int]:
    """One layer for each set of 0/1 variables that exclude each other, and for each other variable.

    A wide variable takes a layer for each digit, and adds a row to the system for its bound.
    Also returns how many layers may be searched in any order. The others hold integers that the
    user's variables determine. They come last, where the rows leave them little choice.
    """
    layers = _exclusive_layers(system)
    grouped = {variable for layer in layers for variable, amount in layer if amount}
    settled = [v for v, width in enumerate(system.widths) if v >= decisions and width > 1]
    grouped.update(settled)
    for variable, width in enumerate(system.widths):
        if width and variable not in grouped:
            layers += _digits(system, variable)
    layers = layers or [[NOTHING]]
    return layers + [layer for v in settled for layer in _digits(system, v)], len(layers)


def _digits(system: Inequalities, variable: int) -> list[list[Choice]]:
    width = system.widths[variable]
    if width >> _DIGIT_BITS:
        system.rows.append(({variable: 1}, width))
    return [
        [(variable, digit << shift) for digit in range(min(1 << _DIGIT_BITS, (width >> shift) + 1))]
        for shift in reversed(range(0, width.bit_length(), _DIGIT_BITS))
    ]


def _exclusive_layers(system: Inequalities) -> list[list[Choice]]:
    at_most_one, at_least_one = [], []
    for terms, limit in system.rows:
        if len(terms) < 2 or any(system.widths[variable] != 1 for variable in terms):
            continue
        smallest = nsmallest(2, terms.values())
        if smallest[0] > 0 and sum(smallest) > limit:
            at_most_one.append(frozenset(terms))
        elif limit < 0:
            at_least_one.append(frozenset(terms))
    conflicts: dict[int, list[frozenset[int]]] = {}
    for group in at_most_one:
        for variable in group:
            conflicts.setdefault(variable, []).append(group)
    whole = set(at_most_one)
    exactly_one = [
        group
        for group in at_least_one
        if group in whole or all(group <= frozenset().union(*conflicts.get(v, ())) for v in group)
    ]
    required = set(exactly_one)
    candidates = sorted(exactly_one, key=len, reverse=True)
    candidates += sorted(at_most_one, key=len, reverse=True)
    best = max(
        disjoint_families(candidates),
        key=lambda family: sum(len(group) - (group not in required) / 2 - 1 for group in family),
        default=[],
    )
    return [
        [(variable, 1) for variable in sorted(group)] + [NOTHING] * (group not in required)
        for group in best
    ]


def disjoint_families(groups: list[frozenset[int]]) -> Iterator[list[frozenset[int]]]:
    """Sets of disjoint groups, each picked greedily from another first group."""
    for start in groups[:_STARTS]:
        family, taken = [start], set(start)
        for group in groups:
            if taken.isdisjoint(group):
                family.append(group)
                taken |= group
        yield family
