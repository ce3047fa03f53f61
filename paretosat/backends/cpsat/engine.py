"""One call of CP-SAT: its limit, its interruption, and the reading of its answer."""

import atexit
import ctypes
import sys
from collections.abc import Callable
from contextlib import suppress
from math import inf
from typing import Any, NamedTuple

from ortools.sat.python import cp_model_helper
from ortools.sat.python.cp_model_helper import CpSolverStatus

from paretosat.backends.cpsat.limits import LIMIT
from paretosat.backends.cpsat.settings import LISTING, Settings, parameters
from paretosat.errors import SolverError

Values = tuple[int, ...]

# A call that ends this near its limit may have met the limit in one of its phases.
_NEAR_THE_LIMIT = 0.99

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


class Outcome(NamedTuple):
    values: Values | None
    """The best solution that the call found."""
    proven: bool
    """Whether there is no better one, or none at all."""
    response: Any

    @property
    def least(self) -> int | None:
        """Of a call that was cut short: no solution's goal is lower."""
        if self.response.status not in (CpSolverStatus.FEASIBLE, CpSolverStatus.UNKNOWN):
            return None
        least: int = self.response.inner_objective_lower_bound
        # A call that ends before its search leaves 0 here, which means nothing.
        return least if (least or self.values) and abs(least) <= LIMIT else None


class CpSatEngine:
    def __init__(self, poll: Callable[[], None]) -> None:
        self._poll = poll
        self._call: Any = None
        self._stopped = False

    def solve(self, proto: Any, settings: Settings, time_limit: float = inf) -> Outcome:
        """A call that is stopped, or reaches its limit of deterministic time, proves nothing."""
        message = parameters(settings)
        message.max_deterministic_time = time_limit
        response = self._run(proto, message)
        status = response.status
        cut_short = (
            self._stopped
            or response.deterministic_time >= _NEAR_THE_LIMIT * time_limit
            or (time_limit < inf and status in (CpSolverStatus.UNKNOWN, CpSolverStatus.FEASIBLE))
        )
        if not cut_short:
            _require_proof(response)
        solved = status in (CpSolverStatus.OPTIMAL, CpSolverStatus.FEASIBLE)
        return Outcome(tuple(response.solution) if solved else None, not cut_short, response)

    def some_solutions(self, proto: Any, count: int) -> list[Values]:
        """At least `count` solutions of a model with no objective, or all if there are fewer."""
        collector = _Collector(count)
        response = self._run(proto, parameters(LISTING), collector)
        self._poll()
        if len(collector.found) < count:
            _require_proof(response)
        return list(collector.found)

    def improving_solutions(self, proto: Any, settings: Settings) -> tuple[list[Values], bool, Any]:
        """The last few, whether the search ended by itself, and the response. It proves nothing."""
        message = parameters(settings)
        message.fill_additional_solutions_in_response = True
        response = self._run(proto, message)
        found = [tuple(each.values) for each in response.additional_solutions]
        has_ended = response.status in (CpSolverStatus.OPTIMAL, CpSolverStatus.INFEASIBLE)
        return found, has_ended, response

    def stop(self) -> None:
        """Stop the call under way, from any thread."""
        self._stopped = True
        if (call := self._call) is not None:
            call.stop_search()

    def _run(self, proto: Any, message: Any, collector: "_Collector | None" = None) -> Any:
        call: Any = cp_model_helper.SolveWrapper()
        self._call = call
        call.set_parameters(message)
        if collector is not None:
            call.add_solution_callback(collector)
        self._poll()
        _calls_under_way.add(call)
        try:
            response = call.solve(proto)
        finally:
            _calls_under_way.remove(call)
        self._call = None
        return response


def _require_proof(response: Any) -> None:
    if (status := response.status) not in (CpSolverStatus.OPTIMAL, CpSolverStatus.INFEASIBLE):
        detail = response.solution_info.partition("\n")[0] or "no reason given"
        raise SolverError(f"CP-SAT ended without a proof ({status.name}: {detail})")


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
