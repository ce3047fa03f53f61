"""Stopping while the instance is still being read, before a run exists."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

# A small file is read even with no time at all, so that its result has a `start` record.
_GRACE = 0.4
_LONGEST_ALARM = 10**8


class OutOfTime(KeyboardInterrupt):
    """Not an `Exception`, which a reader might take for a fault of the file."""


@contextmanager
def cut_short_after(seconds: float | None) -> Iterator[None]:
    if seconds is None or not 0 <= seconds < _LONGEST_ALARM or not hasattr(signal, "setitimer"):
        yield
        return

    def ring(number: int, frame: object) -> None:
        raise OutOfTime

    signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, max(seconds, _GRACE))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
