"""Reads a JSON Lines result file, even one whose run was killed."""

import json
import os
from collections.abc import Iterator
from typing import get_args

from paretosat.errors import InputError
from paretosat.formats.exact_json import Node, loads
from paretosat.formats.jsonl import FORMAT
from paretosat.formats.source import Source, read_source
from paretosat.result import Conflict, Header, Point, Reason, Result, Stats, Status


def read_result(path: str | os.PathLike[str]) -> Result:
    """Read what `paretosat solve --format jsonl` wrote. The path "-" is standard input.

    A file with no `end` record is `stopped`, and its `reason` is None.
    """
    source = read_source(path, may_be_cut=True)
    header, end = None, None
    found: dict[str, list[Point]] = {"point": [], "candidate": []}
    for record in _records(source):
        kind = record["type"].text()
        if kind not in ("start", "end", *found):
            continue
        if header is None:
            if kind != "start":
                raise record.error(f'expected the "start" record before any "{kind}" record')
            header = _header(record)
        elif kind == "start":
            raise record.error('a second "start" record; a result file holds one run')
        elif end is not None and kind != "candidate":
            raise record.error(f'the "{kind}" record comes after the run has ended')
        elif kind == "end":
            end = record
        else:
            found[kind].append(_point(record, len(header.names)))
    if header is None:
        raise InputError(f'{source.name}: no "start" record; write results with --format jsonl')
    points, candidates = tuple(found["point"]), tuple(found["candidate"])
    if end is None:
        seconds = max((point.seconds for point in points + candidates), default=0.0)
        return Result(header, points, "stopped", None, Stats(seconds=seconds), candidates)
    status, reason = _ending(end, len({point.objectives for point in points}))
    return Result(header, points, status, reason, _stats(end), candidates, _conflict(end))


def _records(source: Source) -> Iterator[Node]:
    lines = source.text.split("\n")
    for number, line in enumerate(lines, 1):
        where = f"{source.name}, line {number}"
        try:
            if line.strip():
                yield loads(line, where)
        except json.JSONDecodeError:
            if number < len(lines):  # Only a line with no end can be one that a killed run left.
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


def _point(record: Node, objectives: int) -> Point:
    values = tuple(record["objectives"].numbers(objectives, "objective"))
    return Point(values, record["solution"].members(), _seconds(record, "seconds"))


def _ending(record: Node, distinct: int) -> tuple[Status, Reason | None]:
    status = record["status"].one_of(get_args(Status))
    # A file that lost lines must not pass for the whole front.
    if record["points"].count() != distinct:
        raise record["points"].expected(f"{distinct}, the number of points in the file")
    if status != "stopped" and (status == "infeasible") != (distinct == 0):
        raise record["status"].error(f'a run with {distinct} points cannot be "{status}"')
    if record.members().get("reason") is None:
        return status, None
    return status, record["reason"].one_of(get_args(Reason))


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
