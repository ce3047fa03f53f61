"""Fronts by brute force."""

from operator import le


def front(points):
    """All minimised."""
    points = set(points)
    return sorted(p for p in points if not any(q != p and all(map(le, q, p)) for q in points))
