"""The lexicographic loop that a CP-SAT user writes for two objectives, on default settings."""

from collections.abc import Iterator
from pathlib import Path
from runpy import run_path
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.peers.cpsat_model import best
from benchmarks.peers.program import Point


def read(path: Path) -> Any:
    return run_path(str(path))["build"]()


def front(built: tuple[cp_model.CpModel, dict[str, Any]]) -> Iterator[Point]:
    model, objectives = built
    first, second = values = list(objectives.values())
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    model.minimize(first)
    while reached := best(solver, model, values):
        tied = model.clone()
        tied.add(first <= reached[0])
        tied.minimize(second)
        point = best(solver, tied, values) or reached
        yield point
        model.add(second < point[1])
