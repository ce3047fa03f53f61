"""Reads a JSON Lines result file, even one whose run was killed."""

import json
import os
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import compress
from math import isfinite
from typing import Any, get_args

from paretosat.errors import InputError
from paretosat.formats.exact_json import JsonValue, loads
from paretosat.formats.reals import with_reals
from paretosat.formats.source import Source, read_source
from paretosat.model.collector import collector_paused
from paretosat.result import Bound, Conflict, Header, Point, Reason, Result, Segment, Stats, Status
from paretosat.results.attachment import result_text
from paretosat.results.jsonl import EXACT_FORMAT, TOLERANCE_FORMAT, Corner
from paretosat.results.writer import best_first, front_size, minimised

_KINDS = (
    "start",
    "resume",
    "backend",
    "point",
    "segment",
    "candidate",
    "seen",
    "empty",
    "end",
    "bound",
)


@dataclass
class Saved:
    """All that a result file holds. Without an `end` record it has no status."""

    header: Header
    points: list[Point] = field(default_factory=list)
    candidates: list[Point] = field(default_factory=list)
    seen: list[Point] = field(default_factory=list)
    empty: list[Corner] = field(default_factory=list)
    status: Status | None = None
    reason: Reason | None = None
    stats: Stats = field(default_factory=Stats)
    conflict: Conflict | None = None
    gap: float | None = None
    backends: list[str] = field(default_factory=list)
    """Those that the `end` record lists, or without such a list all that the file names."""
    segments: list[Segment] = field(default_factory=list)
    bounds: list[Bound] = field(default_factory=list)
    candidate_gap: float | None = None
    candidate_margins: tuple[int | Decimal | float, ...] | None = None

    def result(self) -> Result:
        return Result(
            header=self.header,
            points=tuple(self.points),
            status=self.status or "stopped",
            reason=self.reason,
            stats=self.stats,
            candidates=tuple(self.candidates),
            conflict=self.conflict,
            gap=self.gap,
            backends=tuple(dict.fromkeys(self.backends)),
            segments=tuple(self.segments),
            candidate_gap=self.candidate_gap,
            candidate_margins=self.candidate_margins,
            bounds=() if self.status in ("complete", "infeasible") else tuple(self.bounds),
        )


def read_result(path: str | os.PathLike[str]) -> Result:
    """Read what `paretosat solve --format jsonl` wrote, or its workbook. "-" is standard input.

    A file with no `end` record is `stopped`, and its `reason` is None.
    """
    return result_in(read_source(path, may_be_cut=True))


def result_in(source: Source) -> Result:
    saved = read_records(records_of(source), boxes=False)
    if saved is None:
        raise InputError(
            f'{source.name}: no "start" record; it was not written with --format jsonl,'
            " or its run stopped before the model was read"
        )
    result = saved.result()
    if saved.status is not None:
        return result
    found: list[Point | Segment] = [*saved.points, *saved.candidates, *saved.segments]
    stats = Stats(seconds=max((each.seconds for each in found), default=0.0))
    candidates = _undominated_candidates(saved) if saved.seen else result.candidates
    return replace(result, stats=stats, candidates=candidates)


@collector_paused()
def read_records(records: Iterable[JsonValue], *, boxes: bool = True) -> Saved | None:
    """Parse the records of a result file. Return None if no run has begun in them."""
    saved, end = None, None
    for record in records:
        if (kind := record["type"].text()) not in _KINDS:
            if saved is None and boxes:
                raise record.error('expected the "start" record')
        elif end is not None and kind not in ("candidate", "start"):
            raise record.error(f'the "{kind}" record comes after the run has ended')
        elif kind == "start":
            if saved or end:
                raise record.error('a second "start" record; a result file holds one run')
            saved = Saved(_header(record))
            saved.backends += saved.header.backend.split("+")
        elif kind == "end" and (saved or record.members().get("points") == 0):
            end = record
        elif saved is None:
            raise record.error(f'expected the "start" record before any "{kind}" record')
        elif kind == "resume":
            algorithm, backend = record["algorithm"].text(), record["backend"].text()
            saved.header = replace(saved.header, algorithm=algorithm, backend=backend)
            saved.backends += backend.split("+")
        elif kind == "backend":
            saved.backends.append(record["backend"].text())
        elif kind == "segment":
            saved.segments.append(_segment(record, saved.header))
        elif kind == "bound":
            saved.bounds.append(_bound(record, saved.header))
        elif kind == "empty":
            for box in record["boxes"].entries() if boxes else ():
                saved.empty.append(_values(box, len(saved.header.names)))
        else:
            found = {"point": saved.points, "candidate": saved.candidates, "seen": saved.seen}
            found[kind].append(_point(record, saved.header))
    if saved and end:
        saved.status, saved.reason = _ending(end, saved)
        saved.stats, saved.conflict = _stats(end), _conflict(end)
        saved.gap = _gap(end, saved)
        saved.candidate_gap, saved.candidate_margins = _candidate_gap(end, saved)
        if "backends" in end:
            saved.backends = [name.text() for name in end["backends"].entries()]
    return saved


