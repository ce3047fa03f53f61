"""Results as JSON Lines: the one format that holds all of a run and can be read back."""

from dataclasses import asdict
from typing import Any

from paretosat.formats.exact_json import dumps
from paretosat.formats.writer import Ending, Writer
from paretosat.result import Point

FORMAT = 1


class JsonLinesWriter(Writer):
    def start(self) -> str:
        header = self.header
        objectives = zip(header.names, header.senses, strict=True)
        return _record(
            type="start",
            format=FORMAT,
            model=header.model,
            query=header.query,
            objectives=[{"name": name, "sense": sense} for name, sense in objectives],
            algorithm=header.algorithm,
            backend=header.backend,
        )

    def point(self, point: Point) -> str:
        return _point_record("point", point)

    def end(self, ending: Ending) -> str:
        candidates = "".join(_point_record("candidate", point) for point in ending.candidates)
        return candidates + _record(
            type="end",
            status=ending.status,
            reason=ending.reason,
            points=ending.points,
            stats={name: round(value, 4) for name, value in asdict(ending.stats).items()},
            **({"conflict": asdict(ending.conflict)} if ending.conflict else {}),
        )


def _point_record(kind: str, point: Point) -> str:
    seconds = round(point.seconds, 4)
    return _record(type=kind, objectives=point.objectives, solution=point.solution, seconds=seconds)


def _record(**members: Any) -> str:
    return dumps(members) + "\n"
