"""HiGHS as a finder: short calls, on a matrix that changes from call to call."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from math import inf
from time import perf_counter
from typing import Any

import highspy
import numpy as np

from paretosat.backends.finding import FEW_WIDE, Effort, Finding, Relaxed
from paretosat.backends.highs.running import MANY_ENTRIES, SearchWork, is_stopped, run_watched
from paretosat.backends.meter import Meter, OutOfWork
from paretosat.lowering.mixed.problem import Floats, MixedProblem

_LIBRARY: Any = highspy
_STATUS = _LIBRARY.HighsModelStatus
_TOLERANCE = 1e-8
_ALWAYS = {
    "output_flag": False,
    "threads": 1,
    "primal_feasibility_tolerance": _TOLERANCE,
    "dual_feasibility_tolerance": _TOLERANCE,
    "small_matrix_value": 1e-12,
}
# Presolve would lose the basis of a call that is cut short.
_LINEAR = {"presolve": "off"}
# The calls are short, so what only a long search repays is left out.
_INTEGRAL = {
    "mip_rel_gap": 0.0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_pscost_minreliable": 1,
    "mip_feasibility_tolerance": 1e-7,
}
# On a neighbourhood, these would only do again what the call itself does.
_HEURISTICS = ("rins", "rens", "root_reduced_cost")
# HiGHS's tolerances are absolute, so rows and costs are scaled to between 1 and this. A penalty
# may pass it, so that the usual cost is still seen.
_LARGEST, _LARGEST_PENALTY = 1024.0, 1e9
# Where costs lie farther apart than this, the bound of a search is not to be trusted.
_WIDEST_COSTS = 1e6
_WHOLE = 1e-6
# A dive rounds this share of the fractions at once, and half as many after a failure.
_SHARE_ROUNDED = 0.25
# In the meter's units. A stop can wait for a linear program that takes no more than this.
_LONG_CALL = 0.25
_WORK_OF_A_CALL, _WORK_BY_ENTRY, _WORK_OF_A_PIVOT, _WORK_BY_PIVOT_AND_ENTRY = (
    3e-4,
    1e-7,
    2e-5,
    6e-10,
)


class HighsFinder:
    def __init__(self, meter: Meter) -> None:
        self._meter = meter
        self._relaxation: tuple[MixedProblem, _Loaded] | None = None

    def relaxed(self, problem: MixedProblem, costs: Floats, effort: Effort) -> Relaxed | None:
        if self._relaxation is None or self._relaxation[0] is not problem:
            self._relaxation = problem, _Loaded(problem, self._meter, integral=False)
        linear = self._relaxation[1]
        scale = linear.set_costs(costs)
        if not linear.solve(effort.work, is_timed=effort.is_timed):
            return None
        solution = linear.highs.getSolution()
        multipliers = np.array(solution.row_dual) * linear.row_scales
        return Relaxed(linear.values(), np.array(solution.col_dual) / scale, multipliers / scale)

    def dive(self, problem: MixedProblem, costs: Iterable[Floats], effort: Effort) -> Finding:
        linear, meter = _Loaded(problem, self._meter, integral=False), self._meter
        deadline, random = meter.spent + effort.work, np.random.default_rng(effort.seed)
        found, count = list[Floats](), 0
        with suppress(OutOfWork):
            for each in costs:
                linear.set_costs(each)
                values = _rounded(problem, linear, lambda: deadline - meter.spent, random)
                found, count = found + [values] * (values is not None), count + 1
                # Other costs would not help where there is no solution, nor where there is one.
                is_repeated = count > 2 and len({at.tobytes() for at in found[-3:]}) < 2
                if is_repeated or meter.spent > deadline - effort.work / 2:
                    break
        return Finding(found, count > 0)

    def search(
        self,
        problem: MixedProblem,
        costs: Floats,
        start: Floats | None,
        effort: Effort,
        *,
        is_whole: bool,
    ) -> Finding:
        integral, meter = _Loaded(problem, self._meter, integral=True), self._meter
        highs, scale, work = integral.highs, integral.set_costs(costs), SearchWork(problem)
        found: list[Floats] = []
        deadline = perf_counter() + effort.work

        def check(event: Any) -> None:
            work.count(event)
            is_over = perf_counter() > deadline if effort.is_timed else work.total > effort.work
            event.interrupt(is_over or is_stopped(meter))

        highs.cbMipInterrupt.subscribe(check)
        highs.cbMipImprovingSolution.subscribe(
            lambda event: found.append(np.array(event.data_out.mip_solution))
        )
        highs.setOptionValue("random_seed", effort.seed % 2**31)
        highs.setOptionValue("mip_heuristic_run_feasibility_jump", start is None)
        for name in _HEURISTICS:
            highs.setOptionValue(f"mip_heuristic_run_{name}", is_whole)
        highs.setOptionValue("time_limit", 2 * effort.work if effort.is_timed else inf)
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        status = integral.run(is_long=True)
        meter.spent += work.total
        if status == _STATUS.kOptimal:
            found.append(integral.values())
        bound = -inf
        if status in (_STATUS.kOptimal, _STATUS.kInterrupt, _STATUS.kTimeLimit):
            bound = (
                _trusted(highs.getInfoValue("mip_dual_bound")[1], problem, costs * scale) / scale
            )
        return Finding(found, status in (_STATUS.kOptimal, _STATUS.kInfeasible), bound)


class _Loaded:
    def __init__(self, problem: MixedProblem, meter: Meter, *, integral: bool) -> None:
        self._meter, self._entries = meter, len(problem.columns) + len(problem.lows)
        self.highs = highs = _LIBRARY.Highs()
        for name, value in (_ALWAYS | (_INTEGRAL if integral else _LINEAR)).items():
            highs.setOptionValue(name, value)
        largest = np.zeros(len(problem.row_lows))
        np.maximum.at(largest, problem.rows, np.abs(problem.coefficients))
        largest[largest == 0] = 1
        self.row_scales = scales = np.exp2(np.round(np.log2(largest.clip(1, _LARGEST) / largest)))
        self._is_accepted = _LIBRARY.HighsStatus.kError != highs.passModel(
            *(len(problem.lows), len(scales), len(problem.columns)),
            *(int(_LIBRARY.MatrixFormat.kRowwise), int(_LIBRARY.ObjSense.kMinimize), 0.0),
            *(np.zeros(len(problem.lows)), problem.lows, problem.highs),
            *(problem.row_lows * scales, problem.row_highs * scales),
            *(problem.starts[:-1], problem.columns, problem.coefficients * scales[problem.rows]),
            problem.integer & integral,
        )
        meter.spent += _WORK_OF_A_CALL + _WORK_BY_ENTRY * self._entries

    def set_costs(self, costs: Floats) -> float:
        """Gives what they were multiplied by."""
        sizes = np.abs(costs[costs != 0]) if costs.any() else np.ones(1)
        usual = np.sort(sizes)[(len(sizes) - 1) // 2]
        scale = float(np.clip(1 / usual, _LARGEST / sizes.max(), _LARGEST_PENALTY / sizes.max()))
        self.highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs * scale)
        return scale

    def limit(self, columns: Any, lows: Floats, highs: Floats) -> None:
        self.highs.changeColsBounds(len(columns), columns.astype(np.int32), lows, highs)

    def solve(self, work: float, *, is_timed: bool = False) -> bool:
        """Whether the linear program has an optimum."""
        pivot = _WORK_OF_A_PIVOT + _WORK_BY_PIVOT_AND_ENTRY * self._entries
        if work <= 0:
            raise OutOfWork
        self.highs.setOptionValue("simplex_iteration_limit", int(min(work / pivot + 1, 2**30)))
        # Where the factors fill in, a pivot takes many times its count. HiGHS's clock never resets.
        began = self.highs.getRunTime()
        self.highs.setOptionValue("time_limit", began + work if is_timed else inf)
        status = self.run(is_long=work > _LONG_CALL)
        pivots = max(0, self.highs.getInfoValue("simplex_iteration_count")[1])
        counted = _WORK_OF_A_CALL + _WORK_BY_ENTRY * self._entries + pivot * pivots
        self._meter.spent += max(counted, (self.highs.getRunTime() - began) * is_timed)
        if status in (_STATUS.kIterationLimit, _STATUS.kTimeLimit):
            raise OutOfWork
        return bool(status == _STATUS.kOptimal)

    def run(self, *, is_long: bool) -> Any:
        self._meter.poll()
        if self._is_accepted:
            run_watched(
                self.highs, self._meter.poll, is_long=is_long and self._entries > MANY_ENTRIES
            )
        self._meter.poll()
        return self.highs.getModelStatus() if self._is_accepted else _STATUS.kModelError

    def values(self) -> Floats:
        return np.array(self.highs.getSolution().col_value)


def _trusted(bound: float, problem: MixedProblem, costs: Floats) -> float:
    """A search's bound, less what the tolerance on each column's cost may hide."""
    sizes = np.abs(costs[costs != 0])
    if not problem.integer.any() or sizes.max(initial=0) > _WIDEST_COSTS * sizes.min(initial=inf):
        return -inf
    # Conditioning gives a real with no bound a unit in which it is seldom larger than this.
    widths = np.nan_to_num(problem.highs - problem.lows, posinf=_LARGEST)
    return bound - _TOLERANCE * (float(widths.sum()) + abs(bound))


def _rounded(
    problem: MixedProblem,
    linear: _Loaded,
    work: Callable[[], float],
    random: np.random.Generator,
) -> Any:
    """A solution near the relaxation's optimum, or None."""
    lows, highs = problem.lows.copy(), problem.highs.copy()
    is_wide = problem.integer & (highs - lows > 1)
    wide_first = is_wide.sum() <= FEW_WIDE * problem.integer.sum()

    def holds(columns: Any, low: Floats, high: Floats) -> bool:
        linear.limit(columns, low, high)
        if is_feasible := linear.solve(work()):
            lows[columns], highs[columns] = low, high
        else:
            linear.limit(columns, lows[columns], highs[columns])
        return is_feasible

    is_feasible, count = holds(np.arange(len(lows)), lows, highs), len(lows)
    while is_feasible:
        values = linear.values()
        above = np.ceil(values - _WHOLE)
        (split,) = np.nonzero(problem.integer & (above - values > _WHOLE))
        if not len(split):
            return values
        if wide_first and len(part := split[is_wide[split]][:1]):
            near = np.round(values[part] + random.uniform(-0.2, 0.2))
            far = 2 * above[part] - 1 - near
            is_feasible = holds(part, near, near) or holds(part, far, far)
            continue
        # Rounding up settles most, as in "one of these" or "only if that is open". Where wide
        # integers are many they are amounts, which follow the others.
        order = (above - values + is_wide)[split] + random.random(len(split)) / 20
        split = split[order.argsort()]
        count = max(1, min(2 * count, int(_SHARE_ROUNDED * len(split))))
        while count and not holds(part := split[:count], above[part], highs[part]):
            count //= 2
        is_feasible = bool(count) or holds(part, lows[part], above[part] - 1)
    return None
