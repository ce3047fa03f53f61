"""The work of a call of CP-SAT, from the counts that it reports.

Its deterministic time leaves out loading the model and most propagators of scheduling, so it may
run many times slower than the clock. The other counts make up for that.
"""

from typing import Any

# The work of each thing that is counted: a least-squares fit to processor time over 19 models.
_OF_A_CALL = 0.0004
_OF_A_PRESOLVE = 0.005
_OF_AN_ENTRY = 2.5e-6
_OF_DETERMINISTIC_TIME = 1.1
_OF_A_CONFLICT = 1e-5
_OF_A_PROPAGATION = 4e-7
_OF_A_PIVOT = 1e-5
# What is assumed before the first call, and the time for which that assumption counts.
_FIRST_RATE, _FIRST_TIME = 3.0, 0.02
# However long a model takes to load, a call must get some way with its search.
_LEAST_SHARE_OF_SEARCH = 0.5


class WorkRate:
    """Only deterministic time can limit a call, so this learns how much work a unit of it is."""

    def __init__(self) -> None:
        self._time = _FIRST_TIME
        self._work = _FIRST_RATE * self._time

    def time_for(self, work: float, loading: float) -> float:
        """The deterministic time in which a call does about this much work."""
        return max(work - loading, _LEAST_SHARE_OF_SEARCH * work) * self._time / self._work

    def record(self, response: Any) -> float:
        """The work of the search that gave this response."""
        work: float = (
            _OF_DETERMINISTIC_TIME * response.deterministic_time
            + _OF_A_CONFLICT * response.num_conflicts
            + _OF_A_PROPAGATION * response.num_integer_propagations
            + _OF_A_PIVOT * response.num_lp_iterations
        )
        self._time += response.deterministic_time
        self._work += work
        return work


def loading_work(entries: int, presolves: bool) -> float:
    """Before the search, for a model of this size."""
    return (_OF_A_PRESOLVE if presolves else _OF_A_CALL) + _OF_AN_ENTRY * entries
