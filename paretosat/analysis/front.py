"""A result's distinct points, as integers that are all minimised."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import lcm
from reprlib import repr as brief

from paretosat.errors import LOG, InputError
from paretosat.formats.text import counted
from paretosat.lowering.problem import Vector
from paretosat.model.numbers import Number
from paretosat.result import Point, Result
from paretosat.results.reader import read_result
from paretosat.results.writer import best_first, front_size


class ScaledFront:
    """`vectors[i]` stands for `points[i]`, which has the first solution given for that point.

    A vector is the point times `factors`. These are equal but for sign, so weights still apply.
    """

    def __init__(self, result: Result) -> None:
        exact = {exact_values(point): point for point in reversed(result.points)}
        scale = common_scale(exact)
        self.factors = [scale if sense == "min" else -scale for sense in result.header.senses]
        by_vector = {scaled(values, self.factors): point for values, point in exact.items()}
        self.vectors = sorted(by_vector)
        self.points = [by_vector[vector] for vector in self.vectors]
        columns = list(zip(*self.vectors, strict=True))
        self.ideal, self.nadir = tuple(map(min, columns)), tuple(map(max, columns))
        self.ranges = [high - low for low, high in zip(self.ideal, self.nadir, strict=True)]
        self.whole = lcm(*filter(None, self.ranges))
        """Each objective's range, times its entry of `stretches`, equals this."""
        self.stretches = [self.whole // size if size else 0 for size in self.ranges]


def exact_values(point: Point) -> tuple[Number, ...]:
    return tuple([value if type(value) is int else _fraction(value) for value in point.objectives])


def _fraction(value: int | Decimal | float) -> Fraction:
    """A float stands for the decimal that it shows, so that 0.1 + 0.2 ties with 0.3."""
    return Fraction(str(value) if isinstance(value, float) else value)


def points_and_ends(result: Result) -> list[Point]:
    return [*result.points, *(end for segment in result.segments for end in segment.ends)]


def with_candidates(result: Result) -> Result:
    """Its candidates follow its points, for code that treats all plans alike. Never give it out."""
    return replace(result, points=(*result.points, *best_first(result.header, result.candidates)))


def proven_flags(result: Result, plans: Iterable[Point]) -> tuple[bool, ...]:
    unproven = set(map(id, result.candidates))
    return tuple(id(plan) not in unproven for plan in plans)


def left_out_note(result: Result, option: str) -> str:
    count = len(result.candidates)
    them = "it" if count == 1 else "them"
    return f"{counted(count, 'unproven candidate')} left out; {option} takes {them} too"


def warn_of_candidates(result: Result) -> None:
    if result.candidates:
        LOG.warning("%s", left_out_note(result, "candidates=True"))


def size_text(result: Result) -> str:
    return front_size(len({point.objectives for point in result.points}), len(result.segments))


def common_scale(rows: Iterable[Sequence[Number]]) -> int:
    return lcm(*{value.denominator for row in rows for value in row})


def scaled(values: Sequence[Number], factors: Sequence[int]) -> Vector:
    pairs = zip(values, factors, strict=True)
    return tuple([value.numerator * factor // value.denominator for value, factor in pairs])


def as_result(given: object) -> Result:
    if isinstance(given, Result):
        return given
    if isinstance(given, str | os.PathLike):
        return read_result(given)
    hint = "; call its result()" if hasattr(given, "result") else ""
    raise InputError(f"expected a Result or the path of one, not {brief(given)}{hint}")


def why_partial(result: Result) -> str | None:
    """None if the result holds the whole front."""
    if result.status == "stopped":
        return f"the run stopped with {size_text(result)} proven, and more may exist"
    if result.points and {"weights", "order"} & result.header.query.keys():
        return "the run was asked for one best point, not for the front"
    return None
