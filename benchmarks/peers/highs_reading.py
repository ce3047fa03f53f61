"""`python -m benchmarks.peers.highs_reading FILE SEED CAP` writes a file, and times its reading.

The file's name gives its shape and its format. HiGHS both writes and reads it.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from time import process_time
from typing import Any

import highspy
import numpy as np

NONZEROS = 10**6


@dataclass(frozen=True)
class Shape:
    row_length: int
    columns: int
    decimal: bool = False
    mixed: bool = False
    distinct: bool = False
    """Whether the decimals are random doubles, written in full."""
    bounded: bool = True


SHAPES = {
    "short-rows": Shape(10, 20_000),
    "long-rows": Shape(2_000, 50_000),
    "decimal": Shape(50, 20_000, decimal=True),
    "mixed": Shape(20, 20_000, decimal=True, mixed=True),
    "distinct": Shape(50, 20_000, decimal=True, distinct=True),
    "unbounded": Shape(50, 20_000, bounded=False),
}


def times(path: Path, seed: int) -> dict[str, float]:
    writer, reader = _highs(), _highs()
    writer.passModel(_program(SHAPES[path.stem], seed))
    writer.writeModel(str(path))
    start = process_time()
    reader.readModel(str(path))
    seconds = process_time() - start
    if reader.getNumNz() != NONZEROS:
        raise RuntimeError("HiGHS did not read the whole file")
    return {"seconds": seconds, "rows": reader.getNumRow()}


def _highs() -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    return highs


def _program(shape: Shape, seed: int) -> Any:
    """A random packing problem. Each row may take half of the sum of its coefficients."""
    random, columns = np.random.default_rng(seed), shape.columns
    size = NONZEROS // shape.row_length, shape.row_length
    values = (
        random.integers(1, 10**4, size) / 100 if shape.decimal else random.integers(1, 100, size)
    )
    if shape.distinct:
        values = random.uniform(0.01, 100, size)
    # Each term of a row comes from its own band of columns, so that none repeats.
    band = columns // shape.row_length
    indices = band * np.arange(shape.row_length) + random.integers(band, size=size)
    program: Any = highspy.HighsLp()
    program.num_row_, program.num_col_ = size[0], columns
    program.col_cost_ = -random.integers(1, 100, columns).astype(float)
    program.col_lower_, program.col_upper_ = (
        np.zeros(columns),
        np.full(columns, 1.0 + 4 * shape.decimal if shape.bounded else np.inf),
    )
    program.row_lower_, program.row_upper_ = np.full(size[0], -np.inf), values.sum(axis=1) // 2
    matrix, kinds = program.a_matrix_, highspy.HighsVarType
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_ = np.arange(0, NONZEROS + 1, shape.row_length)
    matrix.index_, matrix.value_ = indices.ravel(), values.ravel()
    program.integrality_ = [
        kinds.kContinuous if shape.mixed and at % 2 else kinds.kInteger for at in range(columns)
    ]
    return program


if __name__ == "__main__":
    print(json.dumps(times(Path(sys.argv[1]), int(sys.argv[2]))))
