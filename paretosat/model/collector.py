"""Pausing Python's garbage collector while millions of objects are made."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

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
