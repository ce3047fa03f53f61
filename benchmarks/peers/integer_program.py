"""An integer program with integral coefficients, read from the NAME.model.json beside its file."""

import json
from dataclasses import dataclass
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
    def whole(text: str) -> int:
        if not float(text).is_integer():
            raise ValueError(f"{path}: the peers take whole numbers only, not {text}")
        return int(float(text))

    model = json.loads(path.with_suffix(".model.json").read_text(), parse_float=whole)
    sign = {"min": 1, "max": -1}[model["sense"]]
    return IntegerProgram(
        sign,
        [[(index, sign * weight) for index, weight in terms] for terms in model["objectives"]],
        [(row["terms"], row["low"], row["high"]) for row in model["rows"]],
        model["bounds"],
    )
