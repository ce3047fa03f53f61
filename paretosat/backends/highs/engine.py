"""One instance of HiGHS, with a box on the objectives. It counts work, and can be stopped."""

from math import inf
from typing import Any, NamedTuple

import highspy
import numpy as np

from paretosat.backends.highs.bases import Bases
from paretosat.backends.highs.running import MANY_ENTRIES, SearchWork, is_stopped, run_watched
from paretosat.backends.meter import Meter, OutOfWork
from paretosat.backends.mixed import Unbounded, Unsettled
from paretosat.lowering.mixed.problem import Floats, MixedProblem
from paretosat.lowering.mixed.units import typical_costs

_LIBRARY: Any = highspy
_STATUS = _LIBRARY.HighsModelStatus
# HiGHS works to the first. A heavy weight magnifies a breach, so one past the second is mended
# by pivots at the third.
_TOLERANCE, _SHARP, _FINEST_TOLERANCE = 1e-8, 2e-10, 1e-10
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": _TOLERANCE,
    "primal_feasibility_tolerance": _TOLERANCE,
    "dual_feasibility_tolerance": _TOLERANCE,
    "small_matrix_value": 1e-12,
    # These heuristics cost more than they save over many related searches.
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
# HiGHS's own numbers for these strategies.
_DUAL, _PRIMAL, _DEVEX = 1, 4, 1
_SETTLED = (
    _STATUS.kOptimal,
    _STATUS.kInfeasible,
    _STATUS.kObjectiveBound,
    _STATUS.kUnbounded,
    _STATUS.kUnboundedOrInfeasible,
)
# Each is tried from nothing, until one settles the question. The last has HiGHS's own tolerances.
_OTHER_WAYS: list[dict[str, object]] = [
    {"simplex_strategy": _DUAL, "presolve": "choose"},
    {"simplex_strategy": _DUAL, "presolve": "off"},
    {"simplex_strategy": _PRIMAL, "presolve": "off"},
    {"simplex_strategy": _DUAL, "simplex_scale_strategy": 0, "presolve": "off"},
    {"primal_feasibility_tolerance": 1e-7, "dual_feasibility_tolerance": 1e-7},
]
# The tolerance on reduced costs is absolute, so costs are scaled up to about this. A penalty
# may pass it, so that the usual cost is at least 1.
_LARGEST_COST = 1024.0
# A big-M turns even this much of an integer outside its limits into a real error.
_LEAK = 1e-15
# As shares: the rounding allowed on a box, and on a cut-off, which only saves work.
_ROOM, _ROOM_OF_A_CUTOFF = 1e-12, 1e-7
# In the meter's units.
_WORK_OF_SET_UP_BY_ENTRY = 1e-6
_WORK_OF_A_CALL, _WORK_OF_A_SEARCH, _WORK_BY_ENTRY = 1.5e-4, 4e-3, 1e-7
_WORK_OF_A_NODE, _WORK_OF_A_PIVOT, _WORK_BY_PIVOT_AND_ENTRY = 3e-4, 3e-5, 1e-10


class Optimum(NamedTuple):
    values: Floats
    bound: float
    """No solution has a lower weighted sum."""


def _require_accepted(outcome: Any) -> None:
    if outcome == _LIBRARY.HighsStatus.kError:
        raise Unsettled("HiGHS does not accept the model's numbers")


def sides_of(values: Floats, lows: Floats, highs: Floats) -> list[tuple[Floats, Floats]]:
    """The bounds of both branches on the least whole value, the nearer last. Empty if all are."""
    errors = values - np.round(values)
    if not errors.any():
        return []
    column, below, above = np.abs(errors).argmax(), highs.copy(), lows.copy()
    below[column], above[column] = np.floor(values[column]), np.ceil(values[column])
    return [(lows, below), (above, highs)][:: -1 if errors[column] > 0 else 1]


