"""All that a result claims, true or not."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import get_args

from paretosat.errors import InputError
from paretosat.formats.exact_json import JsonValue
from paretosat.formats.source import read_source
from paretosat.result import Point, Result, Status
from paretosat.results.reader import read_records, records_of


@dataclass(frozen=True)
class Claims:
    where: str
    result: Result
    count: int | None
    """The number of points that the `end` record gives."""
    backends: frozenset[str]
    """Those that had a hand in it: back ends take turns, and a resumed run may change them."""
    empty: Sequence[Sequence[int | Decimal]] = ()
    """Boxes said to hold no solution, each by its worst values."""
    segment_count: int | None = None
    seen: Sequence[Point] = ()
    """Solutions that were saved on the way. Unlike a candidate, one may be dominated."""


def claims_of(result: Result | str | os.PathLike[str]) -> Claims:
    if isinstance(result, Result):
        makers = frozenset([*result.header.backend.split("+"), *result.backends])
        return Claims("the result", result, None, makers)
    source = read_source(result, may_be_cut=True)
    backends: set[str] = set()
    ends: list[JsonValue] = []

    def records() -> Iterator[JsonValue]:
        """The reader refuses an ending that miscounts. Here that is a claim to refute."""
        points: set[tuple[int | Decimal, ...]] = set()
        for record in records_of(source):
            kind = record["type"].text()
            if kind == "end":
                ends.append(record)
                honest = {**record.members(), "status": "stopped", "points": len(points)}
                honest.pop("segments", None)
                yield replace(record, value=honest)
                continue
            yield record
            if kind in ("start", "resume", "backend"):
                backends.update(record["backend"].text().split("+"))
            elif kind == "point":
                points.add(tuple(record["objectives"].value))

    saved = read_records(records())
    if saved is None:
        raise InputError(f'{source.name}: no "start" record; write results with --format jsonl')
    status: Status = ends[0]["status"].one_of(get_args(Status)) if ends else "stopped"
    count = ends[0]["points"].count() if ends else None
    read = replace(saved.result(), status=status)
    segments = ends[0]["segments"].count() if ends and "segments" in ends[0] else None
    makers = frozenset([*backends, *saved.backends])
    return Claims(source.name, read, count, makers, saved.empty, segments, saved.seen)
