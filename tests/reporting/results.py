"""Results written down point by point."""

from dataclasses import replace

from paretosat.result import Header, Point, Result, Segment, Stats


def result_of(points, senses, names=None, query=None, status="complete", reason=None, **rest):
    """`points` maps objective values to a solution."""
    names = names or [f"f{at + 1}" for at in range(len(senses))]
    header = Header("sha256:0", query or {}, tuple(names), tuple(senses), "box", "sat")
    listed = tuple(Point(*pair) for pair in points.items())
    return Result(header, listed, status, reason, Stats(), **rest)


def segment_of(start, end, solutions=({}, {}), open=(False, False)):
    ends = (tuple(map(float, start)), tuple(map(float, end)))
    return Segment(tuple(map(Point, ends, solutions)), open)


def mixed_result_of(points, senses, segments=(), **rest):
    result = result_of(points, senses, segments=tuple(segments), **rest)
    return replace(result, header=replace(result.header, tolerance=1e-6))


def heat():
    """Ten units of heat from a boiler, or up to six of them from a pump that must be bought."""
    ends = {"boiler": 10.0, "pump": 0.0, "buy": 1}, {"boiler": 4.0, "pump": 6.0, "buy": 1}
    segment = segment_of((25, 40), (31, 22), ends, (True, False))
    points = {(20.0, 40.0): {"boiler": 10.0, "pump": 0.0, "buy": 0}}
    return mixed_result_of(points, ["min", "min"], [segment], names=["money", "smoke"])
