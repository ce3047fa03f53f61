"""Boxes with linear interiors, and which of them meet a given box."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import or_
from typing import NamedTuple

from paretosat.model.numbers import Number

# The memory for a block's masks grows with the square of its size.
_BLOCK = 2048


class Piece(NamedTuple):
    """`slopes . x + intercept`, where `lows <= x <= highs`."""

    lows: tuple[Number, ...]
    highs: tuple[Number, ...]
    slopes: tuple[Number, ...]
    intercept: Number


@dataclass(frozen=True, slots=True, eq=False)
class Pieces:
    """A function's pieces in integers, for a solver, as columns: `[argument][piece]`."""

    lows: tuple[tuple[int, ...], ...]
    highs: tuple[tuple[int, ...], ...]
    slopes: tuple[tuple[int, ...], ...]
    intercepts: tuple[int, ...]
    span: tuple[int, int]
    """The least and greatest value in any piece."""


class PieceIndex:
    def __init__(self, pieces: Sequence[Piece]) -> None:
        order = sorted(range(len(pieces)), key=lambda place: pieces[place].lows)
        self._blocks = [
            _Block(pieces, order[start : start + _BLOCK]) for start in range(0, len(order), _BLOCK)
        ]

    def meeting(self, lows: Sequence[Number], highs: Sequence[Number]) -> list[int]:
        """The places of the pieces that share a point with this box."""
        places = []
        for block in self._blocks:
            mask = block.meeting(lows, highs)
            while mask:
                bit = mask.bit_length() - 1
                places.append(block.places[bit])
                mask ^= 1 << bit
        return places


class _Block:
    """For each axis and each end on it, the pieces that begin by there and that end before."""

    def __init__(self, pieces: Sequence[Piece], places: list[int]) -> None:
        self.places = places
        lows = zip(*[pieces[place].lows for place in places], strict=True)
        highs = zip(*[pieces[place].highs for place in places], strict=True)
        self._axes = [(*_masks(a), *_masks(b)) for a, b in zip(lows, highs, strict=True)]

    def meeting(self, lows: Sequence[Number], highs: Sequence[Number]) -> int:
        mask = -1
        for (starts, begun, ends, over), low, high in zip(self._axes, lows, highs, strict=True):
            mask &= begun[bisect_right(starts, high)] ^ over[bisect_left(ends, low)]
            if not mask:
                break
        return mask


def _masks(ends: Sequence[Number]) -> tuple[list[Number], list[int]]:
    """The distinct ends in order, and for each count of them, a bit for each piece with one."""
    bits: dict[Number, int] = {}
    for bit, end in enumerate(ends):
        bits[end] = bits.get(end, 0) | 1 << bit
    order = sorted(bits)
    return order, list(accumulate([bits[end] for end in order], or_, initial=0))
