"""One call of CP-SAT: its parameters, its interruption, and the reading of its answer."""

import atexit
import ctypes
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ortools.sat.python import cp_model_helper
from ortools.sat.python.cp_model_helper import CpSolverStatus

from paretosat.errors import SolverError

Values = tuple[int, ...]

PARAMETERS = {
    # Exact, repeatable, and no signal handler. A gap is measured in floats, so none is allowed.
    "absolute_gap_limit": 0,
    "catch_sigint_signal": False,
    "num_workers": 1,
    # Presolve can report a wrong optimum with large coefficients (OR-Tools issue 5293).
    "cp_model_presolve": False,
    # This can call a model infeasible, given conditional rows of two terms with numbers near 1e9.
    "auto_detect_greater_than_at_least_one_of": False,
    # Calls are many and small, so set-up does not pay, but the whole linear relaxation does.
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "cut_level": 0,
    "linearization_level": 2,
    "add_lp_constraints_lazily": False,
}

_calls_under_way: set[Any] = set()


@atexit.register
def _survive_a_late_return() -> None:
    """Keep a call that returns during the exit from aborting the process.

    Python before 3.14 ends such a thread by unwinding it, which CP-SAT's bindings answer with
    `std::terminate`. With `pause` as the handler, the thread sleeps until the process is gone.
    """
    if _calls_under_way and sys.platform == "linux":
        with suppress(OSError, AttributeError):
            set_terminate = ctypes.CDLL("libstdc++.so.6")._ZSt13set_terminatePFvvE
            set_terminate(ctypes.CDLL(None).pause)


class Engine:
    def __init__(self, poll: Callable[[], None]) -> None:
        self._poll = poll
        self._solving = tuned_parameters()
        # The disjunctions that exclude points slow the relaxation more than they tighten it.
        self._excluding = tuned_parameters(linearization_level=1)
        self._listing = tuned_parameters(enumerate_all_solutions=True, linearization_level=0)
        self._call: Any = None

    def solve(self, proto: Any, has_exclusions: bool) -> Values | None:
        """A solution, proven best if the model has an objective, or None if there is none."""
        response = self._run(proto, self._excluding if has_exclusions else self._solving)
        return tuple(response.solution) if self._is_feasible(response) else None

    def some_solutions(self, proto: Any, count: int) -> list[Values]:
        """At least `count` solutions of a model with no objective, or all if there are fewer."""
        collector = _Collector(count)
        response = self._run(proto, self._listing, collector)
        if len(collector.found) < count:
            self._is_feasible(response)
        return list(collector.found)

    def stop(self) -> None:
        """Stop the call under way, from any thread."""
        if (call := self._call) is not None:
            call.stop_search()

    def _run(self, proto: Any, parameters: Any, collector: "_Collector | None" = None) -> Any:
        call: Any = cp_model_helper.SolveWrapper()
        self._call = call
        call.set_parameters(parameters)
        if collector is not None:
            call.add_solution_callback(collector)
        self._poll()
        _calls_under_way.add(call)
        try:
            response = call.solve(proto)
        finally:
            _calls_under_way.remove(call)
        self._call = None
        # Whatever a search says after it was told to stop is not taken as proof.
        self._poll()
        return response

    @staticmethod
    def _is_feasible(response: Any) -> bool:
        """Raises unless the search ran to its end."""
        status = response.status
        if status not in (CpSolverStatus.OPTIMAL, CpSolverStatus.INFEASIBLE):
            detail = response.solution_info.partition("\n")[0] or "no reason given"
            raise SolverError(f"CP-SAT ended without a proof ({status.name}: {detail})")
        return bool(status == CpSolverStatus.OPTIMAL)


class _Collector(cp_model_helper.SolutionCallback):
    def __init__(self, count: int) -> None:
        super().__init__()
        self.count = count
        self.found: dict[Values, None] = {}

    def OnSolutionCallback(self) -> None:
        response: Any = self.Response()  # type: ignore[no-untyped-call]
        self.found[tuple(response.solution)] = None
        if len(self.found) >= self.count:
            self.StopSearch()


def tuned_parameters(**changes: int) -> Any:
    parameters = cp_model_helper.SatParameters()
    for name, value in (PARAMETERS | changes).items():
        setattr(parameters, name, value)
    return parameters
