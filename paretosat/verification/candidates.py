"""What an exact result claims of its candidates: the bounds, and the gap that rests on them."""

from collections.abc import Sequence
from fractions import Fraction
from operator import sub

from paretosat.lowering.builder import Poll
from paretosat.lowering.problem import Vector
from paretosat.result import Point, Result
from paretosat.verification import cover
from paretosat.verification.claims import Claims
from paretosat.verification.planes import Plane, as_arrays
from paretosat.verification.prover import Prover
from paretosat.verification.query import Query
from paretosat.verification.setting import Setting
from paretosat.verification.unmatched import Array, open_corners
from paretosat.verification.verdict import FalseClaimError, false_bound, false_candidate_gap, shown


class CandidateClaims:
    def __init__(
        self,
        prover: Prover,
        points: dict[Vector, Point],
        claims: Claims,
        query: Query,
        setting: Setting,
    ) -> None:
        self._prover, self._points, self._claims, self._setting = prover, points, claims, setting
        self._limit = prover.box(query.bounds)
        candidates = claims.result.candidates
        self._plans = {prover.vector(each.objectives): each for each in candidates} | points

    def check_bounds(self, *, is_whole: bool = False) -> None:
        """Beside a whole front, a bound that holds of its points holds of all."""
        prover, plans, bounds = self._prover, self._plans, self._claims.result.bounds
        if any(bound.box for bound in bounds):
            raise FalseClaimError("a bound has a box, and the result is exact")
        planes = {prover.plane(bound.weights, bound.level): bound for bound in bounds}
        # Of two with the same weights, the higher one implies the other.
        strongest = list({plane.weights: plane for plane in sorted(planes)}.values())
        left = (
            strongest if is_whole else prover.in_doubt(strongest, self._limit, "proving the bounds")
        )
        for plane in left:
            self._setting.budget.poll()
            if known := next(filter(plane.is_above, plans), None):
                raise false_bound(planes[plane], plans[known])
        for number, plane in enumerate(() if is_whole else left, 1):
            if found := prover.under(plane, self._limit, f"proving bound {number} of {len(left)}"):
                raise false_bound(planes[plane], found)
        prover.know(strongest, self._limit)

    def check_gap(self) -> None:
        """The points, the bounds and the empty boxes must have been proven."""
        prover, plans, result = self._prover, self._plans, self._claims.result
        poll = self._setting.budget.poll
        if len(plans) > len(self._points) and (pair := cover.dominated_pair(plans, poll)):
            by, own = (plans[each] for each in pair)
            name = f"the candidate {shown(own.objectives)}"
            raise FalseClaimError(f"{name} is dominated by {shown(by.objectives)}", by)
        if margin := _margin(prover, list(plans), result):
            self._setting.progress.begin("dividing what the candidates leave")
            empty = [prover.box(dict(enumerate(corner))) for corner in self._claims.empty]
            empty += [box for point in self._points for box in cover.dominating(point)]
            empty += cover.beneath(prover.lowest, self._limit)
            better = [tuple(map(sub, plan, margin)) for plan in plans]
            boxes = _open_boxes(better, self._limit, prover.planes, empty, poll)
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
    weights, levels, points, boxes, (top,) = as_arrays(planes, plans, empty, [limit])
    sides = boxes.T.copy()

    def is_empty(corner: Array) -> bool:
        box = corner - 1
        return bool((weights @ box < levels).any() or (box[:, None] <= sides).all(axis=0).any())

    corners = open_corners(points, top + 1, is_empty, poll)
    return [tuple((corner - 1).tolist()) for corner in corners]
