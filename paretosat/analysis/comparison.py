"""`compare`: what other results, or other programs, found of a front."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from paretosat.analysis.front import as_result, common_scale, exact_values, scaled, why_partial
from paretosat.analysis.indicators import ReferenceSet
from paretosat.analysis.values import Values, given_values, read_values
from paretosat.errors import InputError
from paretosat.formats.results.reader import read_records, records_of
from paretosat.formats.source import read_source
from paretosat.formats.text import counted
from paretosat.geometry.dominance import Vectors
from paretosat.model.numbers import Number, as_decimal, decimal_places
from paretosat.result import Header, Point, Result

_FLOAT_NOISE = 10**12


@dataclass(frozen=True)
class Score:
    """One set of points against the first result. A measure is None where it has no meaning.

    `found` counts the first's points that the set has, and `beyond` the set's points that none of
    the first's dominates or equals. If it is `partial`, the first is only a part of the front.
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


def compare(
    result: Result | str | os.PathLike[str],
    *others: Result | str | os.PathLike[str] | Iterable[Any],
) -> tuple[Score, ...]:
    """A score for each of the others: a result, a table of objective values, or rows of them."""
    if not others:
        raise InputError("compare needs a result, and at least one other to score against it")
    if sum(isinstance(given, str) and given == "-" for given in (result, *others)) > 1:
        raise InputError("only one of the files can come from standard input")
    first = as_result(result)
    points = {exact_values(point): point for point in reversed(first.points)}
    points = dict(reversed(points.items()))
    sets = [_read(other, f"other {place}", first.header) for place, other in enumerate(others, 1)]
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
    reference_set = ReferenceSet(list(own), [scale // power for power in powers]) if own else None
    known = Vectors(len(factors), own)
    partial = why_partial(first) is not None

    def score(other: _Set) -> Score:
        distinct = {scaled(row, factors) for row in other.rows}
        vectors = sorted(distinct)
        missed = tuple(point for vector, point in own.items() if vector not in distinct)
        found = len(own) - len(missed)
        beyond = sum(vector not in own and not known.below(vector) for vector in vectors)
        ratio, estimated = (0.0 if own else None), False
        epsilon = relative = spread = None
        if reference_set and vectors:
            ratio, estimated = reference_set.hypervolume_ratio(vectors)
            epsilon = as_decimal(Fraction(reference_set.epsilon(vectors), scale))
            relative, spread = (
                reference_set.relative_epsilon(vectors),
                reference_set.spread(vectors),
            )
        notes = other.notes + _negated(first.header, list(points), other.rows)
        if beyond:
            notes.append(_beyond(first, beyond))
        share = found / len(own) if own else None
        measures = share, ratio, estimated, epsilon, relative, spread
        return Score(
            other.name, len(vectors), found, *measures, beyond, partial, tuple(notes), missed
        )

    return tuple(map(score, sets))


@dataclass
class _Set:
    name: str
    rows: list[Values]
    is_result: bool = False
    notes: list[str] = field(default_factory=list)


def _read(given: object, name: str, header: Header) -> _Set:
    if isinstance(given, str | os.PathLike):
        source = read_source(given, may_be_cut=True)
        name = source.name
        if not source.text.lstrip().startswith("{"):
            return _Set(name, read_values(source, header.names))
        if (saved := read_records(records_of(source), boxes=False)) is None:
            raise InputError(f'{name}: no "start" record; write results with --format jsonl')
        points = tuple(saved.points)
        given = Result(saved.header, points, saved.status or "stopped", saved.reason, saved.stats)
    if not isinstance(given, Result):
        return _Set(name, given_values(given, header.names, name))
    places = _matched(header, given.header, name)
    rows = [
        tuple([values[place] for place in places]) for values in map(exact_values, given.points)
    ]
    notes = [f"it is partial: {why}"] if (why := why_partial(given)) else []
    if given.header.model != header.model:
        notes.append("it is of another model than the first")
    return _Set(name, rows, True, notes)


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


def _beyond(first: Result, count: int) -> str:
    fact = f"it has {counted(count, 'point')} that no point of the first dominates or equals"
    if why_partial(first) or "bounds" in first.header.query:
        return fact
    return f"{fact}, which no solution of the first's model can reach"
