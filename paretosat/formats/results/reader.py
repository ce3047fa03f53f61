"""Reads a JSON Lines result file, even one whose run was killed."""

import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from itertools import compress
from typing import get_args

from paretosat.errors import InputError
from paretosat.formats.exact_json import Node, loads
from paretosat.formats.results.jsonl import FORMAT, Corner
from paretosat.formats.source import Source, read_source
from paretosat.result import Conflict, Header, Point, Reason, Result, Stats, Status

_KINDS = ("start", "resume", "backend", "point", "candidate", "seen", "empty", "end")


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


def read_result(path: str | os.PathLike[str]) -> Result:
    """Read what `paretosat solve --format jsonl` wrote. The path "-" is standard input.

    A file with no `end` record is `stopped`, and its `reason` is None.
    """
    source = read_source(path, may_be_cut=True)
    saved = read_records(records_of(source), boxes=False)
    if saved is None:
        raise InputError(
            f'{source.name}: no "start" record; it was not written with --format jsonl,'
            " or its run stopped before the model was read"
        )
    points, candidates = tuple(saved.points), tuple(saved.candidates)
    backends = tuple(dict.fromkeys(saved.backends))
    if saved.status is None:
        seconds = max((point.seconds for point in points + candidates), default=0.0)
        candidates = _undominated_candidates(saved) if saved.seen else candidates
        return Result(
            saved.header,
            points,
            "stopped",
            None,
            Stats(seconds=seconds),
            candidates,
            backends=backends,
        )
    ending = saved.status, saved.reason, saved.stats, candidates, saved.conflict, saved.gap
    return Result(saved.header, points, *ending, backends)


def read_records(records: Iterable[Node], *, boxes: bool = True) -> Saved | None:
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
        elif kind == "empty":
            for box in record["boxes"].entries() if boxes else ():
                saved.empty.append(_values(box, len(saved.header.names)))
        else:
            found = {"point": saved.points, "candidate": saved.candidates, "seen": saved.seen}
            found[kind].append(_point(record, len(saved.header.names)))
    if saved and end:
        saved.status, saved.reason = _ending(end, len({each.objectives for each in saved.points}))
        saved.stats, saved.conflict = _stats(end), _conflict(end)
        saved.gap = _gap(end, saved)
        if "backends" in end:
            saved.backends = [name.text() for name in end["backends"].entries()]
    return saved


def _undominated_candidates(saved: Saved) -> tuple[Point, ...]:
    """The candidates of a killed run: what it had seen, less what is proven or dominated."""
    from paretosat.geometry.dominance import undominated  # late, since it imports NumPy

    signs = [1 if sense == "min" else -1 for sense in saved.header.senses]

    def minimised(point: Point) -> list[Fraction]:
        return [sign * Fraction(at) for sign, at in zip(signs, point.objectives, strict=True)]

    unproven = sorted(saved.seen + saved.candidates, key=minimised)
    kept = undominated(list(map(minimised, saved.points + unproven)))
    return tuple(compress(unproven, kept[len(saved.points) :]))


def records_of(source: Source) -> Iterator[Node]:
    lines = source.text.split("\n")
    for number, line in enumerate(lines, 1):
        where = f"{source.name}, line {number}"
        try:
            if line.strip():
                yield loads(line, where)
        except json.JSONDecodeError:
            if number < len(lines):  # A killed run can leave only its last line unfinished.
                raise InputError(
                    f"{where}: not a JSON record; write results with --format jsonl"
                ) from None


def _header(record: Node) -> Header:
    if record["format"].count() != FORMAT:
        raise record["format"].expected(f"{FORMAT}, which this version of paretosat reads")
    objectives = record["objectives"].at_least_one("objective")
    return Header(
        model=record["model"].text(),
        query=record["query"].members(),
        names=tuple(objective["name"].text() for objective in objectives),
        senses=tuple(objective["sense"].one_of(("min", "max")) for objective in objectives),
        algorithm=record["algorithm"].text(),
        backend=record["backend"].text(),
    )


def _values(node: Node, objectives: int) -> tuple[int | Decimal, ...]:
    values = node.value
    if isinstance(values, list) and len(values) == objectives and set(map(type, values)) == {int}:
        return tuple(values)  # the usual case, of which a file may hold millions
    return tuple(node.numbers(objectives, "objective"))


def _point(record: Node, objectives: int) -> Point:
    values = _values(record["objectives"], objectives)
    return Point(values, record["solution"].members(), _seconds(record, "seconds"))


def _ending(record: Node, distinct: int) -> tuple[Status, Reason | None]:
    status = record["status"].one_of(get_args(Status))
    # A file with missing lines must not be taken for the whole front.
    if record["points"].count() != distinct:
        raise record["points"].expected(f"{distinct}, the number of points in the file")
    if status != "stopped" and (status == "infeasible") != (distinct == 0):
        raise record["status"].error(f'a run with {distinct} points cannot be "{status}"')
    if record.members().get("reason") is None:
        return status, None
    return status, record["reason"].one_of(get_args(Reason))


def _gap(record: Node, saved: Saved) -> float | None:
    if saved.status == "complete":
        return None if saved.header.query.keys() & {"weights", "order"} else 0.0
    if record.members().get("gap") is None:
        return None
    if not 0 <= (gap := record["gap"].number()) <= 1:
        raise record["gap"].expected("a share from 0 to 1")
    return float(gap)


def _conflict(record: Node) -> Conflict | None:
    if record.members().get("conflict") is None:
        return None
    conflict = record["conflict"]
    constraints, bounds = (
        tuple(name.text() for name in conflict[key].entries()) for key in ("constraints", "bounds")
    )
    return Conflict(constraints, bounds, conflict.members().get("minimal") is True)


def _stats(record: Node) -> Stats:
    if "stats" not in record:
        return Stats()
    stats = record["stats"]
    sat, unsat = (stats[key].count() if key in stats else 0 for key in ("sat_calls", "unsat_calls"))
    return Stats(sat, unsat, _seconds(stats, "seconds"), _seconds(stats, "solve_seconds"))


def _seconds(record: Node, key: str) -> float:
    if key not in record:
        return 0.0
    try:
        return float(record[key].number())
    except OverflowError:
        raise record[key].expected("a time in seconds") from None
