"""`python -m benchmarks.ours.reading FILE VARIABLE CAP` times the way to the solver's first call.

The variable is maximised as a second objective. Imports are left out, and the time is the CPU's.
"""

import json
import logging
import sys
from importlib import import_module
from time import process_time

import paretosat as ps

_IMPORTED_LATE = (
    "formats.linear.lp",
    "formats.linear.mps",
    "run.discrete",
    "continuous.search",
    "backends.native.detect",
    "backends.simplex.limits",
)


def times(file: str, variable: str) -> dict[str, object]:
    start = process_time()
    model = ps.load(file, maximize=variable)
    read = process_time() - start
    run = ps.solve(model, workers=1)
    backend = run.header.backend  # This hashes and lowers the model, and picks the back end.
    run._search.open()
    seconds = process_time() - start
    run.close()
    return {"seconds": seconds, "read": read, "backend": backend, "rows": len(model.constraints)}


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    for module in _IMPORTED_LATE:
        import_module(f"paretosat.{module}")
    print(json.dumps(times(sys.argv[1], sys.argv[2])))
