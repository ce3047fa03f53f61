"""Points of the front from coarse to fine, for any number of objectives.

Each call is a weighted sum in a box. It gives a point of the front, and a floor that bounds what
is still missing. The next call goes to the deepest corner.
"""

from collections.abc import Iterator
from functools import partial
from math import ceil
from typing import NamedTuple

import numpy as np

from paretosat.backends.mixed import MixedSolver, Unsettled
from paretosat.continuous.archive import MixedArchive, Ranges
from paretosat.continuous.joining import MixedSegment
from paretosat.continuous.questions import Questions, least_under
from paretosat.geometry.depths import FAR, Floor
from paretosat.lowering.mixed.problem import Floats, MixedSolution

# A point lands only near where it is aimed, so points are planned a little closer than needed.
_SPACING = 0.92
# A solver starts from its last answer, so stretches of this many steps are filled in order.
_STEPS_IN_ORDER = 16
# Along a stretch. The parabola is only a guess, so more would aim no better.
_SAMPLES = np.linspace(0, 1, 65)[:, None]


class _Tangent(NamedTuple):
    point: Floats
    weights: Floats


class Cover:
    def __init__(self, questions: Questions, archive: MixedArchive, gap: float) -> None:
        """It goes on until the gap is proven. With a gap of 0, that is until nothing is missing."""
        self._questions, self._archive = questions, archive
        self._goal = max(gap - 2 * archive.margin, archive.margin)
        self._corners = archive.corners(self._goal + archive.margin)
        self._asked: dict[int, tuple[float, ...]] = {}
        self._on_right: dict[float, _Tangent] = {}
        self._on_left: dict[float, _Tangent] = {}
        self._tried: set[tuple[float, ...]] = set()
        self._unsettled: set[tuple[float, ...]] = set()
        self._failure: Unsettled | None = None

    @property
    def failure(self) -> Unsettled | None:
        """Once the points have run out: why the gap was not reached, if it was not."""
        return self._failure if len(self._corners.corners) else None

    @property
    def gap(self) -> float:
        """That of what the archive had been given, together with the points from here."""
        return self._corners.gap

    def points(self) -> Iterator[MixedSegment]:
        archive = self._archive
        known = [archive.scale.shares(segment.first.point) for segment in archive.given]
        for found, unit in zip(archive.optima, np.eye(len(archive.optima)), strict=True):
            point = archive.scale.shares(found.point)
            self._note_tangent(point, unit)
            is_new = all((other - point).max() > archive.margin for other in known)
            if is_new and archive.distance(found.point) > archive.margin:
                known.append(point)
                self._corners.add_point(point)
                yield MixedSegment(found, found)
        call = partial(_least, archive.scale, archive.margin)
        for question, answer in self._questions.each(self._take, call):
            corner = self._asked.pop(id(question))
            if isinstance(answer, Unsettled):
                if min(question.box) < FAR:  # else the corner is still to be asked about in a box
                    self._unsettled.add(corner)
                    self._failure = answer
                continue
            if answer is None:
                self._add_floor(question)
                continue
            point, weights = archive.scale.shares(answer.point), np.array(question.weights)
            level = float(weights @ point) - _slack(question, archive.margin)
            self._add_floor(question._replace(level=level))
            if (point < self._corners.corners - archive.margin / 2).all(axis=1).any():
                if min(question.box) >= FAR:
                    self._note_tangent(point, weights)
                self._corners.add_point(point)
                yield MixedSegment(answer, answer)

    def _add_floor(self, floor: Floor) -> None:
        self._archive.floors.append(floor)
        self._corners.add_floor(floor)

    def _note_tangent(self, point: Floats, weights: Floats) -> None:
        if len(point) == 2:
            self._on_right[point[0]] = self._on_left[point[1]] = _Tangent(point, weights)

    def _take(self) -> Floor | None:
        corners = self._corners
        urgency = corners.depths
        if len(self._archive.limit) == 2:
            urgency = np.maximum(urgency, _STEPS_IN_ORDER * self._goal)
        passed = {*self._asked.values(), *self._unsettled}
        for at in np.lexsort((corners.corners[:, 0], -urgency))[: len(passed) + 1]:
            if (corner := tuple(corners.corners[at].tolist())) not in passed:
                question = self._question(corner, float(corners.depths[at]))
                self._asked[id(question)] = corner
                return question
        return None

    def _question(self, corner: tuple[float, ...], depth: float) -> Floor:
        """Between two points with tangents, a sum with no box, whose floor serves both sides."""
        left, right = self._on_left.get(corner[-1]), self._on_right.get(corner[0])
        if left and right and corner not in self._tried:
            self._tried.add(corner)
            return Floor((FAR, FAR), _aim(left, right, self._goal).tolist(), FAR)
        weights = np.ones(len(corner))
        if left and right:
            weights = np.abs(left.point - right.point)[::-1]
        inset = max(self._goal, min(depth, 1) / 2)
        return Floor([bound - inset for bound in corner], (weights / weights.sum()).tolist(), FAR)


def _aim(left: _Tangent, right: _Tangent, goal: float) -> Floats:
    """Weights whose point should split the stretch into two that each need whole steps of the goal.

    The front is taken to be the parabola with these tangents. Two points that differ by `a` and
    `b` leave a gap of `a * b / (a + b)` on the line between them.
    """
    normals = np.array([left.weights, right.weights])
    apex = (left.point + right.point) / 2
    if np.linalg.det(normals) > 1e-9:
        apex = np.linalg.solve(normals, [left.weights @ left.point, right.weights @ right.point])
        apex = np.clip(apex, (left.point[0], right.point[1]), (right.point[0], left.point[1]))
    steps = np.abs((1 - _SAMPLES) * (apex - left.point) + _SAMPLES * (right.point - apex))
    steps = (steps[1:] + steps[:-1]) / (len(steps) - 1)
    gaps = np.cumsum(steps.prod(axis=1) / steps.sum(axis=1))
    count = max(2, ceil(gaps[-1] / (_SPACING * goal)))
    share = gaps[-1] * (count // 2) / count
    middles = gaps - np.diff(gaps, prepend=0) / 2
    normal = np.array([np.interp(share, middles, steps[:, objective]) for objective in (1, 0)])
    weights: Floats = normal / normal.sum()
    return weights


def _slack(question: Floor, margin: float) -> float:
    """So small that nothing dominates the answer by the margin, even in one objective."""
    return margin * float(min(question.weights)) / 2


def _least(
    scale: Ranges, margin: float, solver: MixedSolver, question: Floor
) -> MixedSolution | None:
    return least_under(solver, scale, question, _slack(question, margin), margin)
