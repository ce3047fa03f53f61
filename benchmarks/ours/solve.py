"""`python -m benchmarks.ours.solve FILE ALGORITHM BACKEND WORKERS SHUFFLE CAP` prints JSON."""

import json
import sys
from pathlib import Path
from runpy import run_path
from threading import Event, Thread
from typing import Any

import paretosat as ps
from benchmarks import kinds
from benchmarks.ours.shuffled import shuffled

_SHORT_SECONDS = 1.0


def load(path: Path) -> ps.Model:
    if path.suffix == kinds.SUFFIX:
        return kinds.at(path).model()
    if path.suffix == ".py":
        model, objectives = run_path(str(path))["build"]()
        return ps.from_cpsat(model, minimize=objectives)
    return ps.load(path)


def timed(run: ps.Run, cap: float) -> dict[str, Any]:
    # A time limit would count imports and compilation, which the peers' caps leave out.
    over = Event()

    def watch() -> None:
        while not over.wait(max(0.05, cap - run.stats.solve_seconds)):
            if run.stats.solve_seconds >= cap:
                run.stop()

    Thread(target=watch, daemon=True).start()
    found, first = [], None
    for piece in run:
        first = first or run.stats.solve_seconds
        ends = piece.ends if isinstance(piece, ps.Segment) else (piece,)
        found.append(tuple(value for end in ends for value in end.objectives))
    over.set()
    stats, capped = run.stats, run.status == "stopped" and run.reason != "gap"
    return {
        "status": "capped" if capped else "finished",
        "seconds": cap if capped else stats.solve_seconds,
        "front": found,
        "first_point": first,
        "calls": [stats.sat_calls, stats.unsat_calls],
        "method": f"{run.header.algorithm} on {run.header.backend}",
    }


def main(file: str, algorithm: str, backend: str, workers: str, shuffle: str, cap: str) -> None:
    def once() -> dict[str, Any]:
        try:
            model = shuffled(Path(file), int(shuffle)) if shuffle else load(Path(file))
        except ps.InputError:
            return {"status": "unread"}
        try:
            run = ps.solve(model, algorithm=algorithm, backend=backend, workers=int(workers))
            return timed(run, float(cap))
        except ps.UnsupportedError:
            if backend == "auto":
                raise
            return {"status": "refused"}

    record = once()
    if record["status"] == "finished" and record["seconds"] < _SHORT_SECONDS:
        records = sorted([record, once(), once()], key=lambda each: each["seconds"])
        fronts = [sorted(each["front"]) for each in records if each["status"] == "finished"]
        record = records[1]
        if any(front != fronts[0] for front in fronts):
            record["status"] = "wrong"
    print(json.dumps(record, default=str))


if __name__ == "__main__":
    main(*sys.argv[1:])
