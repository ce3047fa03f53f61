"""Results as JSON Lines: the one format that holds all of a run and can be read back."""

from collections.abc import Sequence
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from paretosat.formats.exact_json import dumps
from paretosat.formats.reals import marked_text
from paretosat.model.model import Declaration
from paretosat.result import Bound, Header, Point, Segment, Stats, repacked
from paretosat.results.writer import Ending, ResultWriter

# A reader that knows no tolerance refuses format 2, and so never takes it for exact.
EXACT_FORMAT, TOLERANCE_FORMAT = 1, 2
_BOXES_A_LINE = 1000  # A line that a crash cuts short is dropped whole, so none should hold much.

Corner = Sequence[int | Decimal]


class JsonLinesWriter(ResultWriter):
    def __init__(
        self, header: Header, variables: Sequence[Declaration], *, candidates: bool = False
    ) -> None:
        super().__init__(header, variables, candidates=candidates)
        self._named = set(header.backend.split("+"))

    def backends(self, names: Sequence[str]) -> str:
        """A killed run has no `end`, so each back end is named before its first proof."""
        unnamed = [name for name in names if name not in self._named]
        self._named.update(unnamed)
        return "".join(_record(type="backend", backend=name) for name in unnamed)

    def start(self) -> str:
        header = self.header
        objectives = zip(header.names, header.senses, strict=True)
        return _record(
            type="start",
            format=EXACT_FORMAT if header.tolerance is None else TOLERANCE_FORMAT,
            model=header.model,
            query=header.query,
            objectives=[{"name": name, "sense": sense} for name, sense in objectives],
            algorithm=header.algorithm,
            backend=header.backend,
            **({} if header.tolerance is None else {"tolerance": header.tolerance}),
            **({"source": header.source} if header.source else {}),
            **({"limits": header.limits} if header.limits else {}),
        )

    def point(self, point: Point) -> str:
        return _point_record("point", point)

    def segment(self, segment: Segment) -> str:
        ends = [
            {"objectives": end.objectives, "solution": end.solution, "open": bool(is_open)}
            for end, is_open in zip(segment.ends, segment.open, strict=True)
        ]
        return _timed_record({"type": "segment", "ends": ends}, segment.seconds, has_reals=True)

    def end(self, ending: Ending) -> str:
        candidates = "".join(_point_record("candidate", point) for point in ending.candidates)
        last = end_record(ending, is_exact=self.header.tolerance is None)
        return "".join(map(bound_record, ending.bounds)) + candidates + last


def end_record(ending: Ending, *, is_exact: bool) -> str:
    return _record(
        type="end",
        status=ending.status,
        reason=ending.reason,
        points=ending.points,
        **({} if is_exact else {"segments": ending.segments}),
        stats=_rounded(ending.stats),
        backends=list(ending.backends),
        **({} if ending.gap is None or ending.status != "stopped" else {"gap": ending.gap}),
        **(_candidate_gap(ending) if ending.status == "stopped" else {}),
        **({"conflict": asdict(ending.conflict)} if ending.conflict else {}),
    )


def _candidate_gap(ending: Ending) -> dict[str, Any]:
    if ending.candidate_gap is None:
        return {}
    return {"candidate_gap": ending.candidate_gap, "candidate_margins": ending.candidate_margins}


def bound_record(bound: Bound) -> str:
    box = {"box": bound.box} if bound.box else {}
    return _record(type="bound", weights=bound.weights, level=bound.level, **box)


def resume_record(header: Header, earlier: Stats | None) -> str:
    stats = _rounded(earlier) if earlier else None
    return _record(type="resume", algorithm=header.algorithm, backend=header.backend, earlier=stats)


def seen_record(point: Point) -> str:
    return _point_record("seen", point)


def empty_records(corners: Sequence[Corner]) -> str:
    return "".join(
        _record(type="empty", boxes=corners[first : first + _BOXES_A_LINE])
        for first in range(0, len(corners), _BOXES_A_LINE)
    )


def _rounded(stats: Stats) -> dict[str, float]:
    return {name: round(value, 4) for name, value in asdict(stats).items()}


def _point_record(kind: str, point: Point) -> str:
    members = {"type": kind, "objectives": point.objectives, "solution": repacked(point).solution}
    if point.totals:
        members["totals"] = point.totals
    return _timed_record(members, point.seconds, has_reals=float in map(type, point.objectives))


def _timed_record(members: dict[str, Any], seconds: float, *, has_reals: bool) -> str:
    text = dumps(members, marked_text if has_reals else None)
    return f'{text[:-1]}, "seconds": {dumps(round(seconds, 4))}}}\n'


def _record(**members: Any) -> str:
    return dumps(members) + "\n"