def _undominated_candidates(saved: Saved) -> tuple[Point, ...]:
    """The candidates of a killed run: what it had seen, less what is proven or dominated."""
    from paretosat.geometry.dominance import undominated  # late, since it imports NumPy

    unproven = best_first(saved.header, saved.seen + saved.candidates)
    proven = saved.points + [end for segment in saved.segments for end in segment.ends]
    kept = undominated([minimised(saved.header, point) for point in proven + unproven])
    return tuple(compress(unproven, kept[len(proven) :]))


def records_of(source: Source) -> Iterator[JsonValue]:
    source = replace(source, text=result_text(source))
    for number, line in enumerate(source.lines(), 1):
        where = f"{source.name}, line {number}"
        try:
            if line.strip():
                yield loads(line, where)
        except json.JSONDecodeError:
            # A killed run can leave only its last line unfinished.
            if number <= source.text.count("\n"):
                raise InputError(
                    f"{where}: not a JSON record; write results with --format jsonl"
                ) from None


def _header(record: JsonValue) -> Header:
    if (format := record["format"].count()) not in (EXACT_FORMAT, TOLERANCE_FORMAT):
        hint = "; a later version wrote this file" * (format > TOLERANCE_FORMAT)
        raise record["format"].error(
            f"expected {EXACT_FORMAT} or {TOLERANCE_FORMAT}, which this version of paretosat"
            f" reads, found {format}{hint}"
        )
    tolerance = None
    if format == TOLERANCE_FORMAT:
        if not 0 <= (share := record["tolerance"].number()) <= 1:
            raise record["tolerance"].expected("a share from 0 to 1")
        tolerance = float(share)
    objectives = record["objectives"].at_least_one("objective")
    return Header(
        model=record["model"].text(),
        query=record["query"].members(),
        names=tuple(objective["name"].text() for objective in objectives),
        senses=tuple(objective["sense"].one_of(("min", "max")) for objective in objectives),
        algorithm=record["algorithm"].text(),
        backend=record["backend"].text(),
        tolerance=tolerance,
        source=record["source"].text() if "source" in record else None,
        limits={name: limit.text() for name, limit in _named(record, "limits")},
    )


def _named(record: JsonValue, key: str) -> list[tuple[str, JsonValue]]:
    """The members of an object that the record may lack."""
    return [(name, record[key][name]) for name in record[key].members()] if key in record else []


def _values(node: JsonValue, objectives: int) -> tuple[int | Decimal, ...]:
    values = node.value
    if isinstance(values, list) and len(values) == objectives and set(map(type, values)) == {int}:
        return tuple(values)  # the usual case, of which a file may hold millions
    return tuple(node.numbers(objectives, "objective"))


def _point(record: JsonValue, header: Header, *, is_end: bool = False) -> Point:
    objectives, solution = record["objectives"], record["solution"].members()
    values: tuple[Any, ...] = _values(objectives, len(header.names))
    if header.tolerance is not None:
        solution = dict(zip(solution, _with_reals(solution.values()), strict=True))
        if is_end or float in map(type, with_reals(objectives.value)):
            values = tuple(float(Decimal(value)) for value in values)
            if not all(map(isfinite, values)):
                raise objectives.error("a value is too large for a float")
    totals = {
        name: None if total.value is None else total.number()
        for name, total in _named(record, "totals")
    }
    return Point(values, solution, _seconds(record, "seconds"), totals)


def _with_reals(values: Collection[Any]) -> Iterator[Any]:
    """Values that were written alike are one object, so each is turned only once."""
    distinct = dict(zip(map(id, values), values, strict=True))
    turned = {key: with_reals(value) for key, value in distinct.items()}
    return map(turned.__getitem__, map(id, values))


