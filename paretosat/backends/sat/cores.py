"""Rewrites a sum so that what every solution must pay stands in its constant.

Jabs, Berg and Järvisalo, "Core Boosting in SAT-Based Multi-Objective Optimization". A core is a
set of costly literals of which one must be true. OLL (Morgado, Dodaro and Marques-Silva) takes the
same weight from each, pays it once, and charges it again for each further one that is true. The
sum keeps its value at every step, so the work can end anywhere.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from paretosat.backends.sat.oracle import Oracle
from paretosat.encodings.order import OrderEncoding, single
from paretosat.encodings.sink import TRUE
from paretosat.encodings.totalizer import Totalizer, counter

EFFORT = 3_000_000
"""The budget for one sum. It counts assumptions, not seconds, so that runs are repeatable."""
# What a conflict takes from that budget, where an assumption takes 1.
EFFORT_OF_CONFLICT = 150
BRIEF = 100
"""Conflicts for a call that only makes a core smaller."""
# For the meter, in steps of Python.
_STEPS_OF_AN_ASSUMPTION = 10


@dataclass(slots=True)
class _Count:
    """How many literals of a core are true.

    The first is paid for, and each of the next has a literal in `opened` with a weight of its own.
    Together they are `reached`. Each further one costs `weight`.
    """

    totalizer: Totalizer
    size: int
    weight: int
    opened: list[int]
    reached: int = 1

    def at_least(self, count: int) -> int:
        return -self.totalizer.at_most(count - 1)


class _OrderLiterals(Sequence[int]):
    """The literals of a count's order encoding, each written when a bound first needs it."""

    def __init__(self, count: _Count, paid: list[int]) -> None:
        self._count, self._written = count, [TRUE, *paid]

    def __len__(self) -> int:
        return len(self._written) + self._count.size - self._count.reached

    def __getitem__(self, place: Any) -> Any:
        if not 0 <= place < len(self):
            raise IndexError(place)
        if place < len(self._written):
            return self._written[place]
        return self._count.at_least(self._count.reached + 1 + place - len(self._written))


class Cores:
    def __init__(self, oracle: Oracle, addends: Sequence[OrderEncoding]) -> None:
        singles = [addend for addend in addends if len(addend.values) == 2]
        self._others = [addend for addend in addends if len(addend.values) != 2]
        self._paid = 0
        self._oracle = oracle
        self._effort = EFFORT
        self._weights: dict[int, int] = {}
        for addend in singles:
            literal = addend.at_least[1]
            self._weights[literal] = self._weights.get(literal, 0) + addend.values[1]
        self._inputs = list(self._weights)
        self._counts: list[_Count] = []
        self._last_opened: dict[int, _Count] = {}
        self._waiting: list[tuple[list[int], int]] = []
        self._level = max(self._weights.values(), default=0)

    def boosted(self) -> tuple[int, list[OrderEncoding]]:
        """The same sum, as a constant and addends. A new literal may be true though not implied.

        It may raise `OutOfWork`, and go on when next called.
        """
        self._extract()
        return self._paid, self._addends() + self._others

    def _extract(self) -> None:
        """Find cores, heavy literals first. They are relaxed only when no disjoint one is left."""
        weights = self._weights
        while level := self._level:
            self._oracle.meter.spend(0)
            assumed = [-literal for literal, weight in weights.items() if weight >= level]
            satisfiable = self._attempt(assumed, self._effort // EFFORT_OF_CONFLICT, pausing=True)
            if satisfiable is None:
                break
            if not satisfiable:
                if not (core := self._shrunk(self._oracle.core())):
                    break  # there is no solution at all
                self._pay([-literal for literal in core])
            elif self._waiting:
                self._relax()
            else:
                lighter = max((w for w in weights.values() if w < level), default=0)
                self._level = (lighter + 1) // 2
        self._relax()

    def _addends(self) -> list[OrderEncoding]:
        weights = self._weights
        addends = [single(weights[each], each) for each in self._inputs if each in weights]
        for count in self._counts:
            paid = [literal for literal in count.opened if literal in weights]
            unopened = count.size - count.reached
            steps = [weights[literal] for literal in paid] + [count.weight] * unopened
            if steps:
                addends.append(OrderEncoding([0, *accumulate(steps)], _OrderLiterals(count, paid)))
        return addends

    def _attempt(
        self, assumptions: list[int], conflicts: int, pausing: bool = False
    ) -> bool | None:
        if self._effort < EFFORT_OF_CONFLICT:
            return None
        before = self._oracle.conflicts
        self._oracle.poll(_STEPS_OF_AN_ASSUMPTION * len(assumptions))
        search = self._oracle.decide if pausing else self._oracle.attempt
        try:
            return search(assumptions, conflicts)
        finally:
            spent = self._oracle.conflicts - before
            self._effort -= len(assumptions) + EFFORT_OF_CONFLICT * spent

    def _shrunk(self, core: list[int]) -> list[int]:
        """The core without the assumptions that a brief search shows it does not need.

        The lightest are tried first.
        """
        needed: list[int] = []
        core.sort(key=lambda literal: -self._weights[-literal])
        while core and len(core) + len(needed) > 1 and self._effort >= EFFORT_OF_CONFLICT:
            literal = core.pop()
            if self._attempt([*needed, *core], BRIEF) is False:
                kept = set(self._oracle.core())
                core = [other for other in core if other in kept]
            else:
                needed.append(literal)
        return [*needed, *core]

    def _pay(self, core: list[int]) -> None:
        weight = min(self._weights[literal] for literal in core)
        self._paid += weight
        self._oracle.add(core)
        for literal in core:
            self._weights[literal] -= weight
            if not self._weights[literal]:
                del self._weights[literal]
        self._waiting.append((core, weight))

    def _relax(self) -> None:
        for core, weight in self._waiting:
            for literal in core:
                if count := self._last_opened.pop(literal, None):
                    self._open(count)
            if len(core) > 1:
                count = _Count(counter(self._oracle, core), len(core), weight, [])
                self._counts.append(count)
                self._open(count)
        self._waiting.clear()

    def _open(self, count: _Count) -> None:
        if count.reached < count.size:
            count.reached += 1
            literal = count.at_least(count.reached)
            count.opened.append(literal)
            self._weights[literal] = count.weight
            self._last_opened[literal] = count
