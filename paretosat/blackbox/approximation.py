"""`approximate`: split the cell with the widest gap, until the gap or the budget is met.

After Žilinskas, "On Bounding Fronts and Bounding Vectors in Multi-objective Optimization".
"""

import math
import reprlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count, pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from paretosat.blackbox import arguments
from paretosat.blackbox.arguments import Floats
from paretosat.blackbox.cell import Cell, Diagonal, bounded
from paretosat.blackbox.evaluations import EvaluationCache
from paretosat.errors import InputError
from paretosat.geometry.dominance import undominated

Reason = Literal["tolerance", "evaluations", "precision", "interrupt", "error"]


@dataclass(frozen=True, eq=False)
class Approximation:
    """The undominated evaluations, in order of the first objective. None is proven optimal."""

    objectives: Floats
    solutions: Floats
    evaluations: int
    gap: float
    """No point of the true front is farther than this from what `objectives` dominate."""
    reason: Reason
    all_objectives: Floats = field(repr=False)
    all_solutions: Floats = field(repr=False)
    """Every evaluation, in the order made."""


def approximate(
    f: Callable[[Floats], ArrayLike],
    bounds: ArrayLike,
    lipschitz: ArrayLike,
    tolerance: float | None = None,
    max_evaluations: int | None = None,
    *,
    resume: Approximation | None = None,
) -> Approximation:
    """Approximate the front of two continuous objectives, both minimised, to a proven gap.

    `f(x)` returns the pair, `bounds` holds a `(low, high)` for each coordinate, and `lipschitz` a
    constant for each objective, under the city-block distance. An exception that ends the search
    carries the work so far as its `approximation`, which `resume` takes up.
    """
    if not callable(f):
        raise InputError(f"f must be a function that returns two numbers, not {reprlib.repr(f)}")
    rows = arguments.domain(bounds)
    search = _Refinement(f, rows, arguments.constants(lipschitz, rows))
    limits = arguments.limits(tolerance, max_evaluations)
    if resume is not None:
        _check_resume(resume, rows)
    try:
        if resume is not None:
            search.cache.adopt(resume.all_solutions, resume.all_objectives)
        return search.answer(search.run(*limits))
    except BaseException as error:
        kept = search.answer("interrupt" if isinstance(error, KeyboardInterrupt) else "error")
        vars(error)["approximation"] = kept
        with suppress(AttributeError):  # a frozen exception takes no note
            error.add_note(
                f"The evaluations so far ({kept.evaluations:,}) are in this exception's "
                "`approximation`: pass that as `resume` to go on."
            )
        raise


def _check_resume(resume: object, rows: Floats) -> None:
    if not isinstance(resume, Approximation):
        raise InputError(f"resume must be an Approximation, not {reprlib.repr(resume)}")
    places = resume.all_solutions
    if places.shape[1] != len(rows) or ((places < rows[:, 0]) | (places > rows[:, 1])).any():
        raise InputError("resume has evaluations outside the bounds: give the bounds that it had")


class _Refinement:
    def __init__(self, f: Callable[[Floats], object], rows: Floats, lipschitz: Floats) -> None:
        self.cache = EvaluationCache(f, rows, lipschitz)
        self._rows, self._lipschitz = rows, (float(lipschitz[0]), float(lipschitz[1]))
        self._gap = math.inf
        """Updated only while the cells cover the whole domain, so it is valid at any moment."""
        # Widest gap first. A new evaluation can only narrow a gap, so a stale one still holds.
        self._heap: list[tuple[float, int, Cell]] = []
        self._serial = count()

    def run(self, tolerance: float, max_evaluations: int) -> Reason:
        cache = self.cache
        low, high = map(tuple, self._rows.T.tolist())
        on_a_line = sum(a != b for a, b in zip(low, high, strict=True)) == 1
        corners = sorted({low, high, *cache.values}) if on_a_line else [low, high]
        for diagonal in pairwise(corners):
            self._queue(diagonal, math.inf)
        while True:
            gap, cell = self._widest()
            rounding = math.hypot(*cache.rounding)
            self._gap = gap + rounding
            if self._gap <= tolerance:
                return "tolerance"
            parts = cell.split()
            if gap <= rounding / 2 or not parts:
                return "precision"
            fresh = {corner for _, corner in parts if corner not in cache.values}
            if fresh and len(cache.values) + len(fresh) > max_evaluations:
                return "evaluations"
            for _, corner in parts:
                cache.at(corner)
            for diagonal in parts:
                self._queue(diagonal, gap)

    def _queue(self, diagonal: Diagonal, known: float) -> None:
        one, other = map(self.cache.at, diagonal)
        cell = bounded(diagonal, (one, other), self._lipschitz)
        gap = self.cache.staircase.distance(*cell.floor, known)
        heappush(self._heap, (-gap, next(self._serial), cell))

    def _widest(self) -> tuple[float, Cell]:
        while True:
            stale, serial, cell = heappop(self._heap)
            gap = self.cache.staircase.distance(*cell.floor, -stale)
            if not self._heap or gap >= -self._heap[0][0]:
                return gap, cell
            heappush(self._heap, (-gap, serial, cell))

    def answer(self, reason: Reason) -> Approximation:
        known = self.cache.values
        places = np.array(list(known), float).reshape(-1, len(self._rows))
        values = np.array(list(known.values()), float).reshape(-1, 2)
        kept = np.flatnonzero(undominated(values))
        kept = kept[values[kept, 0].argsort()]
        gap = math.inf if self.cache.refuted else self._gap
        return Approximation(values[kept], places[kept], len(known), gap, reason, values, places)
