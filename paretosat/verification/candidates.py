"""What an exact result claims of its candidates: the bounds, and the gap that rests on them."""

from collections.abc import Sequence
from fractions import Fraction
from operator import mul

import numpy as np

from paretosat.lowering.builder import Poll
from paretosat.lowering.problem import Vector
from paretosat.result import Bound, Point, Result
from paretosat.verification import cover
from paretosat.verification.claims import Claims
from paretosat.verification.planes import Plane
from paretosat.verification.prover import Prover
from paretosat.verification.query import Query
from paretosat.verification.setting import Setting
from paretosat.verification.unmatched import Array, open_corners
from paretosat.verification.verdict import FalseClaimError, false_bound, false_candidate_gap, shown


def check_candidates(
    prover: Prover, points: dict[Vector, Point], claims: Claims, query: Query, setting: Setting
) -> None:
    """The points and the empty boxes must have been proven."""
    result, poll = claims.result, setting.budget.poll
    plans = {prover.vector(each.objectives): each for each in result.candidates} | points
    planes: dict[Plane, Bound] = {}
    for bound in result.bounds:
        if bound.box:
            raise FalseClaimError("a bound has a box, and the result is exact")
        planes[prover.plane(bound.weights, bound.level)] = bound
    # Of two with the same weights, the higher one implies the other.
    strongest = list({plane.weights: plane for plane in sorted(planes)}.values())
    limit, step = prover.box(query.bounds), "proving the bounds"
    is_whole = result.status != "stopped" and not query.wants_best
    for plane in strongest if is_whole else prover.in_doubt(strongest, limit, step):
        poll()
        found = next((plans[at] for at in plans if plane.is_above(at)), None)
        if found := found or (None if is_whole else prover.under(plane, limit, step)):
            raise false_bound(planes[plane], found)
    if result.status != "stopped":
        return
    if len(plans) > len(points) and (pair := cover.dominated_pair(plans, poll)):
        by, own = (plans[each] for each in pair)
        message = f"the candidate {shown(own.objectives)} is dominated by {shown(by.objectives)}"
        raise FalseClaimError(message, by)
    if margin := _margin(prover, list(plans), result):
        setting.progress.begin("dividing what the candidates leave")
        empty = [prover.box(dict(enumerate(corner))) for corner in claims.empty]
        empty += [box for point in points for box in cover.dominating(point)]
        empty += cover.beneath(prover.lowest, limit)
        better = [tuple(at - by for at, by in zip(each, margin, strict=True)) for each in plans]
        boxes = _open_boxes(better, limit, strongest, empty, poll)
        if found := prover.inside(boxes, "proving the candidates' gap"):
            raise false_candidate_gap(result, found)


def _margin(prover: Prover, plans: Sequence[Vector], result: Result) -> Vector:
    """The less of what the gap and the margins allow. It is empty if neither is claimed."""
    allowed = []
    if (gap := result.candidate_gap) is not None:
        columns = zip(*plans or [prover.lowest], strict=True)
        allowed.append([Fraction(str(gap)) * max(1, max(each) - min(each)) for each in columns])
    if (margins := result.candidate_margins) is not None:
        pairs = zip(margins, prover.scales, strict=True)
        allowed.append([Fraction(str(by)) * 10**at.places / abs(at.factor) for by, at in pairs])
    return tuple(min(each) // 1 for each in zip(*allowed, strict=True))


def _open_boxes(
    plans: list[Vector], limit: Vector, planes: list[Plane], empty: list[Vector], poll: Poll
) -> list[Vector]:
    """Boxes that hold all that no plan matches, and no plane or empty box rules out."""
    sizes = [1 + max(map(abs, column)) for column in zip(limit, *plans, *empty, strict=True)]
    sums = [abs(plane.level) + sum(map(mul, plane.weights, sizes)) for plane in planes]
    kind = object if max(*sizes, *sums, 0) >> 62 else np.int64
    weights, boxes, points = (
        np.array(each, kind).reshape(-1, len(limit))
        for each in ([plane.weights for plane in planes], empty, plans)
    )
    levels, sides = np.array([plane.level for plane in planes], kind), boxes.T.copy()

    def is_empty(corner: Array) -> bool:
        box = corner - 1
        return bool((weights @ box < levels).any() or (box[:, None] <= sides).all(axis=0).any())

    corners = open_corners(points, np.array(limit, kind) + 1, is_empty, poll)
    return [tuple((corner - 1).tolist()) for corner in corners]
