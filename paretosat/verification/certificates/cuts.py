"""What whole numbers add to a linear relaxation. Every solution meets all that is derived here."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import nlargest
from math import gcd

from paretosat.lowering.builder import Poll
from paretosat.lowering.problem import Problem, Terms, Vector
from paretosat.verification.certificates.rows import unconditional

Side = tuple[Terms, int]
"""A sum, and the most that it may be."""
Bounds = Sequence[tuple[int, int]]

# Bounds can creep by one unit a round.
_MOST_ROUNDS = 10
# A clique that is broken by less would hardly move the bound.
_LEAST_BREACH = 1e-4
# Comparing literals takes quadratic time, so only this many of a long list are compared.
_MOST_LITERALS = 64


def sides_of(problem: Problem, limit: Vector) -> list[Side]:
    """Those of the linear constraints, and of the limit. Leaving out the rest only relaxes."""
    sides = list(zip(problem.objectives, limit, strict=True))
    for row in unconditional(problem):
        if row.high is not None:
            sides.append((row.terms, row.high))
        if row.low is not None:
            sides.append((tuple([(at, -weight) for at, weight in row.terms]), -row.low))
    return sides


def strengthened(bounds: Bounds, sides: list[Side], poll: Poll) -> tuple[Bounds, list[Side]]:
    """Narrower bounds, and tighter sides. Those that cannot bind are left out."""
    narrow = list(bounds)
    for _ in range(_MOST_ROUNDS):
        before = narrow.copy()
        for terms, high in sides:
            poll()
            room = high - _least(terms, narrow)
            for variable, weight in terms if room >= 0 else ():
                low, top = narrow[variable]
                if (steps := room // abs(weight)) < top - low:
                    narrow[variable] = (low, low + steps) if weight > 0 else (top - steps, top)
        if narrow == before:
            break
    return narrow, [tight for side in sides if (tight := _tightened(*side, narrow))]


def _least(terms: Terms, bounds: Bounds) -> int:
    return sum([weight * bounds[variable][weight < 0] for variable, weight in terms])


def _tightened(terms: Terms, high: int, bounds: Bounds) -> Side | None:
    """Steps away from the worst values must make up the excess, so none need count for more."""
    excess = sum([weight * bounds[variable][weight > 0] for variable, weight in terms]) - high
    if excess <= 0:
        return None
    free = [(at, max(-excess, min(w, excess))) for at, w in terms if bounds[at][0] < bounds[at][1]]
    greatest = sum([weight * bounds[variable][weight > 0] for variable, weight in free])
    divisor = gcd(*[weight for _, weight in free]) or 1
    return tuple([(at, weight // divisor) for at, weight in free]), (greatest - excess) // divisor


class Cliques:
    """Sets of literals of which at most one is true, because each pair would break some side."""

    def __init__(self, bounds: Bounds, sides: list[Side]) -> None:
        self._groups: defaultdict[int, list[frozenset[int]]] = defaultdict(list)
        for side in sides:
            for group, others in _exclusions(*side, bounds):
                for literal in group:
                    self._groups[literal].append(others)

    def broken_by(self, values: Sequence[float]) -> list[Side]:
        """Each grows greedily from a fractional literal, the truest of its rivals first."""
        truth = {at: values[at] if at >= 0 else 1 - values[~at] for at in self._groups}
        cliques = set()
        for seed in (at for at, value in truth.items() if 0 < value < 1 - _LEAST_BREACH):
            rivals = frozenset().union(*self._groups[seed]) - {seed, ~seed}
            ordered = nlargest(_MOST_LITERALS, rivals, key=truth.__getitem__)
            for second in (at for at in ordered if truth[at] > _LEAST_BREACH):
                clique = self._grown([seed, second], ordered)
                if sum(map(truth.__getitem__, clique)) > 1 + _LEAST_BREACH:
                    cliques.add(tuple(sorted(clique)))
                    break
        return [
            (tuple((at, 1) if at >= 0 else (~at, -1) for at in c), 1 - sum(at < 0 for at in c))
            for c in sorted(cliques)
        ]

    def _grown(self, clique: list[int], literals: list[int]) -> list[int]:
        """No variable may stand twice in a side, so a literal's negation is no rival of it."""
        for literal in literals:
            groups, is_new = self._groups[literal], literal not in clique and ~literal not in clique
            if is_new and all(any(at in group for group in groups) for at in reversed(clique)):
                clique.append(literal)
        return clique


def _exclusions(
    terms: Terms, high: int, bounds: Bounds
) -> Iterator[tuple[frozenset[int], frozenset[int]]]:
    """Pairs of sets: a literal of the first and another of the second cannot both be true."""
    room = high - _least(terms, bounds)
    loads = {at if w > 0 else ~at: abs(w) for at, w in terms if bounds[at] == (0, 1)}
    heavy = frozenset(literal for literal, load in loads.items() if 2 * load > room)
    if len(heavy) > 1:
        yield heavy, heavy
    for literal in nlargest(_MOST_LITERALS, heavy, key=loads.__getitem__):
        spare = room - loads[literal]
        light = frozenset(at for at, load in loads.items() if spare < load and at not in heavy)
        if light:
            yield frozenset([literal]), light
            yield light, frozenset([literal])
