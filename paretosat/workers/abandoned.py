"""Threads that a run stopped waiting for, since their work could not be cut short."""

import atexit
from threading import Thread
from time import monotonic

_SECONDS_AT_EXIT = 1.0
_threads: list[Thread] = []


def abandon(thread: Thread) -> None:
    """The thread must be a daemon, or the interpreter would wait for it."""
    _threads.append(thread)


def any_running() -> bool:
    return any(thread.is_alive() for thread in _threads)


@atexit.register
def _wait_briefly() -> None:
    # Native code can crash if it runs on during the exit. A back end has a second to obey an
    # interrupt, and all threads share that second, so one that never ends cannot hold the exit up.
    deadline = monotonic() + _SECONDS_AT_EXIT
    for thread in _threads:
        thread.join(max(0.0, deadline - monotonic()))
