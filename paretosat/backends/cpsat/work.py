"""The work of a call of CP-SAT, from the counts that it reports.

Its deterministic time leaves out loading the model and most propagators of scheduling, so it may
run many times slower than the clock. The other counts make up for that.
"""

from typing import Any

_OF_A_CALL = 0.0005
_OF_AN_ENTRY = 3e-6
_OF_DETERMINISTIC_TIME = 1.5
_OF_A_CONFLICT = 5e-5
_OF_A_PROPAGATION = 2e-7
_PRESOLVING = 4
_FIRST_RATE = 4.0
_LEAST_SHARE_OF_SEARCH = 0.5


class WorkRate:
    """Only deterministic time can limit a call, so this learns how much work a unit of it is."""

    def __init__(self) -> None:
        self._time = 0.001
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
        )
        self._time += response.deterministic_time
        self._work += work
        return work


def loading_work(entries: int, presolves: bool) -> float:
    """Before the search, for a model of this size."""
    return (_OF_A_CALL + _OF_AN_ENTRY * entries) * (_PRESOLVING if presolves else 1)
