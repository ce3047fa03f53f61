"""A program as arrays of floats, read from the NAME.model.json beside its file."""

import json
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass(frozen=True)
class Matrices:
    """The objectives are minimised, and `sign` restores the file's sense."""

    sign: int
    objectives: Array
    integer: Array
    bounds: Array
    """The lows, and then the highs. So are the `sides` of the rows."""
    sides: Array
    rows: tuple[Array, Array, Array]
    """Sparse: the coefficients, their columns, and where each row starts."""

    @property
    def suits_evolution(self) -> bool:
        """Plain operators need bounded integers, and hardly ever meet an equation."""
        has_equation = (self.sides[0] == self.sides[1]).any()
        return bool(self.integer.all() and np.isfinite(self.bounds).all() and not has_equation)


def read(path: Path) -> Matrices:
    model = json.loads(path.with_suffix(".model.json").read_text())
    sign, rows = {"min": 1, "max": -1}[model["sense"]], model["rows"]
    objectives = np.zeros((len(model["objectives"]), len(model["bounds"])))
    for costs, terms in zip(objectives, model["objectives"], strict=True):
        for column, cost in terms:
            costs[column] += sign * cost
    entries = np.array([term for row in rows for term in row["terms"]], float).reshape(-1, 2)
    starts = np.cumsum([0, *(len(row["terms"]) for row in rows)])
    return Matrices(
        sign,
        objectives,
        np.array(model["integer"], bool),
        _ends(model["bounds"]),
        _ends([(row["low"], row["high"]) for row in rows]),
        (entries[:, 1].copy(), entries[:, 0].astype(np.int32), starts.astype(np.int32)),
    )


def _ends(pairs: list[tuple[float | None, float | None]]) -> Array:
    lows = [-inf if low is None else low for low, _ in pairs]
    return np.array([lows, [inf if high is None else high for _, high in pairs]], float)
