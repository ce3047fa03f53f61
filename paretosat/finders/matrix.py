"""A problem as a matrix in floats, and the way between its columns and the user's variables."""

from dataclasses import replace
from math import inf

import numpy as np

from paretosat.errors import UnsupportedError
from paretosat.lazy import lazy
from paretosat.lowering.builder import Poll
from paretosat.lowering.formulate import formulate
from paretosat.lowering.milp.matrix import matrix_of
from paretosat.lowering.milp.program import Array, RangedRow, Sums
from paretosat.lowering.mixed.implied import implied_bounds
from paretosat.lowering.mixed.problem import Floats, MixedProblem
from paretosat.lowering.problem import Problem, Vector

# As shares of their terms: what a level from floats is lowered by, and what counts as no cost.
_ROOM, _ROUNDING = 1e-10, 1e-11
# With reals, a row that is missed by no more than this is met.
_SLACK = 1e-8
# Multipliers are rounded to this many bits. That weakens a plane by less than floats can show.
_BITS = 48


class FloatProgram:
    """Of a model with reals. A point is the objectives' sums plus their constants."""

    def __init__(self, problem: MixedProblem, limit: Floats) -> None:
        self.problem = with_box(problem, np.array(limit))
        self.is_known = np.arange(len(problem.lows)) < problem.decisions
        """The columns that `columns` can tell from a plan."""

    def columns(self, decisions: Array) -> Floats:
        return np.array(decisions, float)

    def decisions(self, columns: Floats) -> Array:
        """A row for each row of columns."""
        return columns

    def level(self, weights: Vector, multipliers: Floats) -> float:
        """True of any multipliers, up to rounding. It is -inf if they leave a column unbounded."""
        problem, (lows, highs) = self.problem, self._implied
        own = np.array(weights, float)
        sides = np.where(multipliers > 0, problem.row_lows, problem.row_highs)
        multipliers, sides = (
            np.where(np.isfinite(sides), each, 0) for each in (multipliers, sides)
        )
        costs, paid = problem.costs(own), multipliers[problem.rows] * problem.coefficients
        reduced = costs - np.bincount(problem.columns, paid, len(costs))
        sizes = np.abs(costs) + np.bincount(problem.columns, np.abs(paid), len(costs))
        ends = np.where(reduced > 0, lows, highs)
        ends = np.where(np.isinf(ends) & (np.abs(reduced) <= _ROUNDING * sizes), 0, ends)
        terms = np.concatenate([multipliers * sides, reduced * ends, own * problem.constants])
        return float(terms.sum() - _ROOM * np.abs(terms).sum())

    @lazy
    def _implied(self) -> tuple[Floats, Floats]:
        return implied_bounds(self.problem)


class IntegerProgram(FloatProgram):
    """Of a discrete model. It is presolved, and its levels are proven in integers."""

    def __init__(self, problem: Problem, limit: Vector, poll: Poll) -> None:
        if problem.opaque is not None:
            if (plain := problem.opaque.written_out(problem)) is None:
                raise UnsupportedError("the model from CP-SAT is not linear")
            problem = plain
        self._program = program = formulate(problem, poll, every_solution=False)
        if max(program.widths, default=0) >> 53:
            raise UnsupportedError("a variable has more values than floats can tell apart")
        rows = [*program.rows]
        for goal, most in zip(program.objectives, limit, strict=True):
            least, greatest = program.span(goal.terms)
            if most - goal.constant < greatest:
                rows.append(RangedRow(goal.terms, least, most - goal.constant))
        self._exact = exact = matrix_of([(0, width) for width in program.widths], rows)
        self._goals = np.zeros((len(limit), len(program.widths)), object)
        for costs, goal in zip(self._goals, program.objectives, strict=True):
            costs[[column for column, _ in goal.terms]] = [c for _, c in goal.terms]
        self.problem = MixedProblem(
            problem.decisions,
            np.zeros(len(program.widths)),
            exact.widths.astype(float),
            np.ones(len(program.widths), bool),
            np.append(exact.starts, len(exact.column)),
            exact.column,
            exact.value.astype(float),
            np.where(exact.low > exact.least, exact.low.astype(float), -inf),
            np.where(exact.high < exact.greatest, exact.high.astype(float), inf),
            self._goals.astype(float),
            np.array([goal.constant for goal in program.objectives], float),
        )
        self._decisions = Sums(program.decisions, program.widths)
        # A column is read from a decision that it alone makes, or else from one whose options
        # it is among. A wrong guess only spoils a start.
        readings = {
            column: (decision, linear.constant, coefficient, len(linear.terms) == 1)
            for decision, linear in sorted(
                enumerate(program.decisions), key=lambda each: -len(each[1].terms)
            )
            for column, coefficient in linear.terms
            if len(linear.terms) == 1 or program.widths[column] == 1
        }
        self._read = np.array(list(readings), np.int64)
        self._readings = np.array(list(readings.values()), float).reshape(-1, 4).T
        self.is_known = np.isin(np.arange(len(program.widths)), self._read)

    def columns(self, decisions: Array) -> Floats:
        decision, constant, coefficient, is_alone = self._readings
        steps = (decisions[decision.astype(np.int64)].astype(float) - constant) / coefficient
        columns = np.zeros(len(self.is_known))
        columns[self._read] = np.where(is_alone, np.round(steps), steps == 1)
        return np.clip(columns, 0, self.problem.highs)

    def decisions(self, columns: Floats) -> Array:
        return self._decisions.at(np.round(columns).astype(np.int64))

    def level(self, weights: Vector, multipliers: Floats) -> int:
        """True of any multipliers: each row is at one of its sides, and each column at a bound."""
        exact, pairs = self._exact, zip(weights, self._program.objectives, strict=True)
        multipliers = np.nan_to_num(multipliers, posinf=0, neginf=0)
        shift = max(0, _BITS - int(np.frexp(np.abs(multipliers).max(initial=1))[1]))
        (used,) = np.nonzero(rounded := np.rint(np.ldexp(multipliers, shift)))
        rows, whole = exact.taken(used), np.array(list(map(int, rounded[used])), object)
        costs = np.array([weight << shift for weight in weights], object) @ self._goals
        np.subtract.at(costs, rows.column, whole[rows.row] * rows.value.astype(object))
        sides = np.where(whole > 0, rows.low, rows.high).astype(object)
        total = (whole * sides).sum() + (np.minimum(costs, 0) * self._widths).sum()
        return -(-int(total) >> shift) + sum([weight * goal.constant for weight, goal in pairs])

    @lazy
    def _widths(self) -> Array:
        return self._exact.widths.astype(object)


