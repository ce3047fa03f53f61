"""What a result with a tolerance claims of its candidates: the bounds, and their gap."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np

from paretosat.lowering.builder import Poll
from paretosat.lowering.mixed.problem import Floats
from paretosat.result import Bound, Point, Result
from paretosat.verification.mixed import cover
from paretosat.verification.mixed.cover import SlantedBox
from paretosat.verification.mixed.records import Given
from paretosat.verification.mixed.scale import SAME_VALUE, ToleranceScale
from paretosat.verification.unmatched import open_corners
from paretosat.verification.verdict import false_bound, false_candidate_gap


@dataclass(frozen=True)
class CandidateClaims:
    result: Result
    given: Given
    scale: ToleranceScale
    limit: Floats
    beyond: Callable[[list[SlantedBox], str], Point | None]
    """Finds a solution that lies in one of the zones by more than the tolerance."""
    poll: Poll

    def check_bounds(self) -> None:
        bounds = self._bounds()
        if found := self.beyond(list(bounds), "proving the bounds"):
            point = self.given.minimised(found)
            zone = next(each for each in bounds if each.lowered(self._slack).holds(point))
            raise false_bound(bounds[zone], found)

    def check_gap(self, empty: list[SlantedBox]) -> None:
        """The pieces, the bounds and these boxes must have been proven."""
        result, given, size = self.result, self.given, len(self.limit)
        if result.candidate_gap is None and result.candidate_margins is None:
            return
        candidates = [*map(given.minimised, result.candidates)]
        margin = self._margin(np.reshape([*given.corners, *candidates], (-1, size)))
        if result.segments:
            # A slanted zone lies under a segment, and so is empty.
            pieces = given.in_order(self.scale, self._slack + self.scale.noise)
            zones = cover.uncovered(pieces, size, self.poll)
            corners = [zone.corner - margin for zone in zones if zone.weights is None]
        else:
            corners, candidates = [np.full(size, inf)], [*given.corners[::2], *candidates]
        known = [*self._bounds(), *empty, *(piece.dominating() for piece in given.pieces)]
        is_held = cover.holding(known, size)

        def is_empty(corner: Floats) -> bool:
            return is_held(np.minimum(corner - self.scale.noise, self.limit))

        better = np.reshape(candidates, (-1, size)) - margin
        left = [
            SlantedBox(at) for c in corners for at in open_corners(better, c, is_empty, self.poll)
        ]
        if found := self.beyond(left, "proving the candidates' gap"):
            raise false_candidate_gap(result, found)

    @property
    def _slack(self) -> Floats:
        return (self.result.tolerance or 0.0) * self.scale.ranges

    def _bounds(self) -> dict[SlantedBox, Bound]:
        """Each bound that says anything, by the zone that it says is empty."""
        zones, signs = {}, self.given.signs
        for bound in self.result.bounds:
            corner = np.full(len(signs), inf)
            for at, side in enumerate(bound.box):
                corner[at] = inf if side is None else signs[at] * float(side)
            if any(bound.weights):
                zones[SlantedBox(corner, signs * bound.weights, bound.level)] = bound
            elif bound.level > 0:
                zones[SlantedBox(corner)] = bound
        return zones

    def _margin(self, plans: Floats) -> Floats:
        """The less of what the gap and the margins allow."""
        gap, margins = self.result.candidate_gap, self.result.candidate_margins
        if not len(plans):
            return np.zeros(len(self.limit))
        spans, sizes = np.ptp(plans, axis=0), np.abs(plans).max(axis=0)
        ranges = np.where(spans <= SAME_VALUE * sizes, np.maximum(1, sizes), spans)
        stated = inf if margins is None else np.array(margins, float)
        return np.asarray(np.minimum(inf if gap is None else gap * ranges, stated))
