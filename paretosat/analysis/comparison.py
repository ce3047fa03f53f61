"""`compare`: what other results, or other programs, found of a front."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import compress
from operator import mul
from typing import Any

from paretosat.analysis.approximate import Measures, Piece, measure
from paretosat.analysis.front import (
    as_result,
    common_scale,
    exact_values,
    left_out_note,
    proven_flags,
    scaled,
    why_partial,
    with_candidates,
)
from paretosat.analysis.indicators import ReferenceSet, as_table, beyond_all
from paretosat.analysis.values import Values, given_values, read_values
from paretosat.errors import InputError
from paretosat.formats.source import read_source
from paretosat.formats.text import counted
from paretosat.model.collector import collector_paused
from paretosat.model.numbers import Number, as_decimal, decimal_places
from paretosat.result import Header, Point, Result, Segment
from paretosat.results.attachment import has_result
from paretosat.results.reader import result_in
from paretosat.results.writer import front_size

# A value within one part in this many of a round one was printed from a float.
_FLOAT_NOISE = 10**12
_OPTION = "--candidates (candidates=True)"


@dataclass(frozen=True)
class Score:
    """One set of points against the first result. A measure is None where it has no meaning.

    `found` counts the first's points that the set has, and `beyond` the set's points that none of
    the first's dominates or equals. If it is `partial`, the first is only a part of the front.
    A segment counts as one, in `found` if all of it is there, and in `beyond` if any of it is.
    `tolerance` is the share of each range within which values match, or None if they must be equal.
    With `candidates=True`, a result's candidates are counted and measured along with its points.
    """

    name: str
    points: int
    found: int
    share: float | None
    hypervolume_ratio: float | None
    hypervolume_estimated: bool
    epsilon: int | Decimal | None
    relative_epsilon: float | None
    spread: float | None
    beyond: int
    partial: bool
    notes: tuple[str, ...]
    missed: tuple[Point, ...] = field(repr=False)
    segments: int = 0
    missed_segments: tuple[Segment, ...] = field(default=(), repr=False)
    tolerance: float | None = None
    proven: int | None = None
    """How many of its `points` are proven. None if it is not a result."""
    missed_proven: tuple[bool, ...] = field(default=(), repr=False)
    """For each of `missed`, whether it is proven."""


@collector_paused()
def compare(
    result: Result | str | os.PathLike[str],
    *others: Result | str | os.PathLike[str] | Iterable[Any],
    candidates: bool = False,
) -> tuple[Score, ...]:
    """A score for each of the others: a result, a table of objective values, or rows of them.

    With `candidates`, those of every result take part, the first's too.
    """
    if not others:
        raise InputError("compare needs a result, and at least one other to score against it")
    if sum(isinstance(given, str) and given == "-" for given in (result, *others)) > 1:
        raise InputError("only one of the files can come from standard input")
    first = as_result(result)
    plans = (with_candidates(first) if candidates else first).points
    points = {exact_values(point): point for point in reversed(plans)}
    points = dict(reversed(points.items()))
    sets = [
        _read(other, f"other {place}", first.header, candidates)
        for place, other in enumerate(others, 1)
    ]
    if first.candidates and not candidates:
        for other in sets:
            other.notes.append(f"the first has {left_out_note(first, _OPTION)}")
    if first.tolerance is not None:
        return tuple(_approximate_score(first, points, other) for other in sets)
    powers = [
        10 ** max((decimal_places(values[place]) for values in points), default=0)
        for place in range(len(first.header.names))
    ]
    for other in sets:
        if not other.is_result:
            other.rows = [tuple(map(_denoised, row, powers)) for row in other.rows]
    scale = common_scale([[Fraction(1, max(powers))], *(row for s in sets for row in s.rows)])
    factors = [scale if sense == "min" else -scale for sense in first.header.senses]
    own = {scaled(values, factors): point for values, point in points.items()}
    steps = [scale // power for power in powers]
    reference_set = ReferenceSet(as_table(own), steps) if own else None

    def score(other: _Set) -> Score:
        if other.tolerance is not None:
            return _approximate_score(first, points, other)
        # Not a set, whose order would make each pass over it jump about in memory.
        distinct = dict.fromkeys(scaled(row, factors) for row in other.rows)
        new = [vector for vector in distinct if vector not in own]
        found = [vector in distinct for vector in own]
        measures = Measures(found, [True] * len(new), 0.0 if own else None)
        if new and reference_set:
            measures.beyond = beyond_all(as_table(new), reference_set.vectors).tolist()
        if reference_set and distinct:
            vectors = as_table(distinct)
            ratio = reference_set.hypervolume_ratio(vectors)
            measures.hypervolume_ratio, measures.hypervolume_estimated = ratio
            measures.epsilon = as_decimal(Fraction(reference_set.epsilon(vectors), scale))
            measures.relative_epsilon = reference_set.relative_epsilon(vectors)
            measures.spread = reference_set.spread(vectors)
        return _score(first, points, other, len(distinct), measures)

    return tuple(map(score, sets))


@dataclass
class _Set:
    name: str
    rows: list[Values]
    is_result: bool = False
    notes: list[str] = field(default_factory=list)
    segments: list[Piece] = field(default_factory=list)
    tolerance: float | None = None
    proven: int | None = None


def _approximate_score(first: Result, points: dict[Values, Point], other: _Set) -> Score:
    signs = [1 if sense == "min" else -1 for sense in first.header.senses]

    def pieces(rows: Iterable[Values], segments: Iterable[Iterable[Values]]) -> list[Piece]:
        ends = (*((row, row) for row in rows), *segments)
        minimised = (sorted(tuple(map(mul, end, signs)) for end in pair) for pair in ends)
        return [(start, end) for start, end in minimised]

    rows = list(dict.fromkeys(other.rows))
    own = pieces(points, (map(exact_values, segment.ends) for segment in first.segments))
    tolerance = max(first.tolerance or 0.0, other.tolerance or 0.0)
    measures = measure(own, pieces(rows, other.segments), tolerance)
    return _score(first, points, other, len(rows), measures)


def _score(
    first: Result, points: dict[Values, Point], other: _Set, distinct: int, measures: Measures
) -> Score:
    is_missed = [not found for found in measures.found]
    ends = [exact_values(end) for segment in first.segments for end in segment.ends]
    notes = other.notes + _negated(first.header, [*points, *ends], other.rows)
    if any(beyond := measures.beyond):
        counts = sum(beyond[:distinct]), sum(beyond[distinct:])
        is_mixed = other.proven not in (None, distinct) or not all(
            proven_flags(first, points.values())
        )
        notes.append(_beyond(first, *counts, is_mixed=is_mixed))
    missed = tuple(compress(points.values(), is_missed))
    return Score(
        name=other.name,
        points=distinct,
        found=sum(measures.found),
        share=sum(measures.found) / len(is_missed) if is_missed else None,
        hypervolume_ratio=measures.hypervolume_ratio,
        hypervolume_estimated=measures.hypervolume_estimated,
        epsilon=measures.epsilon,
        relative_epsilon=measures.relative_epsilon,
        spread=measures.spread,
        beyond=sum(measures.beyond),
        partial=why_partial(first) is not None,
        notes=tuple(notes),
        missed=missed,
        segments=len(other.segments),
        missed_segments=tuple(compress(first.segments, is_missed[len(points) :])),
        tolerance=max(
            (t for t in (first.tolerance, other.tolerance) if t is not None), default=None
        ),
        proven=other.proven,
        missed_proven=proven_flags(first, missed),
    )


def _read(given: object, name: str, header: Header, candidates: bool) -> _Set:
    if isinstance(given, str | os.PathLike):
        source = read_source(given, may_be_cut=True)
        name = source.name
        if not (source.text.lstrip().startswith("{") or has_result(source)):
            return _Set(name, read_values(source, header.names))
        given = result_in(source)
    if not isinstance(given, Result):
        return _Set(name, given_values(given, header.names, name))
    places = _matched(header, given.header, name)

    def row(point: Point) -> Values:
        values = exact_values(point)
        return tuple([values[place] for place in places])

    segments = [(row(segment.ends[0]), row(segment.ends[1])) for segment in given.segments]
    notes = [f"it is partial: {why}"] if (why := why_partial(given)) else []
    if given.header.model != header.model:
        notes.append("it is of another model than the first")
    if given.candidates and not candidates:
        notes.append(f"it has {left_out_note(given, _OPTION)}")
    rows = list(map(row, (with_candidates(given) if candidates else given).points))
    proven = len({point.objectives for point in given.points})
    return _Set(name, rows, True, notes, segments, given.tolerance, proven)


def _matched(first: Header, other: Header, name: str) -> list[int]:
    if sorted(first.names) != sorted(other.names):
        theirs, own = (", ".join(map(repr, header.names)) for header in (other, first))
        raise InputError(f"{name}: its objectives are {theirs}, but the first result's are {own}")
    places = [other.names.index(objective) for objective in first.names]
    for objective, sense, place in zip(first.names, first.senses, places, strict=True):
        if other.senses[place] != sense:
            raise InputError(
                f"{name}: it {other.senses[place]}imises {objective!r},"
                f" but the first result {sense}imises it"
            )
    return places


def _denoised(value: Number, power: int) -> Number:
    """0.30000000000000004, from a program that adds floats, is the first result's 0.3."""
    if power % value.denominator == 0:
        return value
    digits, denominator = value.numerator * power, value.denominator
    nearest = (2 * digits + denominator) // (2 * denominator)
    error = abs(digits - nearest * denominator)
    # Noise is small beside the value, or beside the last place for a zero, and never half a place.
    if error * _FLOAT_NOISE <= max(abs(digits), denominator) and error * 100 <= denominator:
        return Fraction(nearest, power)
    return value


def _negated(header: Header, own: Sequence[Values], theirs: Sequence[Values]) -> list[str]:
    columns = zip(*own, strict=True), zip(*theirs, strict=True)
    return [
        f"its values of {name!r} have the other sign; give them as they are, not negated"
        for name, sense, mine, other in zip(header.names, header.senses, *columns, strict=False)
        if sense == "max" and min(other) < 0 < max(mine) and max(other) <= 0 <= min(mine)
    ]


def _beyond(first: Result, points: int, segments: int, *, is_mixed: bool) -> str:
    """If it `is_mixed`, candidates take part."""
    size = counted(points + segments, "plan") if is_mixed else front_size(points, segments)
    fact = (
        f"it has {size} that no {'plan' if is_mixed else 'point'} of the first dominates or equals"
    )
    if why_partial(first) or "bounds" in first.header.query:
        return fact
    return f"{fact}, which no solution of the first's model can reach"
