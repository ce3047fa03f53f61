"""`python -m benchmarks.peers PEER FILE CAP` prints each point, then the time, as JSON."""

import json
import signal
import sys
from importlib import import_module
from pathlib import Path
from time import perf_counter

from benchmarks.peers.program import read


def main(peer: str, path: str, cap: str) -> None:
    module = import_module(f"benchmarks.peers.{peer}")
    instance = getattr(module, "read", read)(Path(path))
    sign = getattr(instance, "sign", 1)
    # With no handler the alarm ends the process, even inside a solver's own code.
    signal.setitimer(signal.ITIMER_REAL, float(cap))
    start = perf_counter()
    for point in module.front(instance):
        print(json.dumps([sign * value for value in point]), flush=True)
    seconds = perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    print(json.dumps({"seconds": seconds}))


main(*sys.argv[1:])
