"""Keeps the memory of a long run in check, where the system can say what it uses."""

import gc
import sys
from contextlib import suppress
from mmap import PAGESIZE

from paretosat.workers.solvers import Solvers

# What a run may add to its process. One more solver on top of that still leaves it under 1 GiB.
_MOST_GROWTH = 550 << 20
# If freeing solvers does not bring it below that, it may grow so much before they are freed again.
_LEAST_ROOM = 60 << 20


def release_memory() -> None:
    """Solvers that were used once hold large arrays in cycles, and glibc keeps what is freed."""
    gc.collect()
    if sys.platform == "linux":
        from ctypes import CDLL  # late, as only a long run needs it

        with suppress(OSError, AttributeError):
            CDLL(None).malloc_trim(0)


def resident_bytes() -> int:
    """0 where it is not known."""
    with suppress(OSError), open("/proc/self/statm") as pages:
        return int(pages.read().split()[1]) * PAGESIZE
    return 0


class MemoryGuard:
    """Every back end that had a trial keeps a solver, though most will never finish a call."""

    def __init__(self, solvers: Solvers) -> None:
        self._solvers = solvers
        self._most = self._usual = resident_bytes() + _MOST_GROWTH

    def check(self) -> None:
        if resident_bytes() > self._most:
            self._solvers.close_trailing()
            release_memory()
            self._most = max(self._usual, resident_bytes() + _LEAST_ROOM)
