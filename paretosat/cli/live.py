"""The live line on standard error, and the notices that appear above it."""

import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from textwrap import shorten
from threading import Event, RLock, Thread

from paretosat.errors import LOG
from paretosat.formats.text import printable

_TICK_SECONDS = 0.1
_CUT = " ..."
_ERASE = "\r\x1b[K"


class LiveLine:
    """One line that stays below all else. Rich draws it at each tick, not for each point."""

    def __init__(self, *, wanted: bool) -> None:
        self._lock = RLock()
        self._shown = ""
        self._console = None
        if wanted and os.isatty(2):
            from rich.console import Console
            from rich.spinner import Spinner

            console = Console(stderr=True)
            if not console.is_dumb_terminal and not console.legacy_windows:
                self._console = console
                self._spinner = Spinner("line" if console.options.ascii_only else "dots")

    @property
    def is_shown(self) -> bool:
        return self._console is not None

    def show(self, text: str) -> None:
        if self._console is None:
            return
        from rich.text import Text

        # Between words, as half a number would mislead. As `Text`, since a name is not markup.
        room = max(self._console.width - 3, len(_CUT) + 1)
        self._spinner.update(text=Text(shorten(text, room, placeholder=_CUT)))
        # Cropped short of the edge, since a line that wrapped could not be erased.
        with self._console.capture() as capture:
            self._console.print(
                self._spinner, width=self._console.width - 1, no_wrap=True, overflow="crop"
            )
        with self.lifted():
            self._shown = capture.get().rstrip("\n")

    def clear(self) -> None:
        with self.lifted():
            self._shown = ""

    @contextmanager
    def lifted(self) -> Iterator[None]:
        """Take the line away while something else is written to the terminal."""
        with self._lock:
            if self._shown:
                _emit(_ERASE)
            try:
                yield
            finally:
                if self._shown:
                    _emit(self._shown)


class _Notices(logging.Handler):
    def __init__(self, line: LiveLine) -> None:
        super().__init__()
        self._line = line

    def emit(self, record: logging.LogRecord) -> None:
        with self._line.lifted():
            _emit(f"paretosat: {printable(record.getMessage())}\n")


@contextmanager
def ticking(line: LiveLine, tick: Callable[[], None]) -> Iterator[None]:
    """Call `tick` again and again on a thread of its own, and show notices above the line."""
    finished = Event()

    def run() -> None:
        while not finished.wait(_TICK_SECONDS):
            tick()

    ticker = Thread(target=run, daemon=True)
    notices = _Notices(line)
    LOG.addHandler(notices)
    ticker.start()
    try:
        yield
    finally:
        finished.set()
        ticker.join()
        line.clear()
        LOG.removeHandler(notices)


def _emit(text: str) -> None:
    sys.stderr.write(text)
    sys.stderr.flush()
