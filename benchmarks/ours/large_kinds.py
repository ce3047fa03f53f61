"""`python -m benchmarks.ours.large_kinds NAME SEED LIMIT CAP`: one generated model, to a limit."""

import json
import sys
from random import Random
from time import perf_counter

import paretosat as ps
from benchmarks.large_models import MODELS


def main(name: str, seed: str, limit: str, _: str) -> None:
    model = MODELS[name](Random(int(seed)))
    began = perf_counter()
    result = ps.solve(model, workers=1, time_limit=float(limit)).result()
    figures = len(result), len(result.candidates), result.candidate_gap, perf_counter() - began
    print(json.dumps({"figures": figures}))


if __name__ == "__main__":
    main(*sys.argv[1:])
