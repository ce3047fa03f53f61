"""Writes the fronts in this folder. Run it as `python -m tests.known.derive`.

A front comes from brute force or dynamic programming, and never from the package. Each JSON file is
what `paretosat generate PROBLEM --size N --objectives M --seed 1` writes, named PROBLEM-NxM.
Each other model is stated again below, so that no reader takes part either.
"""

import json
from decimal import Decimal
from itertools import permutations, product
from operator import add, mul
from pathlib import Path

from tests.support import polygons
from tests.support.dominance import undominated
from tests.support.instances import all_points

HERE = Path(__file__).parent


def dot(weights, values):
    return sum(map(mul, weights, values))


def rooks(scores):
    """Row by row, keep the front for each set of columns that the rows so far can take."""
    size, signs = len(scores[0]), [-1] * len(scores)
    fronts = {frozenset(): [(0,) * len(scores)]}
    for row in range(size):
        reached = {}
        for taken, front in fronts.items():
            for column in set(range(size)) - taken:
                gain = [board[row][column] for board in scores]
                sums = [tuple(map(add, point, gain)) for point in front]
                reached.setdefault(taken | {column}, []).extend(sums)
        fronts = {taken: undominated(points, signs) for taken, points in reached.items()}
    return fronts[frozenset(range(size))]


def generated(instance):
    if instance["problem"] == "rooks":
        return rooks(instance["scores"])
    points = [point for _, point in all_points(instance)]
    return undominated(points, [-1] * len(points[0]))


def mill():
    points = [
        (
            9 * beams + 7 * boards + 4 * posts + Decimal("2.5") * pallets - 11 * saw - 6 * kiln,
            5 * beams + 2 * boards + 3 * posts + pallets,
            beams + 3 * boards + 2 * posts + saw,
        )
        for beams, boards, posts, pallets, saw, kiln in product(*map(range, (5, 6, 7, 8, 2, 2)))
        if 4 * beams + 3 * boards + 2 * posts + pallets <= 19 and posts + pallets >= 2
        if (saw or not beams) and (kiln or not boards)
    ]
    return undominated(points, [-1, 1, -1])


def masts():
    points = []
    for built in product((0, 1), repeat=10):
        x = dict(enumerate(built, 1))
        covered = (
            (x[1] or x[2] or x[3])
            and x[3] + x[4] + x[5] + x[9] >= 2
            and (x[6] or (x[7] and x[8]))
            and (x[2] or x[8] or x[10])
        )
        if covered and not (x[1] and x[2]) and x[9] <= x[10]:
            cost = dot([7, 4, 9, 3, 6, 8, 2, 5, 1, 4], built)
            harm = dot([1, 6, 2, 8, 3, 1, 9, 4, 5, 2], built)
            missed = dot([5, 2, 4, 3], [1 - x[mast] for mast in (1, 3, 5, 8)]) + 6 * x[2] * x[7]
            points.append((cost, harm, missed))
    return undominated(points)


def talks():
    wishes, listeners = [2, 0, 5, 2, 1, 0], [30, 12, 45, 8, 20, 26]
    shares = [Decimal(share) for share in ("1", "0.9", "0.9", "0.6", "0.75", "0.5")]
    points = [
        (
            sum(abs(given - wish) for given, wish in zip(slot, wishes, strict=True)),
            abs(slot[1] - slot[4]) + slot[3] - slot[0],
            dot(listeners, [shares[given] for given in slot]),
        )
        for slot in permutations(range(6))
        if slot[0] < slot[3]
    ]
    return undominated(points, [1, 1, -1])


def pumps():
    """A line is the two ends of a piece, which are equal for a point."""
    rows = [([1, 0, -2, 0], 1), ([0, 1, -1, -2], 0), ([2, 1, 0, 0], 9)]
    case = polygons.Case(rows, [[2, 5, 3, 1, 0], [-3, -4, -1, 2, 30]], [1, 1])
    return [map(float, piece[:4]) for piece in polygons.front(case)]


def write(name, front):
    lines = [" ".join(map(str, point)) + "\n" for point in front]
    (HERE / f"{name}.front").write_text("".join(lines))


if __name__ == "__main__":
    for path in HERE.glob("*.json"):
        write(path.stem, generated(json.loads(path.read_text())))
    for model in mill, masts, talks, pumps:
        write(model.__name__, model())
