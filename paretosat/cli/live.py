"""The live line on standard error, and the notices that appear above it."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from paretosat.formats.text import counted, percent, printable
from paretosat.result import Stats
from paretosat.results.writer import front_size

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

    def update(self, points: int, stats: Stats, gap: float | None, segments: int = 0) -> None:
        calls = counted(stats.sat_calls + stats.unsat_calls, "call")
        near = f", gap {percent(gap)}" if gap is not None and gap < 1 else ""
        self.show(f"{front_size(points, segments)}{near}, {calls}, {stats.seconds:.1f} s")

    def show(self, text: str) -> None:
        if self._console is None:
            return
        self._spinner.update(text=text)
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


class Notices(logging.Handler):
    def __init__(self, line: LiveLine) -> None:
        super().__init__()
        self._line = line

    def emit(self, record: logging.LogRecord) -> None:
        with self._line.lifted():
            _emit(f"paretosat: {printable(record.getMessage())}\n")


def _emit(text: str) -> None:
    sys.stderr.write(text)
    sys.stderr.flush()
