"""Results written down point by point, so that no solver takes part."""

import random
from dataclasses import fields, replace
from fractions import Fraction

from paretosat.model.numbers import as_decimal
from paretosat.result import Header, Point, Result, Segment, Stats
from paretosat.results.jsonl import JsonLinesWriter
from paretosat.results.writer import Ending
from tests.support.dominance import undominated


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


def result_of_rows(rows, senses, *, names=None, solutions=None, status=None, query=None):
    solutions = solutions or [{"x": place} for place in range(len(rows))]
    status = status or ("complete" if rows else "infeasible")
    empty = result_of({}, senses, names, query, status, "time" if status == "stopped" else None)
    return replace(empty, points=tuple(map(Point, map(tuple, rows), solutions)))


def stopped(points, candidates, senses=("min", "max"), **rest):
    """Of cost and value. Each solution names its plan, as in {"plan": "p0"} and {"plan": "c0"}."""
    proven = {values: {"plan": f"p{at}"} for at, values in enumerate(points)}
    unproven = tuple(Point(values, {"plan": f"c{at}"}) for at, values in enumerate(candidates))
    rest = {"names": ["cost", "value"], "status": "stopped", "reason": "time"} | rest
    return result_of(proven, senses, candidates=unproven, **rest)


def ending_of(result):
    shared = {each.name: getattr(result, each.name) for each in fields(Ending)}
    count = len({point.objectives for point in result})
    return Ending(**shared | {"points": count, "segments": len(result.segments)})


def saved(result, path):
    writer = JsonLinesWriter(result.header, ())
    end = writer.end(ending_of(result))
    path.write_text(writer.start() + "".join(map(writer.point, result)) + end)
    return str(path)


def losses(result, point):
    pairs = zip(point.objectives, result.header.senses, strict=True)
    return tuple(Fraction(value) * (1 if sense == "min" else -1) for value, sense in pairs)


def random_front(seed, *, size=14, width=9, plain=False):
    """Of 1 to 4 objectives with mixed senses and, unless `plain`, decimals and huge integers."""
    rng = random.Random(seed)
    senses = [rng.choice(["min", "max"]) for _ in range(1 + seed % 4)]
    drawn = sorted({tuple(rng.randrange(width) for _ in senses) for _ in range(size)})
    front = undominated(drawn)
    rng.shuffle(front)
    units = [1 if plain else rng.choice([1, Fraction(1, 10), 10**30 + 7]) for _ in senses]
    units = [unit if sense == "min" else -unit for unit, sense in zip(units, senses, strict=True)]
    offset = rng.choice([0, -4, 10**400])
    rows = [[as_decimal(offset + v * u) for v, u in zip(row, units, strict=True)] for row in front]
    return result_of_rows(rows, senses)
