"""An integer program with integral coefficients, read from the NAME.model.json beside its file."""

import json
from dataclasses import dataclass
from math import ceil, floor
from pathlib import Path

Terms = list[tuple[int, int]]
"""Each is a variable's index and its coefficient."""


@dataclass(frozen=True)
class IntegerProgram:
    """The objectives are minimised, and `sign` restores the file's sense. None is no limit."""

    sign: int
    objectives: list[Terms]
    rows: list[tuple[Terms, int | None, int | None]]
    bounds: list[tuple[int | None, int | None]]


def read(path: Path) -> IntegerProgram:
    def whole(terms: list[tuple[int, float]]) -> Terms:
        if any(weight % 1 for _, weight in terms):
            raise ValueError(f"{path}: the peers take whole coefficients only")
        return [(index, int(weight)) for index, weight in terms]

    def inward(low: float | None, high: float | None) -> tuple[int | None, int | None]:
        return None if low is None else ceil(low), None if high is None else floor(high)

    model = json.loads(path.with_suffix(".model.json").read_text())
    sign = {"min": 1, "max": -1}[model["sense"]]
    return IntegerProgram(
        sign,
        [
            [(index, sign * weight) for index, weight in whole(terms)]
            for terms in model["objectives"]
        ],
        [(whole(row["terms"]), *inward(row["low"], row["high"])) for row in model["rows"]],
        [inward(*ends) for ends in model["bounds"]],
    )
