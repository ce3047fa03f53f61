"""Results written down point by point."""

from paretosat.result import Header, Point, Result, Stats


def result_of(points, senses, names=None, query=None, status="complete", reason=None, **rest):
    """`points` maps objective values to a solution."""
    names = names or [f"f{at + 1}" for at in range(len(senses))]
    header = Header("sha256:0", query or {}, tuple(names), tuple(senses), "box", "sat")
    listed = tuple(Point(*pair) for pair in points.items())
    return Result(header, listed, status, reason, Stats(), **rest)
