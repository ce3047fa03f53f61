"""Results that release 0.1.0 wrote for an adopted model, of which it misread a part.

The front may be the same or not. So such a result matches the model, but only its solutions are
carried over: what it claims of them is proven again.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import isclose

from paretosat.errors import LOG, InputError, SolverError
from paretosat.model.evaluate import Evaluator
from paretosat.model.fingerprint import fingerprint
from paretosat.model.model import Model, origin
from paretosat.model.numbers import as_decimal
from paretosat.model.reals import has_reals
from paretosat.result import Point, Result

# A solver leaves an integer off by at most this, and all other noise is smaller.
_NOISE = 1e-5
# Beyond this, an objective's value is another value, and not the same one rounded otherwise.
_ROUNDING = 1e-9
# For a result that was exact, of a model whose reals can no longer be made discrete.
_USUAL_TOLERANCE = 1e-6


def is_earlier_hash(model: Model, saved_hash: str) -> bool:
    """Whether it is the hash that the model had then, and has no longer."""
    return origin(model).earlier_hash == saved_hash and fingerprint(model) != saved_hash


def restated(model: Model, result: Result) -> Result:
    """The result with the model's hash, and its last digits as the model now gives them."""
    reader = _Rereader(model)
    segments = [
        replace(each, ends=(reader.snapped(each.ends[0]), reader.snapped(each.ends[1])))
        for each in result.segments
    ]
    tolerance = result.tolerance or (None if reader.is_exact else _USUAL_TOLERANCE)
    return replace(
        result,
        header=replace(result.header, model=fingerprint(model), tolerance=tolerance),
        points=tuple(map(reader.restated, result.points)),
        candidates=tuple(map(reader.restated, result.candidates)),
        segments=tuple(segments),
    )


def still_solutions(model: Model, points: Iterable[Point]) -> Iterator[Point]:
    """To resume from: those that an exact evaluation bears out, with the values that it gives."""
    LOG.warning(
        "the result was written when a part of the adopted model was read otherwise, "
        "so its front is proven again"
    )
    reader = _Rereader(model)
    return filter(None, map(reader.evaluated, map(reader.snapped, points)))


class _Rereader:
    def __init__(self, model: Model) -> None:
        from paretosat.lowering.discretise import discretised

        discrete = discretised(model, all_solutions=False) if has_reals(model) else model
        self.is_exact = discrete is not None
        self._evaluator = Evaluator(discrete) if discrete else None
        self._grids = [each for each in (discrete or model).variables if each.step]

    def snapped(self, point: Point) -> Point:
        """With each value that is only just off its variable's steps put on them."""
        solution = dict(point.solution)
        for each in self._grids:
            value = solution.get(each.name)
            if isinstance(value, int | Decimal):
                low = Fraction(each.low)
                near = low + round((Fraction(value) - low) / each.step) * each.step
                if abs(near - Fraction(value)) <= _NOISE:
                    solution[each.name] = as_decimal(near)
        return replace(point, solution=solution)

    def evaluated(self, point: Point) -> Point | None:
        if not self._evaluator:
            return None
        try:
            reached = self._evaluator.objectives(self._evaluator.values(point.solution))
        except (InputError, SolverError):
            return None
        return replace(point, objectives=tuple(map(as_decimal, reached)))

    def restated(self, point: Point) -> Point:
        """A false record stays false, so that `verify` refutes it."""
        point = self.snapped(point)
        if (now := self.evaluated(point)) is None or len(now.objectives) != len(point.objectives):
            return point
        pairs = zip(now.objectives, point.objectives, strict=True)
        is_same = all(isclose(a, b, rel_tol=_ROUNDING, abs_tol=_ROUNDING) for a, b in pairs)
        return now if is_same else point
