"""Which candidates a run gives at one moment, and their gap."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import compress
from math import inf
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from paretosat.geometry.depths import Floor
from paretosat.geometry.dominance import undominated
from paretosat.geometry.spread import evenly, spread
from paretosat.lowering.milp.program import Array
from paretosat.result import Bound, Point
from paretosat.search.plans.gap import exact_array, measured, rounded_up
from paretosat.search.plans.knowledge import Knowledge, Plan, Values

MOST_CANDIDATES, MOST_VALUES, FEWEST_KEPT = 5_000, 4_000_000, 50
"""More candidates, or more values in all, would be slow to write and to hold in memory."""
# Candidates are checked and shown in batches of about so many entries, between looks at the clock.
_ENTRIES_AT_ONCE, _MOST_AT_ONCE = 200_000, 256

GapOfPoints = Callable[[], tuple[float, Values] | None]
"""Gives a gap that is proven of the points alone, and the ranges that it is a share of."""


class Standing(NamedTuple):
    candidates: tuple[Point, ...] = ()
    gap: float | None = None
    margins: tuple[Any, ...] | None = None
    bounds: tuple[Bound, ...] = ()


def most_candidates(knowledge: Knowledge) -> int:
    fitting = MOST_VALUES // max(1, knowledge.problem.decisions)
    return max(FEWEST_KEPT, min(MOST_CANDIDATES, fitting))


class Selection:
    """It changes nothing, so a run that is looked at still repeats."""

    def __init__(
        self,
        knowledge: Knowledge,
        own: Mapping[Values, Plan],
        goals: Sequence[Values],
        gap_of_points: GapOfPoints,
    ) -> None:
        """`own` has the finders' plans. With `goals`, only the best by those weights is given."""
        self._knowledge, self._own = knowledge, own
        self._goals, self._gap_of_points = goals, gap_of_points
        self.proven, kept = self._undominated(list({*knowledge.seen(), *own}))
        self.chosen = self._thinned(kept)
        """In an order in which any first few are a spread."""

    def standing(self, seconds_to_show: float, steps: int, seconds: float) -> Standing:
        """The gap is that of the candidates that there was time to show."""
        knowledge, own, shown = self._knowledge, self._own, dict[Values, Point]()
        deadline = perf_counter() + seconds_to_show
        batch = max(1, min(_MOST_AT_ONCE, _ENTRIES_AT_ONCE // max(1, knowledge.entries)))
        for first in range(0, len(self.chosen), batch):
            points = self.chosen[first : first + batch]
            plans = [own[at] for at in points if at in own]
            plans += knowledge.plans([at for at in points if at not in own])
            shown.update(zip([plan.point for plan in plans], knowledge.shown(plans), strict=True))
            if shown and perf_counter() > deadline:
                break
        given = sorted(shown)
        if not shown.keys() <= set(self.chosen):  # one has turned out better than it was listed
            given = self._undominated(given)[1]
        floors = self._floor_of_goal() if self._goals else knowledge.floors
        return Standing(
            tuple([shown[point] for point in given]),
            *self.gap(steps, seconds, given),
            tuple(map(knowledge.bound, floors)),
        )

    def gap(
        self, steps: int, seconds: float = inf, given: list[Values] | None = None
    ) -> tuple[float | None, tuple[Any, ...] | None]:
        """As a share, and in the user's units."""
        rest = exact_array(sorted(self.chosen) if given is None else given, self.proven.shape[1])
        if self._goals or not (tables := [each for each in (self.proven, rest) if len(each)]):
            return None, None
        gap, ranges, _ = measured(np.vstack(tables), self._knowledge, steps, seconds)
        if known := self._gap_of_points():
            stretch = max([a / b for a, b in zip(known[1], ranges, strict=True)])
            gap = min(rounded_up(known[0] * stretch), inf if gap is None else gap)
        return gap, None if gap is None else self._knowledge.margins(gap, ranges)

    def _undominated(self, seen: list[Values]) -> tuple[Array, list[Values]]:
        """The proven points, and in order those of these that add to them."""
        knowledge = self._knowledge
        table = exact_array([*knowledge.proven(), *seen], len(knowledge.limit))
        count = len(table) - len(seen)
        kept = compress(seen, undominated(table)[count:]) if seen else ()
        return table[:count], sorted(at for at in kept if not knowledge.is_settled(at))

    def _thinned(self, kept: list[Values]) -> list[Values]:
        if self._goals:
            goals = np.array(self._goals, object)
            return sorted(kept, key=lambda at: (*goals @ np.array(at, object), at))[
                : not len(self.proven)
            ]
        if len(kept) <= (most := most_candidates(self._knowledge)):
            return [kept[at] for at in evenly(len(kept))]
        table = exact_array(kept, self.proven.shape[1])
        ranges = np.ptp(table, axis=0)
        shares = (table - table.min(axis=0)) / np.where(ranges > 0, ranges, 1)
        return [kept[at] for at in spread(shares.astype(float), most)]

    def _floor_of_goal(self) -> list[Floor]:
        """The highest of those on the first goal."""

        def level(floor: Floor) -> Fraction:
            return Fraction(floor.level) / Fraction(sum(floor.weights))

        def shares(weights: Sequence[Any]) -> list[float]:
            return [float(Fraction(each) / Fraction(sum(weights))) for each in weights]

        own = [
            each
            for each in self._knowledge.floors
            if shares(each.weights) == shares(self._goals[0])
        ]
        return sorted(own, key=level)[-1:]
