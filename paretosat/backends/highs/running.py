"""One run of HiGHS: how it is watched for a stop, and the work of a search as it goes."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from paretosat.backends.meter import Meter
from paretosat.errors import Interrupted
from paretosat.lowering.mixed.problem import MixedProblem

MANY_ENTRIES = 20_000
"""A smaller linear program is solved in a moment, and a callback at each pivot would slow it."""
# HiGHS runs on another thread, while this one watches for a stop.
_SECONDS_BETWEEN_POLLS = 0.05
# In the meter's units, each for a small matrix and then by entry.
_WORK_OF_SET_UP, _WORK_OF_A_ROUND, _WORK_OF_A_NODE = (5e-3, 8e-6), (4e-3, 1e-6), (4e-4, 1e-7)


def run_watched(highs: Any, poll: Callable[[], object], *, is_long: bool) -> None:
    """A large search can go long without a callback, so it has a thread that can be left."""
    if not is_long:
        highs.run()
        if highs.getOptionValue("threads")[1]:
            # A run fixes the number of threads for the user's later runs on this thread.
            highs.resetGlobalScheduler(False)
        return
    pool = ThreadPoolExecutor(1)
    call = pool.submit(highs.run)
    pool.shutdown(wait=False)
    while not wait([call], _SECONDS_BETWEEN_POLLS).done:
        poll()
    call.result()


def is_stopped(meter: Meter) -> bool:
    """For a callback, which must tell HiGHS and not raise."""
    try:
        meter.poll()
    except Interrupted:
        return True
    return False


class SearchWork:
    """HiGHS tells a callback only of nodes. At the root it calls once for each round of cuts."""

    def __init__(self, problem: MixedProblem) -> None:
        entries = len(problem.columns) + len(problem.lows)
        self._at_root, self._round, self._node = (
            fixed + by_entry * entries
            for fixed, by_entry in (_WORK_OF_SET_UP, _WORK_OF_A_ROUND, _WORK_OF_A_NODE)
        )
        self.total = self._at_root

    def count(self, event: Any) -> None:
        if not (nodes := event.data_out.mip_node_count):
            self._at_root += self._round
        self.total = self._at_root + self._node * nodes
