"""How good a stopped run's plans are, in words. Every figure is rounded so that it stays true."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from math import isclose
from operator import mul
from typing import Any, Protocol

from paretosat.formats.reals import full_text
from paretosat.formats.text import percent, printable
from paretosat.result import Bound, Header, Point

Amount = int | Decimal | float | Fraction
_MARGIN_DIGITS = 3
_SCORE_DIGITS = 8  # A score and its bound may be close, and should still be told apart.


class Ended(Protocol):
    """A `Result` or an `Ending`."""

    @property
    def candidates(self) -> Sequence[Point]: ...
    @property
    def candidate_gap(self) -> float | None: ...
    @property
    def candidate_margins(self) -> Sequence[Amount] | None: ...
    @property
    def bounds(self) -> Sequence[Bound]: ...


def wants_best(header: Header) -> bool:
    return bool(header.query.keys() & {"weights", "order"})


def amounts_text(header: Header, margins: Sequence[Amount]) -> str:
    """Such as "1,200 in cost and 3 in risk"."""
    *first, last = (
        f"{_rounded(margin, _MARGIN_DIGITS, ROUND_CEILING)} in {printable(name)}"
        for margin, name in zip(margins, header.names, strict=True)
    )
    return f"{', '.join(first)} and {last}" if first else last


def gap_margins(
    header: Header, gap: float, proven: Iterable[Point], candidates: Sequence[Point]
) -> list[Fraction]:
    """The gap of the proven points, in each objective's own units.

    With a tolerance, the ranges reach to the best solution in each objective, proven or not.
    """
    is_exact = header.tolerance is None
    plans = [*proven, *(() if is_exact else candidates)]
    margins = []
    for column in zip(*(plan.objectives for plan in plans), strict=True):
        low, high = _exact(min(column)), _exact(max(column))
        size = high - low if is_exact or high > low else max(Fraction(1), abs(low))
        margins.append(_exact(gap) * size)
    return margins


def candidate_notes(header: Header, ended: Ended) -> list[str]:
    """What is proven of the points and candidates together, a clause to a line."""
    if wants_best(header):
        return _best_notes(header, ended.candidates, ended.bounds)
    gap, margins = ended.candidate_gap, ended.candidate_margins
    if gap is None or margins is None:
        unknown = "no limit is stated on how much better another plan may be"
        return [unknown] if ended.candidates else []
    return [
        f"no plan beats these by more than {amounts_text(header, margins)}",
        f"so every solution is matched by one of them, to within {percent(gap)} of each range"
        if gap < 1
        else "that bound is loose: it is as wide as these plans' whole range, or wider",
    ]


def _best_notes(header: Header, plans: Sequence[Point], bounds: Sequence[Bound]) -> list[str]:
    if (weights := _costs(header)) is None:
        return []
    # A sum of maximised objectives alone reads best as it is, and not negated.
    sign = -1 if max(weights) <= 0 else 1
    score, beyond = _sum_text(header, [sign * each for each in weights]), ("less", "more")[sign < 0]
    notes = []
    if plans:
        cost = min(sum(map(mul, weights, map(_exact, plan.objectives))) for plan in plans)
        figure = _rounded(sign * cost, _SCORE_DIGITS, ROUND_FLOOR if sign < 0 else ROUND_CEILING)
        notes.append(f"the best plan found scores {figure} in {score}")
    if levels := [level for bound in bounds if (level := _level(bound, weights)) is not None]:
        limit = _rounded(
            sign * max(levels), _SCORE_DIGITS, ROUND_CEILING if sign < 0 else ROUND_FLOOR
        )
        notes.append(f"no plan scores {beyond} than {limit}" + f" in {score}" * (not plans))
    elif plans:
        notes.append("no limit is stated on how much better another plan may be")
    return notes


def _costs(header: Header) -> list[Fraction] | None:
    """The weights of the sum that the run minimised first. None if a file's query is damaged."""
    weights: Any = header.query.get("weights")
    if isinstance(order := header.query.get("order"), list | tuple) and order:
        weights = [int(name == order[0]) for name in header.names]
    try:
        pairs = zip(weights, header.senses, strict=True)
        costs = [_exact(weight) * (1 if sense == "min" else -1) for weight, sense in pairs]
    except (TypeError, ValueError, ArithmeticError):
        return None
    return costs if any(costs) else None


def _level(bound: Bound, weights: Sequence[Fraction]) -> Fraction | None:
    """The least that the sum with these weights can be, if that is what the bound is about."""
    own = list(map(_exact, bound.weights))
    if not any(own) or any(side is not None for side in bound.box):
        return None
    factor = sum(map(abs, weights), Fraction(0)) / sum(map(abs, own))
    for mine, weight in zip(own, weights, strict=True):
        is_near = isinstance(bound.level, float) and weight and isclose(factor * mine / weight, 1)
        if factor * mine != weight and not is_near:
            return None
    return factor * _exact(bound.level)


def _sum_text(header: Header, weights: Sequence[Fraction]) -> str:
    """Such as "2 * cost - value"."""
    terms = []
    for weight, name in sorted(zip(weights, header.names, strict=True), key=lambda t: t[0] < 0):
        if weight:
            size = full_text(Decimal(abs(weight.numerator)) / weight.denominator)
            terms.append(f"{'-' if weight < 0 else '+'} {f'{size} * ' * (size != '1')}{name}")
    return printable(" ".join(terms).removeprefix("+ "))


def _exact(value: Amount) -> Fraction:
    return Fraction(str(value) if isinstance(value, float) else value)


def _rounded(value: Amount, digits: int, rounding: str) -> str:
    """To this many digits, or to a whole number if that has more. A very long one is shortened."""
    exact = _exact(value)
    whole_digits = Decimal(int(exact)).adjusted() + 1
    context = Context(prec=max(digits, whole_digits * (whole_digits <= 18)), rounding=rounding)
    number = context.divide(exact.numerator, exact.denominator).normalize(context)
    return f"{number:,f}" if -9 < number.adjusted() < 18 else f"{number:e}"
