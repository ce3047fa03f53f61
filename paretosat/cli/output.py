"""Where a result goes: standard output, or a file that keeps its content until the first write."""

import os
import select
import stat
import sys
import tempfile
from contextlib import AbstractContextManager, suppress

import typer

from paretosat.cli import exits
from paretosat.errors import InputError, ParetosatError
from paretosat.results.file import lock, refuse_unfinished


class Output(AbstractContextManager["Output"]):
    """A file is opened at once, so that a bad path fails early, but emptied by the first write."""

    def __init__(self, path: str) -> None:
        self.is_standard = path == "-"
        self._name = "standard output" if self.is_standard else path
        self._created = not self.is_standard and not os.path.lexists(path)
        self._written = False
        try:
            # Never sys.stdout itself, which would try a failed write again at exit.
            self._file = open(  # noqa: SIM115
                1 if self.is_standard else path,
                "w" if self.is_standard else "a",
                encoding=sys.stdout.encoding if self.is_standard and os.isatty(1) else "utf-8",
                errors="backslashreplace",
                newline="\n",
                closefd=not self.is_standard,
            )
        except OSError as error:
            raise InputError(f"{self._name}: cannot write to it: {error.strerror}") from None
        details = os.fstat(self._file.fileno())
        self.is_pipe = stat.S_ISFIFO(details.st_mode) or stat.S_ISSOCK(details.st_mode)
        self.is_terminal = self._file.isatty()
        self._is_file = not self.is_standard and stat.S_ISREG(details.st_mode)
        self.holds_old_content = self._is_file and details.st_size > 0

    def guard(self, *, force: bool) -> None:
        """Refuse a file that another run is writing, or, without `force`, has left unfinished."""
        if self._is_file:
            lock(self._file, self._name)
            if not force:
                refuse_unfinished(self._name, self._name)

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        with suppress(OSError):  # Every write is flushed, so this only repeats a reported failure.
            self._file.close()
            if self._created and (not self._written or isinstance(error, InputError)):
                os.remove(self._name)

    def write(self, text: str) -> None:
        try:
            if self.holds_old_content:
                self._file.truncate(0)
                self.holds_old_content = False
            self._written = True
            self._file.write(text)
            self._file.flush()
        except BrokenPipeError:
            raise typer.Exit(exits.CLOSED_PIPE) from None
        except OSError as error:
            raise self._cannot_write(error) from None

    def write_whole(self, data: bytes) -> None:
        """Write all of a binary file. Older content goes only once the new is safely on disk."""
        try:
            if self.holds_old_content:
                self._replace(data)
            else:
                self._file.buffer.write(data)
                self._file.flush()
        except OSError as error:
            raise self._cannot_write(error) from None
        self._written, self.holds_old_content = True, False

    def _replace(self, data: bytes) -> None:
        path = os.path.realpath(self._name)
        try:
            descriptor, temporary = tempfile.mkstemp(dir=os.path.dirname(path))
        except PermissionError:  # The file may be written, but not its folder.
            self._file.truncate(0)
            self._file.buffer.write(data)
            self._file.flush()
            return
        try:
            with open(descriptor, "wb") as file:
                file.write(data)
            os.chmod(temporary, stat.S_IMODE(os.stat(path).st_mode))
            self._file.close()  # Windows cannot replace an open file.
            os.replace(temporary, path)
        finally:
            with suppress(FileNotFoundError):
                os.remove(temporary)

    def _cannot_write(self, error: OSError) -> ParetosatError:
        return ParetosatError(f"{self._name}: cannot write to it: {error.strerror}")

    def reader_has_left(self) -> bool:
        """Whether the reader of the pipe, such as `head`, has closed it. Nothing is written."""
        if not self.is_pipe or not hasattr(select, "poll"):
            return False
        poller = select.poll()
        poller.register(self._file, select.POLLERR | select.POLLHUP)
        return bool(poller.poll(0))
