"""`python -m benchmarks.ours.decide FILE BACKEND SEED CAP` times decisions on a loaded model."""

import json
import sys
from random import Random
from time import perf_counter
from typing import Any

import numpy as np

import paretosat as ps

_DECISIONS = 20
_THOUSANDTHS = 1000


def decisions(file: str, backend: str, seed: int, cap: float) -> dict[str, Any]:
    """Each with other weights, and checked against every point of the grid."""
    warm = ps.Model()
    only = {"box": [[0, 1]], "slopes": [1], "intercept": 0}
    warm.maximize(ps.piecewise(warm.integer("x", 0, 1), [only]))
    ps.solve(warm, weights=[1], backend=backend).result()  # for the imports
    model, random = ps.load(file), Random(seed)
    times, answers = [], []
    for _ in range(_DECISIONS if backend == "auto" else 1):
        weights = [random.randint(1, 100) for _ in model.objectives]
        began = perf_counter()
        run = ps.solve(model, weights=weights, backend=backend, workers=1, time_limit=cap)
        result = run.result()
        times.append(perf_counter() - began)
        if result.status == "stopped":
            return {"status": "capped", "seconds": cap}
        answers.append((weights, result.points[0].solution["x"]))
    values = _on_the_grid(file)
    for weights, x in answers:
        sums = values @ weights
        if sums[tuple(x)] != sums.max():
            return {"status": "wrong"}
    return {"status": "finished", "seconds": max(times), "times": times}


def _on_the_grid(file: str) -> Any:
    """`[x][y][function]`, in thousandths, of rings: they cover a domain that starts at 0."""
    with open(file) as text:
        document = json.load(text)
    shape = [high + 1 for _, high in document["domain"]]
    values = np.zeros((*shape, len(document["functions"])), np.int64)
    for place, pieces in enumerate(document["functions"]):
        for piece in pieces:
            box = tuple(slice(low, high + 1) for low, high in piece["box"])
            *slopes, intercept = (
                round(_THOUSANDTHS * number) for number in (*piece["slopes"], piece["intercept"])
            )
            terms = zip(slopes, np.ogrid[box], strict=True)
            values[..., place][box] = sum(slope * axis for slope, axis in terms) + intercept
    return values


if __name__ == "__main__":
    path, solver, seed_text, cap_text = sys.argv[1:]
    print(json.dumps(decisions(path, solver, int(seed_text), float(cap_text))))
