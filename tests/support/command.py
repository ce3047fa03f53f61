"""Ways to run the command, and instances to give it."""

import logging
import os
import signal
import subprocess
import sys
from contextlib import ExitStack, chdir, contextmanager
from tempfile import TemporaryFile
from unittest.mock import patch

import pytest

from paretosat.cli import main

PROGRAM = [sys.executable, "-m", "paretosat"]
SAT = ["--backend", "sat"]
# One item fits. The last is dominated, and the first two tie.
SMALL = {
    "problem": "knapsack",
    "profits": [[3, 3, 2, 1, 1], [1, 1, 2, 3, 1]],
    "weights": [[1, 1, 1, 1, 1]],
    "capacities": [1],
}
FRONT = [(1, 3), (2, 2), (3, 1)]
# The two profits add up to a constant, so each of the 2**24 solutions is a point.
POWERS = [2**item for item in range(24)]
ENDLESS = SMALL | {"profits": [POWERS, POWERS], "sense": ["min", "max"], "weights": [[0] * 24]}


def paretosat(*arguments, input="", cwd="."):
    """Run the command in this process, which saves a second of imports. See also `started`."""
    words = ["paretosat", *map(str, arguments)]
    with TemporaryFile() as given, TemporaryFile() as out, TemporaryFile() as err:
        given.write(input if isinstance(input, bytes) else input.encode())
        given.seek(0)
        with (
            _as_streams(given, out, err),
            _as_a_new_process(),
            chdir(cwd),
            patch.object(sys, "argv", words),
            pytest.raises(SystemExit) as ending,
        ):
            main()
        out.seek(0)
        err.seek(0)
        printed = out.read().decode(), err.read().decode()
    return subprocess.CompletedProcess(words, ending.value.code, *printed)


@contextmanager
def _as_streams(*files):
    """The command writes both to `sys.stdout` and to its descriptor."""
    with ExitStack() as stack:
        for number, name in enumerate(["stdin", "stdout", "stderr"]):
            usual = os.dup(number)
            stack.callback(os.close, usual)
            stack.callback(os.dup2, usual, number)
            os.dup2(files[number].fileno(), number)
            mode = "w" if number else "r"
            stream = stack.enter_context(open(number, mode, 1, "utf-8", closefd=False))
            stack.enter_context(patch.object(sys, name, stream))
        yield


@contextmanager
def _as_a_new_process():
    """Hide the log handlers of pytest, and keep what the command sets from outlasting it."""
    logger = logging.getLogger("paretosat")
    with ExitStack() as stack:
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGALRM:
            stack.callback(signal.signal, number, signal.getsignal(number))
        stack.callback(logger.setLevel, logger.level)
        stack.callback(logging.lastResort.setFormatter, logging.lastResort.formatter)
        for each in logger, logging.root:
            stack.enter_context(patch.object(each, "handlers", []))
        stack.enter_context(patch("gc.freeze"))
        stack.enter_context(patch("gc.set_threshold"))
        stack.enter_context(patch("os._exit", sys.exit))
        yield


@contextmanager
def started(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
    """The command in a process of its own, for signals, pipes and terminals."""
    command, environment = [*PROGRAM, *map(str, arguments)], os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=stdout, stderr=stderr, env=environment) as process:
        try:
            yield process
        finally:
            process.kill()
