"""What goes on beside a run: signals, notices, the live line, and a reader that leaves."""

import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from paretosat.cli import exits
from paretosat.cli.live import LiveLine, ticking
from paretosat.cli.live_text import LiveText
from paretosat.cli.output import Output
from paretosat.result import Point, Segment
from paretosat.run.life_cycle import Run, report_progress

# A second signal this soon is a duplicate: `timeout` signals both a process and its group.
_INSIST_SECONDS = 1.0


@contextmanager
def watching(
    run: Run,
    proven: Sequence[Point | Segment],
    output: Output | None,
    each_tick: Callable[[], None] | None = None,
) -> Iterator[LiveLine]:
    """The caller adds to `proven` what the run gives."""
    # The reader of a pipe may write to the same terminal at any moment, through the live line.
    line = LiveLine(wanted=not (output and output.is_pipe))
    text = LiveText(run, proven)
    if line.is_shown:  # Measuring the candidates' gap costs a little.
        report_progress(run, text.note)

    def tick() -> None:
        if output and output.reader_has_left():
            run.stop()
        if each_tick:
            with line.lifted():
                each_tick()
        if line.is_shown:
            line.show(text.now())

    with ticking(line, tick):
        yield line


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
