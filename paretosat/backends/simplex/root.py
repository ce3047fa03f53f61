"""The root of a compiled search: its arrays, its tableau, and the count of its work."""

from collections.abc import Callable
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from paretosat.backends.simplex.compiled import layout
from paretosat.backends.simplex.compiled.memory import LANES, WORD
from paretosat.backends.simplex.compiled.tree import advance
from paretosat.backends.simplex.stack import ArenaStack
from paretosat.lowering.milp.program import Array

# The kernel counts steps, and the meter units of about a second.
STEPS_IN_A_UNIT = 1e9
_STEPS_OF_A_CALL = 40_000
# A kernel cannot be interrupted, so it returns this often.
_STEPS_BETWEEN_POLLS = 10_000_000
# Stands as one observation for a column that has not been branched on.
_FIRST_PSEUDO_COST = 0.3


class RootArrays(Protocol):
    """A program in floats, with the names and the numbering of `compiled/layout.py`."""

    objectives: int
    constraints: int
    tolerance: float
    low: Array
    high: Array
    grid: Array
    magnitude: Array
    shift: Array
    start: Array
    column: Array
    coefficient: Array
    ceiling: Array
    loosening: Array
    scale: Array
    resolution: Array

    @property
    def tilt(self) -> Array: ...


Answer = TypeVar("Answer")
Scaled = TypeVar("Scaled", bound=RootArrays)


class Root(Generic[Scaled]):
    def __init__(self, scaled: Scaled) -> None:
        self.scaled = scaled
        rows, variables = scaled.constraints, len(scaled.low)
        self._positions = variables - rows + 1
        stride = -(-self._positions // LANES) * LANES
        self._record = np.zeros(1, layout.SEARCH)
        self.state: Any = self._record[0]
        self._stack = ArenaStack(self.state, rows * stride * WORD)
        self.corners = np.zeros((layout.MOST_BOXES, scaled.objectives))
        self._values, self._tested, self._weight = np.zeros((3, variables))
        self._shared: dict[str, Array] = {
            "corners": self.corners,
            "ceiling": scaled.ceiling,
            "loosening": scaled.loosening,
            "tilt": scaled.tilt,
            "pseudo_costs": np.tile([_FIRST_PSEUDO_COST, 1.0], 2 * variables),
            "values": self._values,
            "tested": self._tested,
            "weight": self._weight,
            "spare_floats": np.zeros(2 * stride + rows),
            "spare_integers": np.zeros(variables + 2 * stride + rows, np.int64),
        }
        self.tableau = np.zeros((rows, stride))
        self.root: dict[str, Array] = {
            "tableau": self.tableau,
            "room": np.zeros(stride),
            "resting": np.zeros(stride),
            "nonbasic": np.zeros(stride, np.int64),
            "value": np.zeros(rows),
            "basic": np.zeros(rows, np.int64),
            "low": scaled.low,
            "high": scaled.high.copy(),
            "origin": np.arange(variables),
            "grid": scaled.grid,
            "magnitude": scaled.magnitude,
            "shift": scaled.shift,
            "start": scaled.start,
            "column": scaled.column,
            "coefficient": scaled.coefficient,
        }
        root = self._stack.nodes[0]
        for record, arrays in (self.state, self._shared), (root, self.root):
            for name, array in arrays.items():
                record[name] = array.ctypes.data
        root["rows"] = root["constraints"] = rows
        root["positions"], root["stride"], root["variables"] = self._positions, stride, variables
        root["entries"], root["fixed"] = len(scaled.column), -1
        self.state["objectives"], self.state["tolerance"] = scaled.objectives, scaled.tolerance
        self._counted = 0
        self._reset_tableau()

    @property
    def work(self) -> float:
        """All that the kernel has done, in the meter's units."""
        return int(self.state["work"]) / STEPS_IN_A_UNIT

    def take_work(self) -> float:
        """The work since this was last asked, in the meter's units."""
        before, self._counted = self._counted, int(self.state["work"])
        return (self._counted - before) / STEPS_IN_A_UNIT

    def call(self, kernel: Callable[..., Answer], *arguments: Any) -> Answer:
        """Run a kernel whose first arguments are the search and its nodes."""
        return kernel(self._record, self._stack.nodes, *arguments)

    def _advance(self, kernel: Callable[..., int] = advance, *arguments: Any) -> int:
        state = self.state
        state["deadline"] = state["work"] + _STEPS_BETWEEN_POLLS
        self._counted -= _STEPS_OF_A_CALL
        while (outcome := self.call(kernel, *arguments)) == layout.FULL:
            self._stack.grow()
        return outcome

    def _refresh_tableau(self) -> None:
        state = self.state
        # Errors build up in the tableau, and failed checks may be a sign of that.
        if state["root_pivots"] > (3 if state["doubts"] else 50) * (len(self.tableau) + 20):
            self._reset_tableau()

    def _reset_tableau(self) -> None:
        """The basis of `t` and all slacks but the first."""
        scaled, tableau, root = self.scaled, self.tableau, self.root
        size, rows, last = scaled.objectives, scaled.constraints, self._positions - 1
        tableau[:] = 0
        entry_rows = np.repeat(np.arange(rows), np.diff(scaled.start))
        tableau[entry_rows, scaled.column - rows] = scaled.coefficient
        tilted = self._shared["tilt"] @ tableau[:size]
        tableau[0, last] = -1
        tableau[0] /= scaled.scale[0]
        tableau[1:size] -= np.outer(scaled.scale[1:], tableau[0])
        # Unequal costs keep the method from circling among equally good bases.
        scatter = 1 + np.arange(last) * 0.6180339887498949 % 1
        nudge = min(1e-8, scaled.resolution.min() / (100 * last + 1))
        tableau[0] += tilted
        tableau[0, :last] += nudge * scatter / np.maximum(1, scaled.high[rows:])
        root["resting"][:] = root["value"][:] = 0
        root["value"][0] = self._shared["tilt"] @ scaled.shift
        root["basic"][:] = np.arange(rows)
        root["nonbasic"][: last + 1] = [*range(rows, rows + last), 0]
        self.state["root_pivots"] = self.state["doubts"] = 0
        self._counted -= 2 * _STEPS_OF_A_CALL + tableau.size + 100 * last
