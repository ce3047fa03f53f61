"""PDDMODO (github.com/rahulptel/PDDMODO at bf6c771), on knapsacks with one capacity."""

import gzip
import json
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measurement import Measurement, launch


def measure(folder: Path, path: Path, cap: float) -> Measurement | None:
    """None if the folder has no binary for this many objectives."""
    instance = json.loads(path.read_text())
    profits, (weights,) = instance["profits"], instance["weights"]
    binary = folder.resolve() / f"multiobj_nobjs{len(profits)}"
    if not binary.exists():
        return None
    with TemporaryDirectory() as scratch:
        source, front, stats = (Path(scratch, name) for name in ("in.dat", "front.gz", "stats"))
        rows = [[len(weights), 1, len(profits)], *profits, weights, instance["capacities"]]
        source.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
        # A knapsack, by the coupled method, with dominance between states.
        command: list[object] = [binary, source, 1, 3, 1]
        command += [
            "--save-frontier",
            "--frontier-out",
            front,
            "--save-stats",
            "--stats-out",
            stats,
        ]
        process = launch(command, cap)
        if process.code:
            return process.unfinished(cap)
        wall = json.loads(stats.read_text())["timing"]["wall"]
        lines = gzip.decompress(front.read_bytes()).decode().split()
    return Measurement(
        seconds=wall["wall_compile_s"] + wall["wall_enumeration_s"],
        front=sorted(tuple(map(int, line.split(","))) for line in lines),
        peak_bytes=process.peak_bytes,
    )
