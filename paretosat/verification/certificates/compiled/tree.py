"""One depth-first search for a group of boxes. Only `proof.py` ever rules anything out."""

from math import floor

from paretosat.kernels.jit import Array, inlined, kernel
from paretosat.verification.certificates.compiled.branching import learn, most_promising, round_into
from paretosat.verification.certificates.compiled.layout import (
    EMPTY,
    FOUND,
    LEVEL,
    PAUSED,
    TOO_DEEP,
    WORK,
    History,
    Proof,
    ProofTree,
    Relaxation,
    Rows,
)
from paretosat.verification.certificates.compiled.proof import lower_bound, room_in, solves, tighten
from paretosat.verification.certificates.compiled.relaxation import (
    copy_level,
    follow_bounds,
    suggest,
)

# A kernel cannot be interrupted, so a long solve must come back to its loop.
_PIVOTS_BETWEEN_PAUSES = 50
# For the meter.
_STEPS_OF_A_NODE = 1000


@kernel
def search(
    rows: Rows,
    proof: Proof,
    tree: ProofTree,
    lp: Relaxation,
    history: History,
    boxes: Array,
    work: int,
) -> int:
    """Go on for about this much work. After `FOUND`, `proof.point` is a solution in some box."""
    counts = tree.counts
    while counts[WORK] < work:
        level = counts[LEVEL]
        if not tree.boxes[level]:
            if level == 0:
                return EMPTY
            counts[LEVEL] -= 1
            continue
        low, high, member = tree.low[level], tree.high[level], tree.members[level, 0]
        counts[WORK] += _STEPS_OF_A_NODE + 10 * len(low) + 2 * len(rows.variable)
        for objective in range(boxes.shape[1]):
            lp.ceiling[objective] = boxes[member, objective] / rows.scale[objective]
        follow_bounds(lp, level, low, high)
        is_solved = suggest(lp, tree, rows.scale, proof.suggested, _PIVOTS_BETWEEN_PAUSES)
        room = _drop_empty(tree, level, boxes, proof, lower_bound(rows, proof, low, high))
        if not tree.boxes[level] or tree.members[level, 0] != member:
            learn(history, level, 0.0)
            continue
        if level:
            tighten(proof, room, low, high)
        if not is_solved:
            continue
        variable, value, excess = -1, 0.0, lp.value[level, -1]
        if level:
            learn(history, level, excess)
            variable, value = most_promising(lp, history, level, low, high)
            follow_bounds(lp, level, low, high)
        if level and variable < 0:
            round_into(proof.point, lp, level, low, high)
            for place in range(tree.boxes[level]):
                if solves(rows, proof.point, boxes[tree.members[level, place]]):
                    return FOUND
            variable = _first_unfixed(low, high)
            if variable < 0:
                tree.boxes[level] = 0  # the one point that was left has just been tried
                continue
            value = (low[variable] + high[variable]) / 2
        if level + 1 == len(tree.boxes) or 2 * lp.end[level] - lp.first[level] > len(lp.side):
            return TOO_DEEP
        _push(tree, level)
        copy_level(lp, level)
        counts[WORK] += (lp.end[level] - lp.first[level]) * lp.columns.shape[1]
        if level:
            _split(tree, history, level, variable, value, excess)
        else:
            # The root keeps its bounds, so that the next group can start from its tableau.
            tree.boxes[0], history.branch[1] = 0, -1
    return PAUSED


@inlined
def _drop_empty(tree: ProofTree, level: int, boxes: Array, proof: Proof, bound: int) -> int:
    """Keep the boxes that the bound leaves room in. Returns the most room."""
    members, kept, most = tree.members[level], 0, 0
    for place in range(tree.boxes[level]):
        room = room_in(boxes[members[place]], proof, bound)
        if room >= 0:
            members[kept], most = members[place], max(most, room)
            kept += 1
    tree.boxes[level] = kept
    return most


@inlined
def _first_unfixed(low: Array, high: Array) -> int:
    for variable in range(len(low)):
        if low[variable] < high[variable]:
            return variable
    return -1


@inlined
def _push(tree: ProofTree, level: int) -> None:
    for variable in range(tree.low.shape[1]):
        tree.low[level + 1, variable] = tree.low[level, variable]
        tree.high[level + 1, variable] = tree.high[level, variable]
    for place in range(tree.boxes[level]):
        tree.members[level + 1, place] = tree.members[level, place]
    tree.boxes[level + 1] = tree.boxes[level]
    tree.counts[LEVEL] = level + 1


@inlined
def _split(
    tree: ProofTree, history: History, level: int, variable: int, value: float, excess: float
) -> None:
    """Share a variable's values between a node and its copy.

    The copy is searched first. It gets the smaller share, or else the upper, to keep the stack low.
    """
    low, high = tree.low[level, variable], tree.high[level, variable]
    last = min(max(floor(value), low), high - 1)
    lower, upper = (level + 1, level) if last + 1 - low < high - last else (level, level + 1)
    tree.high[lower, variable], tree.low[upper, variable] = last, last + 1
    history.branch[lower], history.branch[upper] = 2 * variable, 2 * variable + 1
    history.distance[lower], history.distance[upper] = value - last, last + 1 - value
    history.excess[lower] = history.excess[upper] = excess
