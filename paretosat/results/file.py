"""A result file on disk: one writer at a time, and no unfinished run overwritten by accident."""

import errno
import json
import os
import sys
from contextlib import suppress
from typing import IO, Any

from paretosat.errors import InputError

START = b'{"type": "start"'
_TAIL_BYTES = 2**24  # Room for a long first or last record, without reading a whole large file.


def lock(file: IO[Any], name: str) -> None:
    """Lock the file until it is closed or the process dies, so no stale lock can remain."""
    if sys.platform == "win32":
        return
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error is a file system without locks, which must still be usable.
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise InputError(
                f"{name}: another run is writing to it; stop that run, or name another file"
            ) from None


def refuse_unfinished(path: str, name: str) -> None:
    try:
        with open(path, "rb") as file:
            first = file.readline(_TAIL_BYTES)
            file.seek(max(0, os.fstat(file.fileno()).st_size - _TAIL_BYTES))
            last = file.read().rstrip().rpartition(b"\n")[2]
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}") from None
    finished = _record(last).get("status") in ("complete", "infeasible")
    if _record(first).get("type") == "start" and not finished:
        raise InputError(
            f"{name}: it holds an unfinished result; --resume goes on from it,"
            " and --force overwrites it"
        )


def _record(line: bytes) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(record := json.loads(line, parse_int=str), dict):
            return record
    return {}
