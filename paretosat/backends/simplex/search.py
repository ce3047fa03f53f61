"""The calls that drive a compiled search of an integer program."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from paretosat.backends.simplex.compiled import layout
from paretosat.backends.simplex.compiled.sharing import renumber
from paretosat.backends.simplex.compiled.tree import advance
from paretosat.backends.simplex.root import STEPS_IN_A_UNIT, Root
from paretosat.backends.simplex.scaling import ScaledProgram
from paretosat.lowering.milp.program import Array
from paretosat.lowering.problem import Vector

# So many splits of scaled columns, or around points that failed their test, suggest that floats
# no longer tell the values apart.
_PATIENCE = 300


class BoxSearch(Root[ScaledProgram]):
    """One tree at a time, over a root tableau that lasts from tree to tree.

    Boxes are given as scaled corners. A tree finds solutions until it is exhausted, and then its
    boxes hold no others.
    """

    def __init__(self, scaled: ScaledProgram, *, every_solution: bool = False) -> None:
        super().__init__(scaled)
        self.state["every_solution"] = every_solution
        self._exact: Sequence[Vector] | None = None
        self._rescaled: tuple[BoxSearch, Array] | None = None
        """A search that has taken over the node in hand, and where its columns begin."""

    def start(self, corners: Array | Sequence[Sequence[float]]) -> None:
        """Begin a tree, with the first box as its focus."""
        state, root, count = self.state, self._stack.nodes[0], len(corners)
        self._refresh_tableau()
        self.corners[:count] = corners
        self._tested[0], state["boxes"], self._exact, self._rescaled = 0, count, None, None
        state["patience"] = _PATIENCE if self.scaled.is_delicate else 1 << 62
        state["depth"], state["at_root"], state["probing"] = 0, 1, 0
        root["live"] = 0 if self.scaled.is_contradictory else (1 << count) - 1
        root["focus"] = root["solved"] = root["pivots"] = root["rounds"] = 0

    def start_in(self, boxes: Sequence[Vector]) -> None:
        """The same for boxes in the objectives' own numbers, which may be wide."""
        self.start(list(map(self.scaled.corner, boxes)))
        self._exact = boxes

    def probe(self, corner: Array | Sequence[float]) -> Iterator[None]:
        """Solve only the root, for one box. It yields where it can pause."""
        self.start(np.array([corner]))
        self.state["probing"] = 1
        while self.advance() != layout.AT_ROOT:
            yield

    def learn_from(self, other: "BoxSearch") -> None:
        """Take over the pseudo-costs of a search with the same columns."""
        if count := 4 * (self._positions - 1):
            self._shared["pseudo_costs"][-count:] = other._shared["pseudo_costs"][-count:]

    def narrow_to(self, boxes: Sequence[Vector], parents: Array) -> None:
        """Go on with other boxes, each of which lies inside the present box of that number."""
        self._exact = boxes
        if boxes:
            self.corners[: len(boxes)] = list(map(self.scaled.corner, boxes))
        self.call(renumber, parents)
        self.narrow_rescaled(parents)

    def narrow_rescaled(self, parents: Array) -> None:
        """After the boxes have changed: tell the search that has taken over a node, if one has."""
        if not self._stack.nodes["live"][self.state["depth"]]:
            self._rescaled = None
        elif self._rescaled:
            self._rescaled[0].narrow_to(self._exact_boxes(), parents)

    def advance(self, kernel: Callable[..., int] = advance, *arguments: Any) -> int:
        """Search for about 10 ms at most, and say why it stopped, in the terms of `layout`."""
        outcome = self._advance(kernel, *arguments)
        if outcome == layout.NEEDS_RESCALING:
            return self._advance_rescaled()
        self._rescaled = None
        if outcome == layout.FOUND and not self.scaled.meets_wide_rows(self.columns):
            return layout.PAUSED
        return outcome

    @property
    def is_ruled_out(self) -> bool:
        """After a probe: whether the root alone proves the box empty."""
        return not self._stack.nodes[0]["live"]

    @property
    def columns(self) -> Array:
        """The solution that was found."""
        first = self.scaled.constraints
        return np.asarray(self._values[first:] / self.scaled.grid[first:], np.int64)

    @property
    def costs(self) -> Array:
        """Its scaled costs."""
        return self._values[: self.scaled.objectives]

    def gaps(self, corners: Array) -> Array:
        """After a probe: about how far the bound lies inside these boxes, at most."""
        return np.asarray(self.gap + (corners - self.corners[0]) @ self.multipliers)

    @property
    def multipliers(self) -> Array:
        """After a probe: the weights of the scaled costs in the bound."""
        return -self._weight[: self.scaled.objectives]

    @property
    def nonbasic(self) -> Array:
        """The root's nonbasic variables."""
        return self.root["nonbasic"][: self._positions]

    @property
    def gap(self) -> float:
        """After a probe: how far the bound lies inside the box, in units of `t`."""
        return float(self._stack.nodes[0]["gap"])

    def _advance_rescaled(self) -> int:
        """Search the node in hand as a program of its own.

        Its fixed columns are gone and the rest begin at 0, so its numbers are far smaller.
        """
        node, scaled = self._stack.nodes[self.state["depth"]], self.scaled
        if self._rescaled is None:
            lows, highs = self._column_bounds(node, "low"), self._column_bounds(node, "high")
            narrowed = ScaledProgram(
                scaled.program.within(lows.tolist(), highs.tolist()), scaled.poll
            )
            inner = BoxSearch(narrowed, every_solution=bool(self.state["every_solution"]))
            inner.start_in(self._exact_boxes())
            inner._stack.nodes["live"][0] &= node["live"]
            self._rescaled = inner, lows
            self.state["work"] += int(narrowed.work * STEPS_IN_A_UNIT)
        inner, lows = self._rescaled
        outcome = inner.advance()
        self.state["work"] += int(inner.take_work() * STEPS_IN_A_UNIT)
        if outcome == layout.EXHAUSTED:
            node["live"], self._rescaled = 0, None
        if outcome != layout.FOUND:
            return layout.PAUSED
        columns, first = lows + inner.columns, scaled.constraints
        self._values[first:] = columns * scaled.grid[first:]
        self.costs[:] = scaled.corner(scaled.program.solutions(columns[None])[0].point)
        return layout.FOUND

    def _exact_boxes(self) -> Sequence[Vector]:
        count = self.state["boxes"]
        return self._exact or list(map(self.scaled.box, self.corners[:count].tolist()))

    def _column_bounds(self, node: Any, side: str) -> Array:
        """Unscaled. A column that the node no longer has is fixed at its value."""
        bounds, first = self._values.copy(), self.scaled.constraints
        origin = self._stack.by_column(node, "origin").view(np.int64)
        bounds[origin] = self._stack.by_column(node, side)
        return np.asarray(bounds[first:] / self.scaled.grid[first:], np.int64)
