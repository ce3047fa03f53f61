"""One solver on one instance, in a process of its own."""

import json
import os
import re
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryFile
from threading import Timer
from time import perf_counter
from typing import Any, Literal

ROOT = Path(__file__).resolve().parents[1]

Front = list[tuple[int | Decimal, ...]]
"""Sorted, with any repeats kept, so that a repeated point is a wrong front."""

# How long past its own cap a Python process may live: for imports, or compiling.
_GRACE_SECONDS = 60
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Measurement:
    """A capped run's `seconds` are its cap, and its `front` has the points given by then.

    "unread" is a format that paretosat cannot load, and "refused" a named back end's refusal.
    """

    status: Literal["finished", "capped", "wrong", "failed", "unread", "refused"] = "finished"
    seconds: float = 0.0
    front: Front = field(default_factory=list)
    peak_bytes: int = 0
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def finished(self) -> bool:
        return self.status == "finished"

    @property
    def timed(self) -> bool:
        return self.status in ("finished", "capped")


@dataclass(frozen=True)
class Process:
    code: int
    stdout: str
    stderr: str
    seconds: float
    processor_seconds: float
    peak_bytes: int

    def unfinished(self, cap: float) -> Measurement:
        if self.code == -signal.SIGALRM:
            return Measurement("capped", cap, peak_bytes=self.peak_bytes)
        print(
            f"a solver failed with code {self.code}:\n{self.stderr or self.stdout}", file=sys.stderr
        )
        return Measurement("failed", peak_bytes=self.peak_bytes)


def launch(
    command: Sequence[object], cap: float | None, environment: Mapping[str, str] | None = None
) -> Process:
    """Run a command to its end, or until an alarm after `cap` seconds ends it."""
    with TemporaryFile("w+") as stdout, TemporaryFile("w+") as stderr:
        start = perf_counter()
        child = subprocess.Popen(
            [str(word) for word in command],
            stdout=stdout,
            stderr=stderr,
            cwd=ROOT,
            env={**os.environ, **_ONE_THREAD, **(environment or {})},
        )
        alarm = Timer(cap or 0, os.kill, (child.pid, signal.SIGALRM))
        if cap:
            alarm.start()
        try:
            # Only wait4 gives one child's own peak memory.
            _, status, usage = os.wait4(child.pid, 0)
        except BaseException:
            child.kill()
            raise
        finally:
            alarm.cancel()
        seconds = perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        busy = usage.ru_utime + usage.ru_stime
        return Process(child.returncode, stdout.read(), stderr.read(), seconds, busy, peak)


def measure(module: str, arguments: Sequence[object], cap: float | None) -> Measurement:
    """Run a module that takes its cap last (0 for none), and prints one JSON object last.

    Its points are that object's "front", or lists on earlier lines, which outlast the alarm.
    """
    command = [sys.executable, "-m", module, *arguments, cap or 0]
    process = launch(command, cap and cap + _GRACE_SECONDS)
    given = [json.loads(line) for line in re.findall(r"^\[[-+.e\d, ]+\]$", process.stdout, re.M)]
    if process.code:
        return replace(process.unfinished(cap or 0), front=_front(given))
    record = json.loads(process.stdout.splitlines()[-1])
    return Measurement(
        record.pop("status", "finished"),
        record.pop("seconds", 0.0),
        _front(record.pop("front", given)),
        process.peak_bytes,
        record,
    )


def _front(points: Sequence[Sequence[int | str]]) -> Front:
    return sorted(tuple(map(Decimal, point)) for point in points)
