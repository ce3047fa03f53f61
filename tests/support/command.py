"""The command in a process of its own, and instances to give it."""

import os
import subprocess
import sys
from contextlib import contextmanager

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


def paretosat(*arguments, input=None):
    command = [*PROGRAM, *map(str, arguments)]
    return subprocess.run(command, input=input, capture_output=True, text=True, timeout=60)


@contextmanager
def started(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
    command, environment = [*PROGRAM, *map(str, arguments)], os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=stdout, stderr=stderr, env=environment) as process:
        try:
            yield process
        finally:
            process.kill()
