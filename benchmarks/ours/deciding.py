"""`python -m benchmarks.ours.deciding OBJECTIVES POINTS CAP` times `report` and `compare`.

Both read their files, and the imports are left out.
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np

import paretosat as ps
from paretosat.geometry.dominance import undominated
from paretosat.result import Header, Stats
from paretosat.results.jsonl import JsonLinesWriter
from paretosat.results.writer import Ending

_RADIUS = 10**9


def front(objectives: int, count: int) -> list[list[int]]:
    """Maximised, and like a knapsack's: it bulges, and most points lie a little inside its hull."""
    random = np.random.default_rng(count)
    drawn = np.abs(random.normal(size=(3 * count, objectives)))
    spacing = count ** (-1 / (objectives - 1))
    radii = _RADIUS * (1 - spacing * random.random((len(drawn), 1)))
    points = (radii * drawn / np.linalg.norm(drawn, axis=1, keepdims=True)).astype(np.int64)
    rows: list[list[int]] = points[undominated(-points)][:count].tolist()
    if len(rows) < count:
        raise RuntimeError("too few of the points drawn are undominated")
    return rows


def times(objectives: int, count: int, folder: Path) -> dict[str, float]:
    """The other set has half of the points, and the rest slightly worse."""
    rows, names = front(objectives, count), tuple(f"f{at}" for at in range(objectives))
    writer = JsonLinesWriter(
        Header("sha256:0", {}, names, tuple("max" for _ in names), "box", "sat"), ()
    )
    records = (writer.point(ps.Point(tuple(row), {"x": at})) for at, row in enumerate(rows))
    result, other = folder / "front.jsonl", folder / "other.csv"
    end = writer.end(Ending("complete", None, count, Stats()))
    result.write_text(writer.start() + "".join(records) + end)
    lines = (",".join(str(value - at % 2) for value in row) for at, row in enumerate(rows))
    other.write_text("\n".join([",".join(names), *lines]))
    start = perf_counter()
    ps.report(result, folder / "report.html")
    middle = perf_counter()
    (score,) = ps.compare(result, other)
    seconds = perf_counter() - start
    if (score.found, score.beyond, score.epsilon) != (count // 2, 0, 1):
        raise RuntimeError("the score is not that of the points written")
    return {"seconds": seconds, "report": middle - start, "compare": start + seconds - middle}


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        times(int(sys.argv[1]), 10, Path(scratch))  # for the imports
        print(json.dumps(times(int(sys.argv[1]), int(sys.argv[2]), Path(scratch))))
