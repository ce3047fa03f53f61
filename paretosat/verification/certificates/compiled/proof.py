"""What a suggestion proves, in exact integers."""

from paretosat.kernels.jit import Array, inlined
from paretosat.verification.certificates.compiled.layout import Proof, Rows

# Multipliers are scaled so that the rows' reaches add up to this, an eighth of what would overflow
# any sum or difference below.
_LARGEST_TOTAL = 2.0**59


@inlined
def lower_bound(rows: Rows, proof: Proof, low: Array, high: Array) -> int:
    """No solution within the bounds has a smaller sum of its objectives times `proof.weights`."""
    suggested, reduced, weights = proof.suggested, proof.reduced, proof.weights
    total = 0.0
    for row in range(len(suggested)):
        total += abs(suggested[row]) * rows.reach[row]
    for variable in range(len(reduced)):
        reduced[variable] = 0
    for objective in range(len(weights)):
        weights[objective] = 0
    if not 1e-100 < total < 1e100:
        return 0
    bound, factor = 0, _LARGEST_TOTAL / total
    for row in range(len(suggested)):
        multiplier = int(suggested[row] * factor)
        if row < len(weights):
            multiplier = weights[row] = max(multiplier, 0)
        else:
            bound -= multiplier * (rows.high[row] if multiplier > 0 else rows.low[row])
        if multiplier:
            for at in range(rows.start[row], rows.start[row + 1]):
                reduced[rows.variable[at]] += multiplier * rows.coefficient[at]
    for variable in range(len(reduced)):
        bound += min(reduced[variable] * low[variable], reduced[variable] * high[variable])
    return bound


@inlined
def room_in(box: Array, proof: Proof, bound: int) -> int:
    """By how much a solution in the box can pass the bound. If negative, there is none."""
    room = -bound
    for objective in range(len(box)):
        room += proof.weights[objective] * box[objective]
    return room


@inlined
def tighten(proof: Proof, room: int, low: Array, high: Array) -> None:
    """Drop the values that would pass the bound by more than the room, which is not negative."""
    for variable in range(len(low)):
        cost = proof.reduced[variable]
        if abs(cost) * (high[variable] - low[variable]) > room:
            if cost > 0:
                high[variable] = low[variable] + room // cost
            else:
                low[variable] = high[variable] - room // -cost


@inlined
def solves(rows: Rows, point: Array, box: Array) -> bool:
    """Whether these values meet every row, and lie in the box."""
    for row in range(len(rows.low)):
        total = 0
        for at in range(rows.start[row], rows.start[row + 1]):
            total += rows.coefficient[at] * point[rows.variable[at]]
        if not rows.low[row] <= total <= (box[row] if row < len(box) else rows.high[row]):
            return False
    return True
