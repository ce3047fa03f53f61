"""Where a stopped run of two objectives may yet have better plans, as a polygon on its plot.

The work is in plot positions, turned so that less is better. Each edge of the band is then a
falling function of x: above it the plans' staircase, and below it all that is proven empty.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paretosat.reporting.axes import Axis
from paretosat.result import Bound, Result

Floats = NDArray[np.float64]

# These three are shares of the plans' range.
_ROOM = 0.06  # around the plot, as in the page's script
_FARTHEST = 0.6  # A plot that followed a wider band would squeeze the plans into a corner.
_NEAR = 1e-9  # An edge is measured this far to each side of a step.
_SAMPLES = 600  # Lines cross between the steps, so edges are measured about once a pixel too.
_HUGE = 1e100  # This is off any plot, and floats can still add it up.


def band_of(result: Result, axes: Sequence[Axis]) -> dict[str, Any] | None:
    """Its outline as `x` and `y`, and each axis's `extents`. None if nothing bounds the front."""
    margins = result.candidate_margins if result.status == "stopped" else None
    if len(axes) != 2 or not axes[0].ranks or not (margins or result.bounds):
        return None
    signs = np.array([1 if axis.sense == "min" else -1 for axis in axes])
    rows = np.array([np.take(axis.positions, axis.ranks) for axis in axes]).T * signs
    alone = len(rows) - 2 * len(result.segments)
    pieces = np.vstack([np.tile(rows[:alone], 2), rows[alone:].reshape(-1, 4)])
    stairs, proven = _staircase(pieces), np.delete(pieces, slice(len(result.points), alone), 0)
    best, worst = rows.min(axis=0), rows.max(axis=0)
    shift = np.full(2, _HUGE)
    if margins:
        shift[:] = [_float(Fraction(m) / a.scale) for m, a in zip(margins, axes, strict=True)]
    span = np.where(worst > best, worst - best, np.where((shift > 0) & (shift < _HUGE), shift, 1))
    low, high = best - (_FARTHEST + _ROOM) * span, worst + _ROOM * span
    lines = [_line(bound, axes, signs) for bound in result.bounds if any(bound.weights)]

    steps = [*stairs[:, 0], *stairs[:, 0] - shift[0], *(box[0] for _, _, box in lines)]
    steps += [level / across for (across, up), level, _ in lines if not up]
    sides = np.add.outer(steps, [-_NEAR * span[0], _NEAR * span[0]])
    x = np.unique(np.append(sides, np.linspace(low[0], high[0], _SAMPLES)).clip(low[0], high[0]))
    upper = _height(stairs, x).clip(low[1], high[1])
    lower = np.full(len(x), low[1])
    if margins:
        lower = np.maximum(lower, _height(stairs, x + shift[0]) - shift[1])
    if len(proven):  # Nothing dominates these. Mirrored, that too is a staircase.
        lower = np.maximum(lower, -_height(_staircase(-proven[:, [2, 3, 0, 1]]), -x))
    for (across, up), level, box in lines:
        edge = (level - across * x) / up if up else np.where(across * x < level, _HUGE, -_HUGE)
        lower = np.maximum(lower, np.where(x <= box[0], np.minimum(edge, box[1]), -_HUGE))
    lower = np.minimum(lower, upper)

    is_open = lower < upper
    reach = np.array([x[is_open].min(initial=best[0]), lower[is_open].min(initial=best[1])])
    corners = np.array([np.maximum(low, reach - _ROOM * span), high]) * signs
    outline = np.vstack([_corners(x, upper), _corners(x, lower)[::-1]]) * signs
    extents = np.sort(corners.T).tolist()
    return {"x": outline[:, 0].tolist(), "y": outline[:, 1].tolist(), "extents": extents}


def _staircase(pieces: Floats) -> Floats:
    """The edge of what they dominate. Each has x and y of its left end, then of its right."""
    pieces = pieces[np.argsort(pieces[:, 0] + pieces[:, 2])]
    before = np.append(pieces[0, 1], pieces[:-1, 3])
    x, y = np.column_stack([pieces[:, 0], before, pieces]).reshape(-1, 2).T
    return np.column_stack([np.maximum.accumulate(x), np.minimum.accumulate(y)])


def _height(stairs: Floats, x: Floats) -> Floats:
    return np.interp(x, stairs[:, 0], stairs[:, 1], left=_HUGE)


def _line(bound: Bound, axes: Sequence[Axis], signs: Floats) -> tuple[Floats, float, Floats]:
    """Its weights, of which the larger is 1, its level and its box."""
    terms = [(Fraction(weight), axis) for weight, axis in zip(bound.weights, axes, strict=True)]
    weights = [abs(weight) * axis.scale for weight, axis in terms]
    level = Fraction(bound.level) - sum(weight * axis.origin for weight, axis in terms)
    box = [
        _HUGE if side is None else sign * _float((Fraction(side) - axis.origin) / axis.scale)
        for side, axis, sign in zip(bound.box or (None, None), axes, signs, strict=True)
    ]
    shares = [float(weight / max(weights)) for weight in weights]
    return np.array(shares), _float(level / max(weights)), np.array(box)


def _corners(x: Floats, y: Floats) -> Floats:
    """The line through these, less the places inside a level stretch."""
    is_inside = np.pad((y[1:-1] == y[:-2]) & (y[1:-1] == y[2:]), 1)
    corners: Floats = np.column_stack([x, y])[~is_inside]
    return corners


def _float(value: Fraction) -> float:
    return float(value) if abs(value) < _HUGE else _HUGE if value > 0 else -_HUGE