def with_box(problem: MixedProblem, box: Floats) -> MixedProblem:
    """With a row for each finite side."""
    (bounded,) = np.nonzero(box < inf)
    rows, columns = np.nonzero(goals := problem.objectives[bounded])
    ends = len(problem.columns) + np.cumsum(np.bincount(rows, minlength=len(bounded)))
    return replace(
        problem,
        starts=np.append(problem.starts, ends),
        columns=np.append(problem.columns, columns),
        coefficients=np.append(problem.coefficients, goals[rows, columns]),
        row_lows=np.append(problem.row_lows, np.full(len(bounded), -inf)),
        row_highs=np.append(problem.row_highs, (box - problem.constants)[bounded]),
    )


def restricted(problem: MixedProblem, values: Floats, free: Array) -> tuple[MixedProblem, Array]:
    """What is left when all but the `free` columns keep their values, and the columns that it has.

    A row that is left with no room fixes its columns too, which changes `values`.
    """
    places = np.arange(len(values))
    for _ in range(2):
        problem, places = _with_only(problem, values[places], free), places[free]
        least, greatest = _ends(problem)
        count, rows = len(problem.row_lows), problem.rows
        at_least = (np.bincount(rows, least, count) >= problem.row_highs)[rows]
        at_greatest = (np.bincount(rows, greatest, count) <= problem.row_lows)[rows]
        if not (forced := at_least | at_greatest).any():
            return problem, places
        columns, is_low = problem.columns[forced], (at_least == (problem.coefficients > 0))[forced]
        values[places[columns]] = np.where(is_low, problem.lows[columns], problem.highs[columns])
        free = np.ones(len(places), bool)
        free[columns] = False
    return _with_only(problem, values[places], free), places[free]


def _with_only(problem: MixedProblem, values: Floats, free: Array) -> MixedProblem:
    """Rows that cannot bind are left out. One that cannot be met stays, perhaps with no entries."""
    fixed, count = np.where(free, 0, values), len(problem.row_lows)
    used = np.bincount(problem.rows, problem.coefficients * fixed[problem.columns], count)
    (entries,) = np.nonzero(free[problem.columns])
    rows, (least, greatest) = problem.rows[entries], _ends(problem, entries)
    room = _SLACK * (not problem.integer.all())
    lows, highs = problem.row_lows - used, problem.row_highs - used
    binds = (np.bincount(rows, least, count) < lows - room) | (
        np.bincount(rows, greatest, count) > highs + room
    )
    entries = entries[binds[rows]]
    return MixedProblem(
        0,
        problem.lows[free],
        problem.highs[free],
        problem.integer[free],
        np.append(0, np.cumsum(np.bincount(rows, minlength=count)[binds])),
        (np.cumsum(free) - 1)[problem.columns[entries]],
        problem.coefficients[entries],
        lows[binds],
        highs[binds],
        problem.objectives[:, free],
        problem.constants + problem.sums(fixed),
    )


def _ends(problem: MixedProblem, entries: Array | slice = slice(None)) -> tuple[Floats, Floats]:
    """The least and the greatest that each entry can add to its row."""
    columns, coefficients = problem.columns[entries], problem.coefficients[entries]
    first, second = coefficients * problem.lows[columns], coefficients * problem.highs[columns]
    return np.minimum(first, second), np.maximum(first, second)
