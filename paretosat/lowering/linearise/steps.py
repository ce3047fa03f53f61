"""Look-ups that jump or bend at few values, such as `x > 0` and `max(0, x - 9)`.

A jump takes one 0/1 variable, and a bend one maximum, however many values the index has.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from paretosat.lowering.builder import Builder, Poll, alone, combined, difference, never_stop
from paretosat.lowering.linearise.indicators import is_narrow
from paretosat.lowering.problem import Linear, Lookup, Maximum, Problem

Changes = dict[int, int]
"""How much a sequence rises, at each place where it differs from the entry before."""


def without_simple_lookups(problem: Problem, poll: Poll = never_stop) -> Problem:
    """Rewrite the look-ups of each index that jump or bend at under half of its values.

    Those are left to `one_hot` whose index needs its indicators for an all-different anyway.
    """
    narrow = [each for each in problem.all_different if is_narrow(problem, each)]
    kept = {v for operands in narrow for operand in operands for v, _ in operand.terms}
    by_index: defaultdict[int, list[Lookup]] = defaultdict(list)
    for lookup in problem.lookups:
        by_index[lookup.index].append(lookup)
    builder, rewritten = Builder(problem), set()
    for index, lookups in by_index.items():
        if index in kept or not kept.isdisjoint(lookup.target for lookup in lookups):
            continue
        jumping, bending = [], []
        for lookup in lookups:
            poll()
            jumps = _changes(lookup.table)
            bends = _changes([b - a for a, b in pairwise(lookup.table)])
            if len(jumps) <= max(len(bends), 1):
                jumping.append((lookup, jumps))
            else:
                bending.append((lookup, bends))
        places = sorted({place for _, jumps in jumping for place in jumps})
        if 2 * (len(places) + sum([len(bends) for _, bends in bending])) < builder.size(index):
            rewritten.add(index)
            _write_jumps(builder, index, jumping, places, poll)
            for lookup, bends in bending:
                poll()
                _write_bends(builder, lookup, bends)
    if not rewritten:
        return problem
    builder.lookups = [lookup for lookup in problem.lookups if lookup.index not in rewritten]
    return builder.finish()


def _changes(entries: Sequence[int]) -> Changes:
    return {place: b - a for place, (a, b) in enumerate(pairwise(entries), 1) if a != b}


def _write_bends(builder: Builder, lookup: Lookup, bends: Changes) -> None:
    index, table = lookup.index, lookup.table
    low, high = builder.bounds[index]

    def line_from(place: int) -> Linear:
        slope = table[place + 1] - table[place]
        return combined([(slope, alone(index))], table[place] - slope * (low + place))

    if bends and min(bends.values()) > 0:
        builder.maxima.append(Maximum(lookup.target, tuple(map(line_from, [0, *bends]))))
        return
    summands = [(-1, alone(lookup.target)), (1, line_from(0))]
    for place, bend in bends.items():
        excess = builder.variable(0, high - low - place)
        builder.maxima.append(Maximum(excess, (Linear(()), Linear(((index, 1),), -low - place))))
        summands.append((bend, alone(excess)))
    builder.row(combined(summands), 0, 0)


def _write_jumps(
    builder: Builder,
    index: int,
    lookups: list[tuple[Lookup, Changes]],
    places: list[int],
    poll: Poll,
) -> None:
    # For each place, a literal that is true from there on. A target that says so serves as it is.
    reached: dict[int, int] = {}
    others = []
    for lookup, jumps in lookups:
        target = lookup.target
        is_truth = builder.bounds[target] == (0, 1) and set(lookup.table) == {0, 1}
        if is_truth and len(jumps) == 1 and (place := min(jumps)) not in reached:
            reached[place] = target if jumps[place] > 0 else ~target
        else:
            others.append((lookup, jumps))
    low, high = builder.bounds[index]
    for place in places:
        poll()
        if place not in reached:
            reached[place] = builder.variable()
        builder.row(alone(index), low + place, None, reached[place])
        builder.row(alone(index), None, low + place - 1, ~reached[place])

    def rising(start: int, jumps: Changes) -> Linear:
        return combined([(jump, _truth(reached[place])) for place, jump in jumps.items()], start)

    for lookup, jumps in others:
        poll()
        builder.row(difference(alone(lookup.target), rising(lookup.table[0], jumps)), 0, 0)
    if len(places) > 1:
        # These follow from the rows above, and make the linear relaxation the convex hull.
        for earlier, later in pairwise(places):
            builder.clause([reached[earlier]], reached[later])
        first = rising(low, {b: b - a for a, b in pairwise([0, *places])})
        ends = pairwise([*places, high - low + 1])
        last = rising(low + places[0] - 1, {a: b - a for a, b in ends})
        builder.row(difference(alone(index), first), 0, None)
        builder.row(difference(alone(index), last), None, 0)


def _truth(literal: int) -> Linear:
    return alone(literal) if literal >= 0 else Linear(((~literal, -1),), 1)
