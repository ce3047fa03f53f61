"""`ps.piecewise`. All the work that grows with the pieces is done here, once, not in each solve."""

from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from hashlib import sha256
from math import gcd, lcm
from operator import gt, mul
from typing import Any

from paretosat.errors import ModelError
from paretosat.model.choice import is_collection
from paretosat.model.expressions import Expression, PiecewiseFunction, as_expression, as_number
from paretosat.model.numbers import Number, as_text, simplest
from paretosat.model.pieces import Piece, PieceIndex, Pieces
from paretosat.model.reach import Grid, grid_of

KEYS = ("box", "slopes", "intercept")


def piecewise(arguments: Any, pieces: Iterable[Mapping[str, Any]]) -> Expression:
    """A function of one expression or a list of them, made of boxes that do not overlap.

    A piece is `{"box": [[low, high], ...], "slopes": [...], "intercept": c}`, ends included.
    In a model that uses the function, a point that no piece covers is infeasible.
    """
    listed = arguments if is_collection(arguments) else [arguments]
    operands = tuple(map(as_expression, _listed(listed, "the arguments of piecewise")))
    if not operands:
        raise ModelError("piecewise needs at least one argument")
    read = []
    for place, piece in enumerate(_listed(pieces, "the pieces of piecewise")):
        try:
            read.append(_piece(piece, len(operands)))
        except ModelError as error:
            raise ModelError(f"piece {place}: {error}") from None
    index = PieceIndex(read)
    _refuse_overlap(read, index)
    grids = [grid_of(operand) for operand in operands]
    axes = tuple((simplest(grid.low % (grid.step or 1)), grid.step or 1) for grid in grids)
    unit, whole = _in_steps(read, grids, axes)
    return PiecewiseFunction(operands, tuple(read), index, _digest(read), axes, unit, whole)


def _listed(given: Any, what: str, length: int | None = None) -> Sequence[Any]:
    if type(given) is not list and (not is_collection(given) or isinstance(given, Mapping | Set)):
        raise ModelError(f"{what} must be a list, not {given!r:.60}")
    items = list(given)
    if length is not None and len(items) != length:
        raise ModelError(f"{what} must be a list of {length}, not of {len(items)}")
    return items


def _piece(given: Any, size: int) -> Piece:
    if not isinstance(given, Mapping) or given.keys() != set(KEYS):
        found = list(given) if isinstance(given, Mapping) else given
        raise ModelError(f"expected the keys box, slopes and intercept, found {found!r:.60}")
    box = _listed(given["box"], "the box, with [low, high] for each argument,", size)
    sides = [map(as_number, _listed(side, "each [low, high] of the box", 2)) for side in box]
    lows, highs = zip(*sides, strict=True)
    slopes = _listed(given["slopes"], "the slopes, one for each argument,", size)
    if any(map(gt, lows, highs)):
        raise ModelError(f"the box {_shown(lows, highs)} is empty: write low, then high")
    return Piece(lows, highs, tuple(map(as_number, slopes)), as_number(given["intercept"]))


def _refuse_overlap(pieces: list[Piece], index: PieceIndex) -> None:
    for place, piece in enumerate(pieces):
        if len(met := index.meeting(piece.lows, piece.highs)) > 1:
            second = min(set(met) - {place})
            other = pieces[second]
            shared = _shown(map(max, piece.lows, other.lows), map(min, piece.highs, other.highs))
            raise ModelError(
                f"pieces {place} and {second} (counted from 0) overlap in {shared}: "
                "a box includes its ends, and no point may lie in two"
            )


def _shown(lows: Iterable[Number], highs: Iterable[Number]) -> str:
    sides = (f"[{as_text(a)}, {as_text(b)}]" for a, b in zip(lows, highs, strict=True))
    return f"[{', '.join(sides)}]"


def _digest(pieces: list[Piece]) -> str:
    """Part of the model's fingerprint, so it must never change. Order plays no part."""
    rows = ((*each.lows, *each.highs, *each.slopes, each.intercept) for each in pieces)
    lines = sorted(" ".join([f"{n.numerator:x}/{n.denominator:x}" for n in row]) for row in rows)
    return sha256("\n".join(lines).encode("ascii")).hexdigest()


def _in_steps(
    pieces: list[Piece], grids: list[Grid], axes: tuple[tuple[Number, Number], ...]
) -> tuple[Number, Pieces]:
    """A unit, and the pieces in whole numbers of it and of steps, cut to the arguments' reach."""
    offsets, steps = zip(*axes, strict=True)
    plain, size = all(axis == (0, 1) for axis in axes), len(axes)
    boxes, interiors = [], []
    for piece in pieces:
        ends = zip(piece.lows, piece.highs, grids, axes, strict=True)
        box = [
            (-((offset - max(low, grid.low)) // step), (min(high, grid.high) - offset) // step)
            for low, high, grid, (offset, step) in ends
        ]
        if all(low <= high for low, high in box):
            boxes.append(box)
            slopes, intercept = piece.slopes, piece.intercept
            if not plain:
                intercept += sum(map(mul, slopes, offsets))
                slopes = tuple(map(mul, slopes, steps))
            interiors.append((*slopes, intercept))
    common = lcm(*{number.denominator for interior in interiors for number in interior})
    rows = [[n.numerator * (common // n.denominator) for n in each] for each in interiors]
    factor = gcd(*[number for row in rows for number in row]) or common
    columns = [tuple([row[at] // factor for row in rows]) for at in range(size + 1)]
    lows, highs = (
        tuple(tuple([box[at][end] for box in boxes]) for at in range(size)) for end in (0, 1)
    )
    least = greatest = columns[-1]
    for axis in zip(columns, lows, highs, strict=False):
        sides = [(slope * low, slope * high) for slope, low, high in zip(*axis, strict=True)]
        least = tuple([a + min(b) for a, b in zip(least, sides, strict=True)])
        greatest = tuple([a + max(b) for a, b in zip(greatest, sides, strict=True)])
    span = min(least, default=0), max(greatest, default=0)
    whole = Pieces(lows, highs, tuple(columns[:-1]), columns[-1], span)
    return simplest(Fraction(factor, common)), whole
