"""What a run on a model with continuous variables knows, and the scale that it measures by."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from paretosat.continuous.joining import MixedSegment
from paretosat.geometry.depths import FAR, Corners, Floor, row_of
from paretosat.lowering.mixed.conditioning import Conditioned
from paretosat.lowering.mixed.problem import Floats, MixedSolution


@dataclass(frozen=True, eq=False)
class Ranges:
    """Turns objectives into shares of their ranges, which are 0 at their least, and back."""

    least: Floats
    ranges: Floats
    limit: Floats
    """The box whose front is sought."""

    def shares(self, points: Floats) -> Floats:
        return (points - self.least) / self.ranges

    def box(self, shares: Sequence[float]) -> Floats:
        box = np.array(shares)
        return np.minimum(
            self.limit, np.where(box < FAR / 2, self.least + box * self.ranges, np.inf)
        )

    def weights(self, weights: Sequence[float]) -> tuple[Floats, float]:
        """The same weights on the objectives, the largest 1, and what a share is worth in them."""
        own = np.array(weights) / self.ranges
        worth = 1 / float(own.max())
        return own * worth, worth


class MixedArchive:
    """`scale` and `optima` exist once `floors` has any."""

    scale: Ranges
    optima: Sequence[MixedSolution]
    """For each objective, the lexicographic optimum that puts it first."""

    def __init__(self, conditioned: Conditioned, limit: Floats, tolerance: float) -> None:
        """All its points lack the offsets of the objectives, though `limit` is given with them."""
        self.conditioned, self.problem = conditioned, conditioned.problem
        self.limit, self.tolerance = limit - conditioned.offsets, tolerance
        self.margin = 0.4 * tolerance
        """What counts as better in a proof. The rest of the tolerance goes to tidying up."""
        self.given: list[MixedSegment] = []
        self.floors: list[Floor] = []
        self.seen: list[MixedSolution] = []
        """Solutions that may be worth listing if the run stops."""
        self._given_ends = np.empty((0, 2, len(limit)))

    def add_candidate(self, found: MixedSolution) -> None:
        if (found.point <= self.limit).all() and not any(
            (other.point <= found.point).all() for other in self.seen
        ):
            self.seen = [other for other in self.seen if (other.point < found.point).any()]
            self.seen.append(found)

    def distance(self, point: Floats) -> float:
        """The share by which this point beats what is given."""
        if not self.given:
            return FAR
        firsts, lasts = self._ends()
        own = self.scale.shares(point) if self.floors else point
        beyond = (np.minimum(firsts, lasts) - own).max(axis=1)
        if len(point) == 2:
            normals = np.abs(firsts - lasts)[:, ::-1]
            sums = normals.sum(axis=1)
            under = (normals * (firsts - own)).sum(axis=1) / np.where(sums > 0, sums, 1)
            beyond = np.where(sums > 0, np.maximum(beyond, under), beyond)
        return float(beyond.min())

    def corners(self, enough: float) -> Corners:
        """Those of what is given, less those where one segment runs into the next."""
        size, floors = len(self.limit), np.array(list(map(row_of, self.floors)))
        if size != 2 or not self.given:
            corners = Corners(np.full((1, size), FAR), floors, enough)
            for segment in self.given:
                corners.add_point(self.scale.shares(segment.first.point))
            return corners
        firsts, lasts = self._ends()
        ends = [[-FAR, FAR] * 2, *sorted(np.hstack([firsts, lasts]).tolist()), [FAR, -FAR] * 2]
        steps, level = [], FAR
        for (_, _, left, top), (right, bottom, _, _) in pairwise(ends):
            level = min(level, top)
            if min(right - left, level - bottom) > self.margin:
                steps.append((right, level))
        return Corners(np.array(steps), floors, enough)

    def _ends(self) -> tuple[Floats, Floats]:
        if new := self.given[len(self._given_ends) :]:
            added = [(segment.first.point, segment.last.point) for segment in new]
            self._given_ends = np.concatenate([self._given_ends, added])
        ends = self.scale.shares(self._given_ends) if self.floors else self._given_ends
        return ends[:, 0], ends[:, 1]
