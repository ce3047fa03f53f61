"""Runs the compiled search, and counts its work as a back end does."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from paretosat.backends.meter import MeteredSolver, OutOfWork
from paretosat.backends.offer import Factory
from paretosat.errors import UnsupportedError
from paretosat.kernels.jit import announcing
from paretosat.lowering.builder import never_stop
from paretosat.lowering.problem import Problem, Solution, Vector
from paretosat.verification.certificates.compiled import layout
from paretosat.verification.certificates.compiled.tree import search
from paretosat.verification.certificates.rows import rows_of
from paretosat.verification.cover import within

# The kernel counts steps, and the meter units of about a second.
_STEPS_IN_A_UNIT = 3e9
# A kernel cannot be interrupted, so it returns this often.
_STEPS_BETWEEN_POLLS = 20_000_000
_WORK_OF_A_GROUP = 2e-5
# The boxes that share a tree. With two objectives they lie in a line, so fewer are near each other.
_GROUP_IN_A_LINE, _GROUP = 4, 32
# The kernel allocates nothing, so these bound the memory that it is given beforehand.
_MOST_LEVELS, _MOST_ENTRIES = 500, 30_000_000
# Rounding errors add up in the root's tableau, so it is made anew after this many pivots a row.
_PIVOTS_BEFORE_RESET = 100


def load(rows: layout.Rows) -> Factory:
    tiny = Problem(((0, 1),), 1, (((0, 1),),))
    with announcing("certificate"):
        CertificateSolver(tiny, rows_of(tiny, never_stop)).find((0,))
    return partial(CertificateSolver, rows=rows)


class CertificateSolver(MeteredSolver):
    """It answers questions about boxes, and cannot exclude points."""

    def __init__(self, problem: Problem, rows: layout.Rows) -> None:
        super().__init__(problem)
        self._rows = rows
        count, height = len(problem.bounds), len(rows.low)
        levels = max(2, min(_MOST_LEVELS, _MOST_ENTRIES // (count + height) // 4))
        width = max(2 * (count + 1), min(levels * (count + 1), _MOST_ENTRIES // (height + 1)))
        whole = partial(np.zeros, dtype=np.int64)
        objectives = len(problem.objectives)
        self._proof = layout.Proof(np.zeros(height), whole(count), whole(objectives), whole(count))
        bounds = whole((levels, count)), whole((levels, count))
        self._tree = layout.ProofTree(whole(3), *bounds, whole(levels), whole((levels, _GROUP)))
        self._tree.low[0] = [low for low, _ in problem.bounds]
        self._tree.high[0] = [high for _, high in problem.bounds]
        spans = (rows.high - rows.low) / rows.scale
        self._lp = layout.Relaxation(
            columns=np.zeros((width, height + 1)),
            nonbasic=whole(width),
            side=np.zeros(width),
            first=whole(levels),
            end=whole(levels),
            basic=whole((levels, height)),
            value=np.zeros((levels, height + 1)),
            resting=np.zeros(width),
            floor=np.append(rows.low / rows.scale, -1 - spans[:objectives].max()),
            ceiling=np.append(rows.high / rows.scale, np.inf),
        )
        self._lp.floor[:objectives] = -np.inf
        gain, trials = np.full(2 * count, 0.1), np.full(2 * count, 0.1)
        self._history = layout.History(gain, trials, whole(levels) - 1, *np.zeros((2, levels)))
        self._reset_root()

    def find(self, box: Vector) -> Solution | None:
        return self._any_in([box])

    def clear(self, boxes: Sequence[Vector]) -> tuple[Solution | None, Sequence[Vector]]:
        """A solution in one of the boxes, or else the boxes that the work did not reach."""
        size = _GROUP if len(self.problem.objectives) > 2 else _GROUP_IN_A_LINE
        for first in range(0, len(boxes), size):
            try:
                if found := self._any_in(boxes[first : first + size]):
                    return found, ()
            except OutOfWork:
                return None, boxes[first:]
        return None, ()

    def _any_in(self, boxes: Sequence[Vector]) -> Solution | None:
        # Between these two, a box is within the reach of the objectives, so nothing overflows.
        lowest, highest = self.problem.lowest, self.problem.highest
        boxes = [tuple(map(min, box, highest)) for box in boxes if within(lowest, box)]
        tree, corners = self._tree, np.array(boxes, np.int64).reshape(-1, len(lowest))
        if tree.counts[layout.ROOT_PIVOTS] > _PIVOTS_BEFORE_RESET * len(self._rows.low):
            self._reset_root()
        tree.counts[layout.LEVEL], tree.boxes[0], tree.members[0] = 0, len(boxes), range(_GROUP)
        state = self._rows, self._proof, tree, self._lp, self._history
        outcome = layout.PAUSED
        while outcome == layout.PAUSED:
            self.meter.spend(_WORK_OF_A_GROUP)
            tree.counts[layout.WORK] = 0
            outcome = search(*state, corners, _STEPS_BETWEEN_POLLS)
            self.meter.spent += int(tree.counts[layout.WORK]) / _STEPS_IN_A_UNIT
        if outcome == layout.TOO_DEEP:
            raise UnsupportedError("the search for certificates outgrew its memory")
        return (
            None if outcome == layout.EMPTY else self.problem.solution(self._proof.point.tolist())
        )

    def _reset_root(self) -> None:
        """Make every row's sum basic. The other variables rest at 0 until the search moves them."""
        rows, lp, count = self._rows, self._lp, len(self.problem.bounds)
        height = len(rows.low)
        row = np.repeat(np.arange(height), np.diff(rows.start).astype(np.int64))
        lp.columns[: count + 1] = lp.value[0] = lp.resting[: count + 1] = 0
        lp.columns[rows.variable, row] = rows.coefficient / rows.scale[row]
        lp.columns[count, : len(self.problem.objectives)], lp.columns[count, height] = -1, 1
        lp.nonbasic[: count + 1], lp.side[: count + 1] = [*range(count), count + height], 1
        lp.basic[0], lp.end[0] = range(count, count + height), count + 1
        self._tree.counts[layout.ROOT_PIVOTS] = 0