class HighsEngine:
    """Unless it is `integral` it solves linear programs, each from the basis of the last."""

    def __init__(self, problem: MixedProblem, meter: Meter, *, integral: bool) -> None:
        self._problem, self._meter, self.integral = problem, meter, integral
        self._typical = typical_costs(problem.objectives)
        # A box must hold to a millionth of a range, which may be small beside one term. So a short
        # objective is scaled up, to sums that a long one has anyway.
        counts = np.count_nonzero(problem.objectives, axis=1).clip(1, _LARGEST_COST)
        self._units = self._typical * np.exp2(np.ceil(np.log2(counts))) / _LARGEST_COST
        self._goals = problem.objectives / self._units[:, None]
        self._all = np.arange(len(problem.lows), dtype=np.int32)
        self._whole = self._all[problem.integer]
        self._box, self._costs = [inf] * len(self._units), np.zeros(len(self._all))
        self._entries = len(problem.columns) + len(self._all)
        self._bases: Bases | None = None
        self._last: Floats | None = None
        self._limits: tuple[Floats, Floats] | None = None
        self._highs = highs = _LIBRARY.Highs()
        self._set(**_OPTIONS)
        self._pass_model()
        meter.spent += _WORK_OF_SET_UP_BY_ENTRY * self._entries
        if integral:
            highs.cbMipInterrupt.subscribe(self._check_search)
        elif self._entries > MANY_ENTRIES:
            self._bases = Bases(highs, problem.objectives)
            # Steepest edges would have to be measured anew for each basis that is restored.
            self._set(simplex_dual_edge_weight_strategy=_DEVEX)
            highs.cbSimplexInterrupt.subscribe(self._check_stop)
        self._set_box(self._box)

    def limit_integers(self, lows: Floats, highs: Floats) -> None:
        self._highs.changeColsBounds(len(self._whole), self._whole, lows, highs)
        self._last, self._limits = None, (lows, highs) if len(self._whole) else None
        if self._bases:
            self._bases.forget()

    def least(
        self, box: Floats, weights: Floats, slack: float = 0.0, cutoff: float = inf
    ) -> Optimum | None:
        """As `MixedSolver.least`, but the solution may pass the cutoff, and is not rounded."""
        problem, highs = self._problem, self._highs
        limits = ((box - problem.constants) / self._units).tolist()
        on_a_face = bool(self._bases) and self._keeps_to_a_face(limits)
        self._set_box(limits)
        if self._bases:
            self._set(simplex_strategy=_PRIMAL if on_a_face else _DUAL)
            if not on_a_face:
                self._bases.restore_nearest(limits, weights)
        costs = problem.costs(weights)
        largest = min(np.abs(costs).max(initial=0), _LARGEST_COST * weights @ self._typical)
        scale = _LARGEST_COST / float(largest or 1)
        self._set_costs(costs * scale)
        constant = float(weights @ problem.constants)
        if self.integral:
            self._set(mip_abs_gap=slack * scale, objective_bound=(cutoff - constant) * scale)
        else:
            # HiGHS is slow to prove that a box is empty, and often fails to, where it would soon
            # pass the most that the box allows. That only saves work, so it has some room.
            most = (min(cutoff, float(weights @ np.where(weights, box, 0))) - constant) * scale
            self._set(objective_bound=most + _ROOM_OF_A_CUTOFF * (_LARGEST_COST + abs(most)))
        status = self._run()
        if status == _STATUS.kOptimal and not self.integral and self._leaks():
            highs.clearSolver()
            self._set(presolve="on")
            status = self._run()
        if status == _STATUS.kUnboundedOrInfeasible or status == _STATUS.kUnbounded:
            if self.least(box, 0 * weights) is None:
                return None
            raise Unbounded
        if status == _STATUS.kInfeasible or status == _STATUS.kObjectiveBound:
            return None
        if (values := self._values() if self.integral else self._sharpened_values()) is None:
            return None
        self._last = values
        if self._bases:
            self._bases.keep(limits, weights)
        if not self.integral:
            return Optimum(values, float(weights @ problem.sums(values)) + constant)
        return Optimum(values, highs.getInfoValue("mip_dual_bound")[1] / scale + constant)

    def _values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    def _sharpened_values(self) -> Floats | None:
        """A heavy weight turns a small breach into a real error, so a few more pivots mend it.

        Pivots on a big-M leave errors that HiGHS does not see until it factors the basis anew.
        None if the values lie just outside the box, and nothing lies in it.
        """
        if (breach := self._breach(values := self._values())) <= _SHARP:
            return values
        self._highs.setBasis(self._highs.getBasis())
        self._set(primal_feasibility_tolerance=_FINEST_TOLERANCE)
        try:
            status = self._attempt()
        finally:
            self._set(primal_feasibility_tolerance=_TOLERANCE)
        if status == _STATUS.kOptimal and self._breach(again := self._values()) < breach:
            return again
        return None if status == _STATUS.kInfeasible and self._excess(values) > _SHARP else values

    def _breach(self, values: Floats) -> float:
        values = np.clip(values, self._problem.lows, self._problem.highs)
        return max(self._problem.breach(values), self._excess(values))

    def _excess(self, values: Floats) -> float:
        """How far outside the box they lie, beyond rounding."""
        sums = self._problem.sums(values) / self._units
        return float((sums - _ROOM * np.abs(sums) - self._box).max())

    def _leaks(self) -> bool:
        """Whether an integer is just outside its limits, which a big-M turns into a real error.

        A basic column may be, within the tolerance. Presolve takes fixed columns out instead.
        """
        if self._limits is None:
            return False
        values = self._values()[self._whole]
        return bool((np.abs(np.clip(values, *self._limits) - values) > _LEAK).any())

    def _keeps_to_a_face(self, limits: list[float]) -> bool:
        """Whether the last optimum lies on a new edge of the box, as when its ties are broken.

        The primal method then needs a few pivots. It is far slower than the dual one otherwise.
        """
        if self._last is None or limits == self._box:
            return False
        point = self._goals @ self._last
        return bool(abs(((point - limits) / (1 + np.abs(point))).max()) < 1e-9)

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _set_costs(self, costs: Floats) -> None:
        if not np.array_equal(costs, self._costs):
            self._highs.changeColsCost(len(costs), self._all, costs)
            self._costs = costs

    def _set_box(self, limits: list[float]) -> None:
        """The last rows, one for each objective, hold the box.

        They are dense and slow every pivot, so a large linear program has them only for a bound.
        """
        highs, first, size = self._highs, len(self._problem.row_lows), len(limits)
        has_rows = highs.getNumRow() > first
        if self._bases and min(limits) == inf:
            if has_rows:
                highs.deleteRows(size, np.arange(first, first + size, dtype=np.int32))
        elif not has_rows:
            for goal, limit in zip(self._goals, limits, strict=True):
                used = self._all[goal != 0]
                _require_accepted(highs.addRow(-inf, limit, len(used), used, goal[used]))
        else:
            for row, (limit, old) in enumerate(zip(limits, self._box, strict=True), first):
                if limit != old:
                    highs.changeRowBounds(row, -inf, limit)
        self._box = limits

    def _pass_model(self) -> None:
        problem, highs = self._problem, self._highs
        coefficients = np.concatenate([self._goals.ravel(), problem.coefficients])
        sizes = np.abs(coefficients[coefficients != 0])
        if sizes.min(initial=1) <= 1e-12 or sizes.max(initial=1) >= 1e15:
            raise Unsettled("HiGHS does not take coefficients that lie so far apart")
        ends = np.abs(np.r_[problem.lows, problem.highs, problem.row_lows, problem.row_highs])
        if ((ends >= 1e20) & (ends < inf)).any():
            self._set(infinite_bound=inf)
        _require_accepted(highs.addVars(len(self._all), problem.lows, problem.highs))
        _require_accepted(
            highs.addRows(
                len(problem.row_lows),
                problem.row_lows,
                problem.row_highs,
                len(problem.columns),
                problem.starts[:-1].astype(np.int32),
                problem.columns.astype(np.int32),
                problem.coefficients,
            )
        )
        if self.integral:
            count = len(self._whole)
            highs.changeColsIntegrality(count, self._whole, np.ones(count, np.uint8))

    def _run(self) -> Any:
        """Optimal, infeasible, past the cutoff or unbounded. Anything else raises."""
        if (status := self._attempt()) == _STATUS.kNotset:
            # The user's own HiGHS may have fixed the number of threads for this thread.
            self._set(threads=0)
            status = self._attempt()
        if status == _STATUS.kUnknown and not self.integral and min(self._box) < inf:
            status = self._attempt_in_wider_box()
        for way in _OTHER_WAYS:
            if status in _SETTLED:
                break
            usual = {name: self._highs.getOptionValue(name)[1] for name in way}
            self._highs.clearSolver()
            self._last = None
            self._set(**way)
            try:
                status = self._attempt()
            finally:
                self._set(**usual)
        if status not in _SETTLED:
            raise Unsettled(f"HiGHS ended with '{self._highs.modelStatusToString(status)}'")
        is_infeasible = status == _STATUS.kUnboundedOrInfeasible and not self._costs.any()
        return _STATUS.kInfeasible if is_infeasible else status

    def _attempt(self) -> Any:
        self._meter.spend(0)
        self._search_work = SearchWork(self._problem)
        is_long = self.integral and self._entries > MANY_ENTRIES
        run_watched(self._highs, self._meter.poll, is_long=is_long)
        self._meter.spent += self._work()
        if (status := self._highs.getModelStatus()) == _STATUS.kInterrupt:
            self._meter.poll()
            self._meter.spent = max(self._meter.spent, self._meter.limit)
            raise OutOfWork
        return status

    def _attempt_in_wider_box(self) -> Any:
        """Ask how far the box must give way, which is easier than whether it holds a solution.

        A box that only touches the solutions can miss them by rounding.
        """
        highs, count, costs = self._highs, len(self._all), self._costs
        rows = len(self._problem.row_lows) + np.arange(len(self._box), dtype=np.int32)
        cutoff = highs.getOptionValue("objective_bound")[1]
        self._set_costs(0 * costs)
        self._set(objective_bound=inf)
        highs.clearSolver()
        highs.addCol(1, 0, inf, len(rows), rows, -np.ones(len(rows)))
        try:
            status = self._attempt()
            excess = highs.getInfoValue("objective_function_value")[1]
        finally:
            highs.deleteCols(1, np.array([count], np.int32))
            self._set_costs(costs)
            self._set(objective_bound=cutoff)
        if status != _STATUS.kOptimal:
            return status if status == _STATUS.kInfeasible else _STATUS.kUnknown
        room = [_ROOM * (1 + abs(limit)) for limit in self._box]
        if excess > _TOLERANCE + max(each for each in room if each < inf):
            return _STATUS.kInfeasible
        self._set_box([limit + excess + each for limit, each in zip(self._box, room, strict=True)])
        return self._attempt()

    def _work(self) -> float:
        info = self._highs.getInfoValue
        work = _WORK_OF_A_CALL + _WORK_BY_ENTRY * self._entries
        if self.integral:
            work = _WORK_OF_A_SEARCH + 20 * work + _WORK_OF_A_NODE * info("mip_node_count")[1]
        return work + self._work_of_pivots(info("simplex_iteration_count")[1])

    def _work_of_pivots(self, count: int) -> float:
        return max(0, count) * (_WORK_OF_A_PIVOT + _WORK_BY_PIVOT_AND_ENTRY * self._entries)

    def _check_stop(self, event: Any) -> None:
        if is_stopped(self._meter):
            event.interrupt()

    def _check_search(self, event: Any) -> None:
        self._search_work.count(event)
        event.interrupt(self._search_work.total > self._meter.left)
        self._check_stop(event)
