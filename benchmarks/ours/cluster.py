"""`python -m benchmarks.ours.cluster FILE BACKEND WORKERS KIND CAP` prints JSON.

KIND is "simulated", or "real" for Dask workers in processes of their own, on loopback.
"""

import json
import sys
from pathlib import Path
from typing import Any

import paretosat as ps
from benchmarks.ours.solve import timed
from benchmarks.simulation import simulate


def real(path: Path, backend: str, workers: int, cap: float) -> dict[str, Any]:
    from distributed import Client, LocalCluster

    model, shape = ps.load(path), {"n_workers": workers, "threads_per_worker": 1}
    with (
        LocalCluster(host="127.0.0.1", dashboard_address="127.0.0.1:0", **shape) as cluster,
        Client(cluster) as client,
    ):
        # Every worker imports the back end first, as the simulation leaves that out too.
        client.run(_warm, str(path), backend)
        return timed(ps.solve(model, algorithm="bnb", backend=backend, client=client), cap)


def _warm(file: str, backend: str) -> None:
    with ps.solve(ps.load(file), algorithm="bnb", backend=backend) as run:
        next(run)


def simulated(path: Path, backend: str, workers: int, cap: float) -> dict[str, Any]:
    simulation = simulate(path, "bnb", backend, workers, cap)
    return {
        "status": "capped" if simulation.result.status == "stopped" else "finished",
        "seconds": simulation.seconds,
        "front": [point.objectives for point in simulation.result.points],
        "work": simulation.work,
        "coordination": simulation.coordination,
    }


def main(file: str, backend: str, workers: str, kind: str, cap: str) -> None:
    measure = {"real": real, "simulated": simulated}[kind]
    print(json.dumps(measure(Path(file), backend, int(workers), float(cap)), default=str))


if __name__ == "__main__":
    main(*sys.argv[1:])
