"""What each of CP-SAT's constraints means, in Python integers and without CP-SAT."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import accumulate, combinations, pairwise
from math import prod

from paretosat.adopt.cpsat_rules import Affine, Rule

Arcs = Sequence[tuple[int, int, int]]


def within(value: int, domain: Sequence[int]) -> bool:
    """Whether the value is in the domain, which lists the low and high end of each range."""
    return any(low <= value <= high for low, high in zip(domain[::2], domain[1::2], strict=True))


class Check:
    """The rules at one assignment. Each kind of rule has a method of its name."""

    def __init__(
        self, rules: Sequence[Rule], dropped: Collection[int], values: Sequence[int]
    ) -> None:
        self._rules, self._dropped, self._values = rules, dropped, values

    def holds(self, place: int) -> bool:
        rule = self._rules[place]
        return not self._applies(place) or getattr(self, f"_{rule.kind}")(*rule.arguments)

    def _applies(self, place: int) -> bool:
        return place not in self._dropped and self._bool_and(self._rules[place].enforcement)

    def _true(self, literal: int) -> bool:
        return bool(self._values[literal]) if literal >= 0 else not self._values[~literal]

    def _value(self, affine: Affine) -> int:
        terms, constant = affine
        return sum([self._values[variable] * weight for variable, weight in terms], constant)

    def _span(self, interval: int) -> tuple[int, int]:
        start, _, end = self._rules[interval].arguments
        return self._value(start), self._value(end)

    def _bool_or(self, literals: Sequence[int]) -> bool:
        return any(map(self._true, literals))

    def _bool_and(self, literals: Sequence[int]) -> bool:
        return all(map(self._true, literals))

    def _at_most_one(self, literals: Sequence[int]) -> bool:
        return sum(map(self._true, literals)) <= 1

    def _exactly_one(self, literals: Sequence[int]) -> bool:
        return sum(map(self._true, literals)) == 1

    def _bool_xor(self, literals: Sequence[int]) -> bool:
        return sum(map(self._true, literals)) % 2 == 1

    def _linear(self, affine: Affine, domain: Sequence[int]) -> bool:
        return within(self._value(affine), domain)

    def _int_div(self, target: Affine, operands: Sequence[Affine]) -> bool:
        above, below = map(self._value, operands)
        return below != 0 and self._value(target) == _towards_zero(above, below)

    def _int_mod(self, target: Affine, operands: Sequence[Affine]) -> bool:
        above, below = map(self._value, operands)
        return below != 0 and self._value(target) == above - below * _towards_zero(above, below)

    def _int_prod(self, target: Affine, operands: Sequence[Affine]) -> bool:
        return self._value(target) == prod(map(self._value, operands))

    def _lin_max(self, target: Affine, operands: Sequence[Affine]) -> bool:
        return self._value(target) == max(map(self._value, operands), default=None)

    def _all_diff(self, operands: Sequence[Affine]) -> bool:
        return len(set(map(self._value, operands))) == len(operands)

    def _element(self, index: Affine, target: Affine, entries: Sequence[Affine]) -> bool:
        place = self._value(index)
        return 0 <= place < len(entries) and self._value(entries[place]) == self._value(target)

    def _table(self, operands: Sequence[Affine], cells: tuple[int, ...], negated: bool) -> bool:
        if not operands:
            return True
        row, width = tuple(map(self._value, operands)), len(operands)
        return negated != any(cells[at : at + width] == row for at in range(0, len(cells), width))

    def _automaton(
        self, labels: Sequence[Affine], start: int, finals: Sequence[int], moves: Arcs
    ) -> bool:
        states = {start}
        for read in map(self._value, labels):
            states = {head for tail, label, head in moves if label == read and tail in states}
        return not states.isdisjoint(finals)

    def _inverse(self, direct: Sequence[Affine], inverse: Sequence[Affine]) -> bool:
        there = set(enumerate(map(self._value, direct)))
        return there == {(self._value(each), place) for place, each in enumerate(inverse)}

    def _circuit(self, arcs: Arcs) -> bool:
        start = next((t for t, h, literal in arcs if t != h and self._true(literal)), None)
        return self._are_tours(arcs, start, depot=None)

    def _routes(self, arcs: Arcs) -> bool:
        return self._are_tours(arcs, 0, depot=0)

    def _are_tours(self, arcs: Arcs, start: int | None, depot: int | None) -> bool:
        """Each node but the depot is entered and left once, on a loop or a tour from `start`."""
        taken = [(tail, head) for tail, head, literal in arcs if self._true(literal)]
        left, entered = Counter(tail for tail, _ in taken), Counter(head for _, head in taken)
        nodes = {node for arc in arcs for node in arc[:2] if node != depot}
        if any(left[node] != 1 or entered[node] != 1 for node in nodes):
            return False
        unvisited = {tail: head for tail, head in taken if tail not in (head, start)}
        for node in [head for tail, head in taken if tail == start]:
            while node in unvisited:
                node = unvisited.pop(node)
        return not unvisited

    def _reservoir(
        self,
        times: Sequence[Affine],
        changes: Sequence[Affine],
        active: Sequence[int],
        low: int,
        high: int,
    ) -> bool:
        events = [
            (self._value(time), self._value(change))
            for place, (time, change) in enumerate(zip(times, changes, strict=True))
            if not active or self._true(active[place])
        ]
        return all(low <= level <= high for level in _levels(events))

    def _interval(self, start: Affine, size: Affine, end: Affine) -> bool:
        return 0 <= self._value(size) == self._value(end) - self._value(start)

    def _no_overlap(self, intervals: Sequence[int]) -> bool:
        spans = sorted(map(self._span, filter(self._applies, intervals)))
        return all(end <= start for (_, end), (start, _) in pairwise(spans))

    def _no_overlap_2d(self, across: Sequence[int], down: Sequence[int]) -> bool:
        boxes = [
            (self._span(x), self._span(y))
            for x, y in zip(across, down, strict=True)
            if self._applies(x) and self._applies(y)
        ]
        return all(
            any(a[1] <= b[0] or b[1] <= a[0] for a, b in zip(one, other, strict=True))
            for one, other in combinations(boxes, 2)
        )

    def _cumulative(
        self, intervals: Sequence[int], demands: Sequence[Affine], capacity: Affine
    ) -> bool:
        events: list[tuple[int, int]] = []
        for interval, demand in zip(intervals, map(self._value, demands), strict=True):
            if self._applies(interval):
                start, end = self._span(interval)
                events += (start, demand), (end, -demand)
        return max([0, *_levels(events)]) <= self._value(capacity)


def _towards_zero(above: int, below: int) -> int:
    return abs(above) // abs(below) * (1 if (above < 0) == (below < 0) else -1)


def _levels(events: Sequence[tuple[int, int]]) -> list[int]:
    """The running total after each time. Changes at one time happen together."""
    changes: Counter[int] = Counter()
    for time, change in events:
        changes[time] += change
    return list(accumulate(changes[time] for time in sorted(changes)))
