"""`pick`: from a front to a point, or a few. Values are compared exactly."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from operator import mul
from typing import Any

from paretosat.analysis.decisions import shared
from paretosat.analysis.front import (
    ScaledFront,
    as_result,
    points_and_ends,
    proven_flags,
    warn_of_candidates,
    why_partial,
    with_candidates,
)
from paretosat.analysis.segment_choices import Choices
from paretosat.errors import InputError
from paretosat.lowering.problem import Vector
from paretosat.model.numbers import Number, as_decimal, over_one_denominator
from paretosat.model.preference import Numbers, read_numbers, read_order, read_weights
from paretosat.result import Point, Result


@dataclass(frozen=True)
class Summary:
    """`best` has a point for each objective, by name. `shared` holds in every solution given."""

    ideal: tuple[int | Decimal, ...]
    nadir: tuple[int | Decimal, ...]
    best: dict[str, Point]
    compromise: Point
    shared: dict[str, Any]


@dataclass(frozen=True)
class Selection:
    """The points picked. If it is `partial`, they were picked from only a part of the front.

    `coverage_error` comes with `represent`, and `summary` when no way to pick was given.
    """

    points: tuple[Point, ...]
    partial: bool
    coverage_error: Fraction | None = None
    summary: Summary | None = None
    proven: tuple[bool, ...] = field(default=(), compare=False)
    """For each of `points`, whether it is proven. Only with `candidates=True` may one not be."""

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, index: int) -> Point:
        return self.points[index]


def pick(
    result: Result | str | os.PathLike[str],
    *,
    weights: Numbers | None = None,
    order: str | Iterable[str] | None = None,
    reference: Numbers | None = None,
    represent: int | None = None,
    candidates: bool = False,
) -> Selection:
    """Choose among the points of a result, in one of four ways, or summarise it with none.

    `weights` and `reference` have a number for each objective, in its own units. `order` names
    objectives, most important first. `represent` is a number of points to cover the front with.
    A point inside a segment is chosen where that is best, and an open end never is.
    With `candidates`, the choice is among a stopped run's candidates too.
    """
    ways = {"weights": weights, "order": order, "reference": reference, "represent": represent}
    if len(given := [name for name, way in ways.items() if way is not None]) > 1:
        raise InputError(f"{' and '.join(given)} are different ways to pick; give only one")
    if represent is not None and not (isinstance(represent, Integral) and represent >= 1):
        raise InputError(f"represent: the number of points must be 1 or more, not {represent!r}")
    result = as_result(result)
    if not candidates:
        warn_of_candidates(result)
    plans = with_candidates(result) if candidates else result
    picked = _picked(plans, weights, order, reference, represent)
    return replace(picked, proven=proven_flags(result, picked))


def _picked(
    result: Result,
    weights: Numbers | None,
    order: str | Iterable[str] | None,
    reference: Numbers | None,
    represent: int | None,
) -> Selection:
    choices = Choices(result)
    front, names, partial = choices.front(), result.header.names, why_partial(result) is not None
    if weights is not None:
        return Selection(choices.solved(_weighted(front, read_weights(weights, names))), partial)
    if order is not None:
        return Selection(choices.solved(_ordered(front, read_order(order, names))), partial)
    if reference is not None:
        targets = read_numbers(reference, names, "reference")
        return Selection(choices.solved(_nearest(choices, front, targets)), partial)
    if not front.points:
        return Selection((), partial)
    if represent is not None and result.segments:
        from paretosat.analysis import segment_coverage

        points, error = segment_coverage.cover(result, choices, int(represent))
        return Selection(choices.solved(points), partial, error)
    if represent is not None:
        from paretosat.analysis.coverage import cover

        places, error = cover(front, int(represent))
        return Selection(tuple(front.points[place] for place in places), partial, error)
    summary = _summary(result, choices, front)
    distinct = {point.objectives: point for point in (*summary.best.values(), summary.compromise)}
    return Selection(tuple(distinct.values()), partial, summary=summary)


def _least(front: ScaledFront, key: Callable[[Vector], Any]) -> tuple[Point, ...]:
    """The vectors are sorted, so a tie goes to the objectives in their order."""
    keys = list(map(key, front.vectors))
    return (front.points[keys.index(min(keys))],) if keys else ()


def _weighted(front: ScaledFront, weights: Sequence[Fraction]) -> tuple[Point, ...]:
    whole, _ = over_one_denominator(weights)
    return _least(front, lambda vector: sum(map(mul, whole, vector)))


def _ordered(front: ScaledFront, order: Sequence[int]) -> tuple[Point, ...]:
    return _least(front, lambda vector: [vector[place] for place in order])


def _nearest(choices: Choices, front: ScaledFront, targets: Sequence[Number]) -> tuple[Point, ...]:
    """By the worst shortfall, as a share of its objective's range, and then by their sum."""
    if choices.add_balanced(front, list(map(mul, targets, front.factors))):
        front = choices.front()
    whole, scale = over_one_denominator(list(map(mul, targets, front.factors)))
    varying = [(place, stretch) for place, stretch in enumerate(front.stretches) if stretch]

    def shortfall(vector: Vector) -> tuple[int, int]:
        shares = [(vector[place] * scale - whole[place]) * stretch for place, stretch in varying]
        return max(shares, default=0), sum(shares)

    return _least(front, shortfall)


def _summary(result: Result, choices: Choices, front: ScaledFront) -> Summary:
    corners = [list(map(Fraction, corner, front.factors)) for corner in (front.ideal, front.nadir)]
    number: Any = float if float in map(type, front.points[0].objectives) else as_decimal
    ideal, nadir = (tuple(map(number, corner)) for corner in corners)
    names = result.header.names
    chosen = [_ordered(front, [place])[0] for place in range(len(names))]
    *best, compromise = choices.solved([*chosen, *_nearest(choices, front, corners[0])])
    common = shared(points_and_ends(result))
    return Summary(ideal, nadir, dict(zip(names, best, strict=True)), compromise, common)