def _segment(record: JsonValue, header: Header) -> Segment:
    if header.tolerance is None or len(header.names) != 2:
        raise record.error('a "segment" record needs format 2 and two objectives')
    ends, seconds = record["ends"].entries(2, "end"), _seconds(record, "seconds")
    for end in ends:
        if not isinstance(end["open"].value, bool):
            raise end["open"].expected("true or false")
    first, second = (replace(_point(end, header, is_end=True), seconds=seconds) for end in ends)
    if first.solution.keys() != second.solution.keys() or not all(
        _can_mix(value, second.solution[name]) for name, value in first.solution.items()
    ):
        raise record["ends"].error("the two solutions must differ only in the values of reals")
    return Segment((first, second), (ends[0]["open"].value, ends[1]["open"].value), seconds)


def _can_mix(first: Any, second: Any) -> bool:
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(_can_mix, first, second))
    return bool(first == second) or {type(first), type(second)} <= {int, float, Decimal}


def _ending(record: JsonValue, saved: Saved) -> tuple[Status, Reason | None]:
    distinct = len({point.objectives for point in saved.points})
    segments = len({tuple(end.objectives for end in each.ends) for each in saved.segments})
    status = record["status"].one_of(get_args(Status))
    # A file with missing lines must not be taken for the whole front.
    if record["points"].count() != distinct:
        raise record["points"].expected(f"{distinct}, the number of points in the file")
    if "segments" in record and record["segments"].count() != segments:
        raise record["segments"].expected(f"{segments}, the number of segments in the file")
    if status != "stopped" and (status == "infeasible") != (distinct + segments == 0):
        size = front_size(distinct, segments) if segments else f"{distinct} points"
        raise record["status"].error(f'a run with {size} cannot be "{status}"')
    if record.members().get("reason") is None:
        return status, None
    return status, record["reason"].one_of(get_args(Reason))


def _gap(record: JsonValue, saved: Saved) -> float | None:
    if saved.status == "complete":
        return None if saved.header.query.keys() & {"weights", "order"} else 0.0
    if record.members().get("gap") is None:
        return None
    # Release 0.1 could write more than 1 where there is a tolerance. It proves as little as 1.
    if (gap := record["gap"].number()) < 0 or (gap > 1 and saved.header.tolerance is None):
        raise record["gap"].expected("a share from 0 to 1")
    return float(min(gap, 1))


def _candidate_gap(record: JsonValue, saved: Saved) -> tuple[float | None, Any]:
    count = len(saved.header.names)
    if saved.status == "complete":
        return (None, None) if saved.gap is None else (0.0, (0,) * count)
    if record.members().get("candidate_gap") is None:
        return None, None
    if (gap := record["candidate_gap"].number()) < 0:
        raise record["candidate_gap"].expected("a share of 0 or more")
    margins = _values(record["candidate_margins"], count)
    return float(Decimal(gap)), _as_computed(margins, saved.header)


def _bound(record: JsonValue, header: Header) -> Bound:
    count = len(header.names)
    numbers = (*_values(record["weights"], count), record["level"].number())
    if header.tolerance is None and not all(isinstance(each, int) for each in numbers):
        raise record.error("the weights and the level of an exact bound must be integers")
    *weights, level = _as_computed(numbers, header)
    for weight, sense in zip(weights, header.senses, strict=True):
        if weight and (weight > 0) != (sense == "min"):
            raise record["weights"].error("a weight has the wrong sign for its objective's sense")
    sides = record["box"].entries(count, "objective") if "box" in record else []
    box = [None if side.value is None else side.number() for side in sides]
    return Bound(tuple(weights), level, _as_computed(box, header))


def _as_computed(numbers: Iterable[int | Decimal | None], header: Header) -> tuple[Any, ...]:
    """A result with a tolerance has floats."""
    if header.tolerance is None:
        return tuple(numbers)
    return tuple(None if each is None else float(Decimal(each)) for each in numbers)


def _conflict(record: JsonValue) -> Conflict | None:
    if record.members().get("conflict") is None:
        return None
    conflict = record["conflict"]
    constraints, bounds = (
        tuple(name.text() for name in conflict[key].entries()) for key in ("constraints", "bounds")
    )
    return Conflict(constraints, bounds, conflict.members().get("minimal") is True)


def _stats(record: JsonValue) -> Stats:
    if "stats" not in record:
        return Stats()
    stats = record["stats"]
    sat, unsat = (stats[key].count() if key in stats else 0 for key in ("sat_calls", "unsat_calls"))
    return Stats(sat, unsat, _seconds(stats, "seconds"), _seconds(stats, "solve_seconds"))


def _seconds(record: JsonValue, key: str) -> float:
    if key not in record:
        return 0.0
    try:
        return float(record[key].number())
    except OverflowError:
        raise record[key].expected("a time in seconds") from None
