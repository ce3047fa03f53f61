"""A discrete problem in floats for HiGHS, and the test of its answers in integers."""

from math import gcd, inf
from operator import le

import numpy as np

from paretosat.errors import UnsupportedError
from paretosat.lowering.builder import Poll
from paretosat.lowering.formulate import formulate
from paretosat.lowering.milp.program import Sums
from paretosat.lowering.mixed.problem import Floats, MixedProblem
from paretosat.lowering.problem import Linear, Problem, Solution, Terms, Vector

# HiGHS's tolerance is 1e-8. Times a coefficient, it must stay well below one step of a sum.
LARGEST_COEFFICIENT, LARGEST_SUM = 10**7, 10**9


class IntegerProgram:
    """Raises `UnsupportedError` where HiGHS could not tell neighbouring values of a sum apart."""

    def __init__(self, problem: Problem, poll: Poll, *, every_solution: bool = False) -> None:
        self._program = program = formulate(problem, poll, every_solution=every_solution)
        rows, widths = program.rows, program.widths
        self.factors = [gcd(*[c for _, c in goal.terms]) or 1 for goal in program.objectives]
        """By objective: what it is divided by."""
        goals = [
            tuple((column, c // factor) for column, c in goal.terms)
            for goal, factor in zip(program.objectives, self.factors, strict=True)
        ]
        for terms in *goals, *(row.terms for row in rows), *(((j, 1),) for j in range(len(widths))):
            poll()
            if not self.can_tell_apart(terms):
                raise UnsupportedError(
                    "highs works in floats, and cannot tell neighbouring values apart where a "
                    f"coefficient passes {LARGEST_COEFFICIENT:,} steps or a sum {LARGEST_SUM:,}; "
                    "use the back end auto, which is exact"
                )
        # HiGHS solves no model without columns, so there is a last one, fixed at 0.
        count = len(widths) + 1
        objectives = np.zeros((len(goals), count))
        for costs, terms in zip(objectives, goals, strict=True):
            costs[[column for column, _ in terms]] = [c for _, c in terms]
        self.floats = MixedProblem(
            0,
            np.zeros(count),
            np.array([*widths, 0], float),
            np.ones(count, bool),
            np.cumsum([0] + [len(row.terms) for row in rows]),
            np.array([column for row in rows for column, _ in row.terms], np.int64),
            np.array([c for row in rows for _, c in row.terms], float),
            np.array([_side(row.low) for row in rows]),
            np.array([_side(row.high) for row in rows]),
            objectives,
            np.zeros(len(goals)),
        )
        self._rows = Sums(tuple(Linear(row.terms) for row in rows), widths)

    def can_tell_apart(self, terms: Terms) -> bool:
        least, greatest = self._program.span(terms)
        largest = max([abs(c) for _, c in terms], default=0)
        return largest <= LARGEST_COEFFICIENT and greatest - least <= LARGEST_SUM

    def limits(self, box: Vector) -> Floats:
        """The box in the units of `floats`."""
        sides = zip(box, self._program.objectives, self.factors, strict=True)
        steps = [(limit - goal.constant) // factor for limit, goal, factor in sides]
        return np.array([inf if each >= LARGEST_SUM else _side(each) + 0.25 for each in steps])

    def solution(self, whole: Floats, box: Vector) -> Solution | None:
        """None unless these values meet every row, and their point is in the box."""
        columns = whole[None, :-1].astype(np.int64)
        sums = zip(self._program.rows, self._rows.at(columns)[0].tolist(), strict=True)
        if not all(row.low <= total <= row.high for row, total in sums):
            return None
        (found,) = self._program.solutions(columns)
        return found if all(map(le, found.point, box)) else None


def _side(value: int) -> float:
    """No sum reaches beyond this range, so a side that does is moved to its edge."""
    return float(max(-LARGEST_SUM - 1, min(value, LARGEST_SUM + 1)))
