"""Compares fronts made of points and segments."""

import numpy as np
import pytest

from tests.support.polygons import front, joined

SHARES = np.linspace(0, 1, 41)[:, None]


def pieces_of(result, signs):
    def flat(*points):
        return [
            s * float(v) for point in points for s, v in zip(signs, point.objectives, strict=True)
        ]

    points = [(*flat(point, point), False, False) for point in result.points]
    return sorted(points + [(*flat(*each.ends), *each.open) for each in result.segments])


def samples(pieces):
    ends = np.array([piece[:4] for piece in pieces], float)
    return np.concatenate([(1 - SHARES) * each[:2] + SHARES * each[2:] for each in ends])


def beyond(points, pieces, ranges):
    """For each point, the share by which it beats the pieces. Negative if they dominate it."""
    ends = np.array([piece[:4] for piece in pieces], float) / np.tile(ranges, 2)
    x0, y0, x1, y1 = ends.T
    x, y = (points / ranges).T[:, :, None]
    length = x1 - x0 + y0 - y1
    under = ((y0 - y1) * (x0 - x) + (x1 - x0) * (y0 - y)) / np.where(length > 0, length, 1)
    return np.maximum(np.maximum(x0 - x, y1 - y), np.where(length > 0, under, -9)).min(axis=1)


def ranges_of(pieces):
    (x0, y0, *_), (_, _, x1, y1, *_) = pieces[0], pieces[-1]
    return np.array([x1 - x0 or max(1, abs(x0)), y0 - y1 or max(1, abs(y0))], float)


def assert_is_front(result, case, limit=None):
    expected, given = front(case, limit), pieces_of(result, case.signs)
    assert result.status == ("complete" if expected else "infeasible")
    found = joined(given, 1e-7)
    assert np.array(found, float) == pytest.approx(np.array(expected, float), abs=1e-7)
    for segment in result.segments:
        middle = segment.at(0.5)
        values = [middle.solution[name] for name in "uvij"]
        assert all(isinstance(value, int) for value in values[2:])
        assert all(np.dot(weights, values) <= most + 1e-7 for weights, most in case.rows)
        assert case.minimised(middle) == pytest.approx(case.point(values), abs=1e-7)
