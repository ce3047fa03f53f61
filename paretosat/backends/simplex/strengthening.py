"""Cuts at the root, for the stretch of the front that a sweep is in.

They hold for every solution, so they stay true in every box. They also make each pivot slower, so
they are kept only if trees that were already searched are quicker with them.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from paretosat.backends.meter import Meter
from paretosat.backends.simplex.compiled import layout
from paretosat.backends.simplex.cuts import Separator
from paretosat.backends.simplex.limits import MOST_ENTRIES
from paretosat.backends.simplex.scaling import ScaledProgram
from paretosat.backends.simplex.search import BoxSearch
from paretosat.lowering.builder import combined
from paretosat.lowering.milp.program import Array, Program, RangedRow

# A try cannot pause, and solves the root for each round and weighting, so all of these are few.
_ROUNDS, _WEIGHTINGS, _RACED_TREES = 5, 3, 4
# Programs are in integers, so the weights are rounded to this many steps.
_FINEST_WEIGHT = 1000
# Only the most fractional rows are rounded, since each costs a pass over the matrix.
_MOST_BASIS_ROWS = 30
# A shorter run would not repay a try.
_FIRST_WORK = 0.3
# After a try, this many times its work goes into the search. After a try in vain, ever more.
_PATIENCE = 8
# As a share of the work without. The race is on a few trees, so cuts must win it clearly.
_MOST_WORK_WITH_CUTS = 0.8
# In the meter's units.
_WORK_OF_SEPARATING, _WORK_BY_ENTRY = 0.0015, 2e-6


class SearchedTree(NamedTuple):
    """The scaled corners of empty boxes, and the work that it took to search them."""

    corners: Array
    work: float


class Strengthener:
    def __init__(self, program: Program, meter: Meter) -> None:
        self._program, self._meter = program, meter
        self._patience = _PATIENCE
        self._wait = _FIRST_WORK
        self.searched = 0.0
        """The work of the search since the last try."""

    def is_due(self, root_work: float) -> bool:
        """A try solves the root many times from nothing, and cannot pause."""
        return self.searched > max(self._wait, _ROUNDS * _WEIGHTINGS * root_work)

    def stronger(
        self, search: BoxSearch, corners: Array, trees: list[SearchedTree]
    ) -> BoxSearch | None:
        """A search that has cuts for these scaled corners, if it beats this one on the trees."""
        if not trees:
            return None
        before, base = self._meter.spent, self._program
        present = BoxSearch(search.scaled)  # the search itself may be in the middle of a tree
        cuts = search.scaled.program.rows[len(base.rows) :]
        rival = None
        if cuts := self._binding_cuts(cuts, self._weightings(present, corners)):
            rival = self._search(replace(base, rows=base.rows + cuts))
            present.learn_from(search)
            rival.learn_from(search)
            trees = sorted(trees, key=lambda tree: -tree.work)[:_RACED_TREES]
            most = 2 * sum(tree.work for tree in trees)
            allowed = _MOST_WORK_WITH_CUTS * self._work_on(present, trees, most)
            if self._work_on(rival, trees, allowed) >= allowed:
                rival = None
        self._patience = _PATIENCE if rival else 3 * self._patience
        self._wait, self.searched = self._patience * (self._meter.spent - before), 0.0
        return rival

    def _weightings(self, search: BoxSearch, corners: Array) -> list[tuple[int, ...]]:
        """Those of the objectives at which the bound meets a few of the boxes."""
        scaled, found = search.scaled, []
        for at in np.linspace(0, len(corners) - 1, _WEIGHTINGS).astype(int):
            self._probe(search, corners[at])
            weights = search.multipliers * scaled.units[: scaled.objectives]
            if 0 < (largest := weights.max()) < np.inf:
                found.append(tuple(round(_FINEST_WEIGHT * w / largest) for w in weights.tolist()))
        return list(dict.fromkeys(found))

    def _binding_cuts(
        self, cuts: tuple[RangedRow, ...], weightings: list[tuple[int, ...]]
    ) -> tuple[RangedRow, ...]:
        """Weighted sums stand in for boxes, since a cut must not draw on the limits of a box."""
        base = self._program
        goals = tuple(combined(zip(each, base.objectives, strict=True)) for each in weightings)
        for left in range(_ROUNDS if goals else -1, -1, -1):
            program = replace(base, objectives=goals, rows=base.rows + cuts)
            search, fresh, tight = self._search(program), list[RangedRow](), set[int]()
            scaled, separator = search.scaled, Separator(program) if left else None
            for goal in range(len(goals)):
                corner = scaled.ceiling.copy()
                corner[goal] *= 1 - 1e-9
                self._probe(search, corner)
                tight.update(_tight_rows(search))
                if separator:
                    fresh += separator.separate(*_root_point(search))
                    self._meter.spent += _WORK_OF_SEPARATING + _WORK_BY_ENTRY * len(scaled.column)
            cuts = tuple(cut for at, cut in enumerate(cuts, len(base.rows)) if at in tight)
            room = MOST_ENTRIES // (len(base.widths) + 1) - len(base.rows) - len(cuts)
            if not fresh or room <= 0:
                break
            cuts += tuple(dict.fromkeys(fresh))[:room]
        return cuts

    def _work_on(self, search: BoxSearch, trees: list[SearchedTree], most: float) -> float:
        """The work of searching these boxes again, but for their roots. It stops past `most`."""
        total = 0.0
        for tree in trees:
            self._probe(search, tree.corners[0])
            search.start(tree.corners)
            outcome, before = layout.PAUSED, search.work
            while outcome != layout.EXHAUSTED and total + search.work - before <= most:
                outcome = search.advance()
                self._count(search)
            total += search.work - before
        return total

    def _search(self, program: Program) -> BoxSearch:
        scaled = ScaledProgram(program, self._meter.poll)
        self._meter.spent += scaled.work
        return BoxSearch(scaled)

    def _probe(self, search: BoxSearch, corner: Array) -> None:
        for _ in search.probe(corner):
            self._count(search)
        self._count(search)

    def _count(self, search: BoxSearch) -> None:
        self._meter.spent += search.take_work()
        self._meter.poll()


def _tight_rows(search: BoxSearch) -> list[int]:
    scaled, nonbasic = search.scaled, search.nonbasic
    slacks = nonbasic[(nonbasic >= scaled.objectives) & (nonbasic < scaled.constraints)]
    return list((slacks - scaled.objectives).tolist())


def _root_point(search: BoxSearch) -> tuple[Array, Array]:
    """The columns' values, and the basis inverse's rows for the most fractional, both unscaled."""
    scaled, nonbasic, basic = search.scaled, search.nonbasic, search.root["basic"]
    first, values = scaled.constraints, np.zeros(len(scaled.grid))
    values[basic] = search.root["value"]
    values[nonbasic] = search.root["resting"][: len(nonbasic)]
    values[first:] /= scaled.grid[first:]
    rows = np.flatnonzero(basic >= first)
    distance = np.abs(values[basic[rows]] - np.rint(values[basic[rows]]))
    rows = rows[
        np.argsort(-distance, kind="stable")[: min(_MOST_BASIS_ROWS, (distance > 0.01).sum())]
    ]
    inverse, slacks = np.zeros((len(rows), first)), np.flatnonzero(nonbasic < first)
    inverse[:, nonbasic[slacks]] = search.tableau[np.ix_(rows, slacks)]
    inverse *= scaled.units / scaled.grid[basic[rows], None]
    return values[first:], inverse[:, scaled.objectives :]
