"""Pausing Python's garbage collector while millions of objects are made."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_MANY = 100_000  # Fewer new objects than this cost the collector little.


@contextmanager
def collector_paused() -> Iterator[None]:
    """Rows and points make no cycles, and searching through them again and again is slow."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if gc.get_count()[0] > _MANY and not gc.get_freeze_count():
                # This makes them all old at once. Each younger generation would search them.
                gc.freeze()
                gc.unfreeze()
            gc.enable()


def release_memory() -> None:
    """Solvers that were used once hold large arrays in cycles, and glibc keeps what is freed."""
    gc.collect()
    if sys.platform == "linux":
        from ctypes import CDLL  # late, as only a long run needs it

        with suppress(OSError, AttributeError):
            CDLL(None).malloc_trim(0)
