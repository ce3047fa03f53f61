"""Results made by hand, so that no solver takes part."""

import random
from fractions import Fraction

from paretosat.model.numbers import as_decimal
from paretosat.result import Header, Point, Result, Stats
from paretosat.results.jsonl import JsonLinesWriter
from paretosat.results.writer import Ending


def result_of(rows, senses, *, names=None, solutions=None, status=None, query=None):
    names = names or [f"f{place + 1}" for place in range(len(senses))]
    header = Header("sha256:0", query or {}, tuple(names), tuple(senses), "box", "sat")
    solutions = solutions or [{"x": place} for place in range(len(rows))]
    points = tuple(map(Point, map(tuple, rows), solutions))
    status = status or ("complete" if rows else "infeasible")
    return Result(header, points, status, "time" if status == "stopped" else None, Stats())


def saved(result, path):
    writer = JsonLinesWriter(result.header, ())
    count = len({point.objectives for point in result})
    ending = Ending(
        result.status, result.reason, count, result.stats, (), result.conflict, result.gap
    )
    end = writer.end(ending)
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
    front = [
        one
        for one in drawn
        if not any(other != one and all(map(int.__le__, other, one)) for other in drawn)
    ]
    rng.shuffle(front)
    units = [1 if plain else rng.choice([1, Fraction(1, 10), 10**30 + 7]) for _ in senses]
    units = [unit if sense == "min" else -unit for unit, sense in zip(units, senses, strict=True)]
    offset = rng.choice([0, -4, 10**400])
    rows = [[as_decimal(offset + v * u) for v, u in zip(row, units, strict=True)] for row in front]
    return result_of(rows, senses)
