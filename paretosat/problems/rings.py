"""Random ring functions, cut into linear pieces.

They are those of Benjamin, "The Interval Programming Model for Multi-objective Decision Making",
appendix A.1. Decimal arithmetic makes them the same on every machine.
"""

from collections.abc import Callable, Sequence
from decimal import Context, Decimal, localcontext
from heapq import heappop, heappush
from math import prod
from random import Random
from typing import Any

from paretosat.errors import InputError

# These define the instances: with another value, a seed would give another one.
HIGH = 850
_RINGS = 5
_BASE, _RANGE = -100, 200
_PLACES = 3

Box = list[list[int]]
Function = Callable[[Sequence[Decimal]], Decimal]


def rings(
    random: Random, size: int, objectives: int, dimensions: int = 2, high: int = HIGH
) -> dict[str, Any]:
    if size > (points := (high + 1) ** dimensions):
        raise InputError(f"the domain has only {points:,} points, so no more pieces than that")
    functions = []
    with localcontext(Context(prec=16)):
        for _ in range(objectives):
            function = _ring_function(random, dimensions, high)
            boxes = _boxes(random, size, dimensions, high)
            functions.append([_fitted(function, box) for box in boxes])
    return {"domain": [[0, high] for _ in range(dimensions)], "functions": functions}


def _between(random: Random, low: int, high: int) -> int:
    return low + int(random.random() * (high - low + 1))


def _ring_function(random: Random, dimensions: int, high: int) -> Function:
    diagonal = Decimal(dimensions * high**2).sqrt()
    drawn = [
        (
            [_between(random, 0, high) for _ in range(dimensions)],
            Decimal(_between(random, 20, 100) * high) / HIGH,
            _between(random, 1, 20),
        )
        for _ in range(_RINGS)
    ]

    def value(point: Sequence[Decimal]) -> Decimal:
        total = Decimal(0)
        for centre, radius, exponent in drawn:
            square = sum([(a - b) * (a - b) for a, b in zip(point, centre, strict=True)], Decimal())
            total += (1 - abs(square.sqrt() - radius) / diagonal) ** exponent * _RANGE + _BASE
        return total

    return value


def _boxes(random: Random, size: int, dimensions: int, high: int) -> list[Box]:
    """Cuts the largest box across its longest side, in the middle half, until there are enough."""
    heap: list[tuple[int, Box]] = [(0, [[0, high] for _ in range(dimensions)])]
    while len(heap) < size:
        _, box = heappop(heap)
        lengths = [end - start for start, end in box]
        axis = lengths.index(max(lengths))
        (start, end), margin = box[axis], lengths[axis] // 4
        cut = _between(random, start + margin, end - 1 - margin)
        for side in [start, cut], [cut + 1, end]:
            part = [*box[:axis], side, *box[axis + 1 :]]
            heappush(heap, (-prod(b - a + 1 for a, b in part), part))
    return sorted(box for _, box in heap)


def _fitted(function: Function, box: Box) -> dict[str, Any]:
    """The slopes join the middles of opposite faces, and the height is the mean of those."""
    centre = [Decimal(start + end) / 2 for start, end in box]
    slopes: list[Decimal] = []
    heights: list[Decimal] = []
    for axis, (start, end) in enumerate(box):
        near, far = (
            function([*centre[:axis], Decimal(at), *centre[axis + 1 :]]) for at in (start, end)
        )
        slopes.append(round((far - near) / max(1, end - start), _PLACES))
        heights += near, far
    rise = sum(slope * middle for slope, middle in zip(slopes, centre, strict=True))
    intercept = round(sum(heights, Decimal()) / len(heights) - rise, _PLACES)
    # These floats print as the decimals that they came from. Adding 0 turns -0.0 into 0.0.
    return {
        "box": box,
        "slopes": [float(slope) + 0 for slope in slopes],
        "intercept": float(intercept) + 0,
    }
