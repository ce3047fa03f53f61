"""`python -m benchmarks.peers.sampling PEER FILE SECONDS CAP`: what a peer finds in a fixed time.

It prints each distinct point as JSON, after the second at which it came. Nothing is proven.
"""

import json
import sys
from importlib import import_module
from pathlib import Path
from time import perf_counter

from benchmarks.peers.matrices import read


def main(peer: str, path: str, seconds: str, cap: str) -> None:
    module, program = import_module(f"benchmarks.peers.{peer}"), read(Path(path))
    times: dict[tuple[float, ...], float] = {}
    start = perf_counter()

    def keep(point: list[float]) -> None:
        times.setdefault(tuple(program.sign * value for value in point), perf_counter() - start)

    module.sample(program, float(seconds), keep)
    found = [[second, *point] for point, second in times.items()]
    print(json.dumps({"seconds": perf_counter() - start, "found": found}))


if __name__ == "__main__":
    main(*sys.argv[1:])
