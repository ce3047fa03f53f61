"""`python -m benchmarks.ours.large FILE warm|cold LIMIT... CAP`: the plans at each time limit."""

import json
import sys
from typing import Any

import paretosat as ps

# A limit counts imports and compiling, so a warm run is one that spent at most this on them.
_LOADING_SECONDS = 0.1
_MOST_TRIES = 20
_SAMPLES_OF_A_SEGMENT = 50


def _solved(path: str, limit: float, *, warm: bool) -> ps.Result:
    """The model is read anew, so that no run gains from what an earlier one left on it."""
    for _ in range(_MOST_TRIES):
        result = ps.solve(ps.load(path), workers=1, time_limit=limit).result()
        if not warm or result.stats.seconds - result.stats.solve_seconds <= _LOADING_SECONDS:
            break
    return result


def _record(result: ps.Result) -> dict[str, Any]:
    shares = [step / _SAMPLES_OF_A_SEGMENT for step in range(_SAMPLES_OF_A_SEGMENT + 1)]
    given = [plan.objectives for plan in (*result.points, *result.candidates)]
    points = [[*map(float, each)] for each in given]
    for segment in result.segments:
        ends = [*zip(*(map(float, end.objectives) for end in segment.ends), strict=True)]
        points += [[start + share * (end - start) for start, end in ends] for share in shares]
    gap = 0.0 if result.status == "complete" else result.candidate_gap
    return {"points": points, "plans": len(given) + len(result.segments), "gap": gap}


def main(path: str, start: str, *limits: str) -> None:
    runs = [_record(_solved(path, float(limit), warm=start == "warm")) for limit in limits[:-1]]
    print(json.dumps({"runs": runs}))


if __name__ == "__main__":
    main(*sys.argv[1:])
