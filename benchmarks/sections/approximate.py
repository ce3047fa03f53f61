"""Continuous black boxes: the two problems of Evtushenko and Posypkin, as Žilinskas runs them."""

from collections.abc import Callable
from typing import Any, NamedTuple

from benchmarks.bench import Bench

TITLE = "Continuous black boxes"


class Case(NamedTuple):
    f: Callable[[Any], tuple[float, float]]
    side: float
    lipschitz: tuple[float, float]
    evaluations: int
    """As many as the paper's trisection took."""


# Both are at their best along x[1] = 0 or x[0] = 0, so those two edges hold the true front.
CASES = {
    "problem-1": Case(
        lambda x: (x[0], (min(abs(x[0] - 1), 1.5 - x[0]) + x[1] + 1) / 2), 2, (1, 0.5), 479
    ),
    # The paper prints the first objective divided by 3, but its hypervolumes are of this form.
    "problem-2": Case(lambda x: ((x[0] - 1) * x[1] ** 2 + 1, x[1]), 1, (2, 1), 513),
}


def run(bench: Bench) -> None:
    import moocore
    import numpy as np

    import paretosat as ps

    report = bench.report
    report.table("problem", "evaluations", "undominated", "gap", "true distance", "hypervolume")
    for name, (f, side, lipschitz, evaluations) in CASES.items():
        if not bench.wants(name):
            continue
        answer = ps.approximate(f, [(0, side)] * 2, lipschitz, max_evaluations=evaluations)
        edges = np.array([f(x) for t in np.linspace(0, side, 5001) for x in ((t, 0), (0, t))])
        short = np.maximum(answer.objectives - edges[:, None], 0)
        distance = np.linalg.norm(short, axis=2).min(axis=1).max()
        if distance > answer.gap:
            report.faults.append(f"{name}: the true front is farther than the gap")
        volume = float(moocore.hypervolume(answer.objectives, ref=[side, side]))
        counts = answer.evaluations, len(answer.objectives)
        report.row(f"`{name}`", *counts, *(f"{x:.4f}" for x in (answer.gap, distance, volume)))
