"""`python -m benchmarks.peers PEER FILE CAP` prints the front and the time as JSON."""

import json
import signal
import sys
from importlib import import_module
from pathlib import Path
from time import perf_counter

from benchmarks.peers.program import read


def main(peer: str, path: str, cap: str) -> None:
    solve = import_module(f"benchmarks.peers.{peer}").front
    program = read(Path(path))
    # With no handler the alarm ends the process, even inside a solver's own code.
    signal.setitimer(signal.ITIMER_REAL, float(cap))
    start = perf_counter()
    points = list(solve(program))
    seconds = perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    front = [[program.sign * value for value in point] for point in points]
    print(json.dumps({"seconds": seconds, "front": front}))


main(*sys.argv[1:])
