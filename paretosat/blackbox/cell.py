"""A box with the objectives known at two opposite corners: its lower bound, and its split."""

from dataclasses import dataclass
from itertools import pairwise

from paretosat.blackbox.staircase import Pair

Place = tuple[float, ...]
Diagonal = tuple[Place, Place]


@dataclass(frozen=True)
class Cell:
    diagonal: Diagonal
    floor: tuple[Pair, Pair]
    """The ends of the bounding front, a segment. Some point of it is at or below any value here."""
    middle: float
    """How far from the first corner the middle of the floor is reached."""

    def split(self) -> list[Diagonal]:
        """Diagonals of smaller boxes that cover this one. Empty if floats cannot split it."""
        one, other = self.diagonal
        widths = [abs(a - b) for a, b in zip(one, other, strict=True)]
        # Rounding must not break ties, or neighbours would not share their corners.
        widest = max(widths) * (1 - 1e-9)
        axis = next(axis for axis, width in enumerate(widths) if width >= widest)
        low, high = sorted((one[axis], other[axis]))
        if one[axis] > other[axis]:
            one, other, middle = other, one, sum(widths) - self.middle
        else:
            middle = self.middle

        def moved(corner: Place, to: float) -> Place:
            return (*corner[:axis], to, *corner[axis + 1 :])

        if sum(map(bool, widths)) == 1:
            between = [moved(one, low + middle)]
        else:
            third = (high - low) / 3
            between = [moved(other, low + third), moved(one, high - third)]
        parts = list(pairwise([one, *between, other]))
        return parts if all(a[axis] < b[axis] for a, b in parts) else []


def bounded(diagonal: Diagonal, values: tuple[Pair, Pair], lipschitz: Pair) -> Cell:
    """A place at city-block distance t from one corner is at `length - t` from the other.

    So in any dimension each objective lies above a V in t, and the undominated part of the two Vs
    is the straight run from the bottom of one to the bottom of the other.
    """
    length = sum(abs(a - b) for a, b in zip(*diagonal, strict=True))
    sides = list(zip(*values, lipschitz, strict=True))
    bottoms = [
        min(max((length + (near - far) / slope) / 2, 0), length)
        for near, far, slope in sides
        if slope
    ] or [length / 2]

    def below(t: float) -> Pair:
        first, second = (max(near - k * t, far - k * (length - t)) for near, far, k in sides)
        return first, second

    return Cell(diagonal, (below(bottoms[0]), below(bottoms[-1])), sum(bottoms) / len(bottoms))
