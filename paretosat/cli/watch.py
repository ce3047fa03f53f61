"""What goes on beside a run: signals, notices, the live line, and a reader that leaves."""

import logging
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

from paretosat.cli import exits
from paretosat.cli.live import LiveLine, Notices
from paretosat.cli.output import Output
from paretosat.run.life_cycle import Run

_TICK_SECONDS = 0.1
# A second signal this soon is a duplicate: `timeout` signals both a process and its group.
_INSIST_SECONDS = 1.0


@contextmanager
def watching(
    run: Run, output: Output | None, each_tick: Callable[[], None] | None = None
) -> Iterator[LiveLine]:
    # The reader of a pipe may write to the same terminal at any moment, through the live line.
    line = LiveLine(wanted=not (output and output.is_pipe))
    finished = Event()

    def tick() -> None:
        while not finished.wait(_TICK_SECONDS):
            if output and output.reader_has_left():
                run.stop()
            if each_tick:
                with line.lifted():
                    each_tick()
            line.update(run.count, run.stats, run.gap, run.segment_count)

    ticker = Thread(target=tick, daemon=True)
    logger, notices = logging.getLogger("paretosat"), Notices(line)
    logger.addHandler(notices)
    ticker.start()
    try:
        yield line
    finally:
        finished.set()
        ticker.join()
        line.clear()
        logger.removeHandler(notices)


def stop_on_signals(run: Run) -> None:
    """From now on, Ctrl-C or SIGTERM stops the run cleanly. A second signal ends it at once."""
    first: float | None = None

    def stop(number: int, frame: object) -> None:
        nonlocal first
        if first is None:
            first = time.monotonic()
            run.stop()
        elif time.monotonic() - first > _INSIST_SECONDS:
            os._exit(exits.INTERRUPTED)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
