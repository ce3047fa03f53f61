"""Small random models with two reals, and their fronts in exact fractions.

Each choice of the integers leaves a polygon, whose corners are found by trying every two sides.
"""

import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, pairwise, product
from operator import mul

import paretosat as ps

SIDES = [((1, 0), 4), ((0, 1), 4), ((-1, 0), 0), ((0, -1), 0)]


@dataclass
class Case:
    """Columns are two reals from 0 to 4, and two integers from 0 to 2. Goals are minimised."""

    rows: list
    goals: list
    signs: list

    def model(self, shift=0, unit=1):
        """Each real is written as `shift` plus its value in this unit."""
        model = ps.Model()
        columns = [(model.real(name, shift, shift + 4 * unit) - shift) / unit for name in "uv"]
        columns += [model.integer(name, 0, 2) for name in "ij"]
        for weights, most in self.rows:
            model.add(ps.dot(weights, columns) <= most)
        for number, ((*weights, constant), sign) in enumerate(
            zip(self.goals, self.signs, strict=True)
        ):
            add = model.minimize if sign > 0 else model.maximize
            add(sign * (ps.dot(weights, columns) + constant), name=f"f{number}")
        return model

    def polygons(self):
        """For each choice of the integers, the points of its corners."""
        for whole in product(range(3), repeat=2):
            sides = SIDES + [(w[:2], most - sum(map(mul, w[2:], whole))) for w, most in self.rows]
            corners = set()
            for ((a, b), e), ((c, d), f) in combinations(sides, 2):
                if det := a * d - b * c:
                    at = Fraction(e * d - b * f, det), Fraction(a * f - e * c, det)
                    if all(sum(map(mul, w, at)) <= most for w, most in sides):
                        corners.add(self.point((*at, *whole)))
            yield corners

    def point(self, values):
        return tuple(sum(map(mul, goal, (*values, 1))) for goal in self.goals)

    def minimised(self, point):
        return [
            sign * float(value) for sign, value in zip(self.signs, point.objectives, strict=True)
        ]


def random_case(seed, objectives=2):
    """Small coefficients make ties common. Some cases have constant, equal or discrete goals."""
    pick = random.Random(seed)
    size = pick.choice([1, 2, 5])

    def numbers(count):
        return [pick.randint(-size, size) for _ in range(count)]

    rows = [(numbers(4), pick.randint(-1, 3 * size)) for _ in range(pick.randint(1, 4))]
    goals = [numbers(5) for _ in range(objectives)]
    kind = seed % 10
    if kind == 0:
        goals[1] = goals[0]
    elif kind == 1:
        goals[pick.randrange(2)][:4] = [0] * 4
    elif kind == 2:
        goals[pick.randrange(2)][:2] = [0] * 2
    else:
        goals[1] = [noise - weight for weight, noise in zip(goals[0], numbers(5), strict=True)]
    return Case(rows, goals, [pick.choice([1, -1]) for _ in goals])


def front(case, limit=None):
    """Maximal pieces `(x0, y0, x1, y1, open0, open1)` from left to right, up to a limit on x."""
    polygons = [sorted(corners) for corners in case.polygons()]
    points = {point for corners in polygons for point in corners}
    edges = {edge for corners in polygons for edge in _falling_hull(corners)}
    lines = {_line(*a, *b) for a, b in edges} | {(0, y) for _, y in points}
    cuts = {x for x, _ in points} | {
        (c1 - c0) / (s0 - s1) for (s0, c0), (s1, c1) in combinations(lines, 2) if s0 != s1
    }
    if limit is not None:
        cuts = {x for x in cuts | {limit} if x <= limit}
    cuts = sorted(x for x in cuts if points and x >= min(points)[0])

    def height(x):
        sloped = [
            a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]) for a, b in edges if a[0] <= x <= b[0]
        ]
        return min(sloped + [y for left, y in points if left <= x])

    pieces, level, was_falling = [], None, False
    for left, right in pairwise([*cuts, None]):
        top = height(left)
        bottom = top if right is None else 2 * height((left + right) / 2) - top
        drops = level is None or top < level
        if bottom < top:
            piece = left, top, right, bottom, not (drops or was_falling), height(right) < bottom
            pieces.append(piece)
        elif drops:
            pieces.append((left, top, left, top, False, False))
        level, was_falling = bottom, bottom < top
    return joined(pieces, 0)


def joined(pieces, noise):
    """With segments that continue each other made into one."""
    kept = []
    for piece in sorted(pieces):
        last = kept[-1] if kept else None
        if last and last[0] < last[2] and piece[0] < piece[2]:
            slopes = _line(*last[:4])[0] - _line(*piece[:4])[0]
            if max(abs(last[2] - piece[0]), abs(last[3] - piece[1]), abs(slopes)) <= noise:
                piece = (*kept.pop()[:2], *piece[2:4], last[4], piece[5])
        kept.append(piece)
    return kept


def _line(x0, y0, x1, y1):
    slope = (y1 - y0) / (x1 - x0)
    return slope, y0 - slope * x0


def _falling_hull(corners):
    hull = []
    for x, y in corners:
        if hull and y >= hull[-1][1]:
            continue
        while len(hull) > 1 and _line(*hull[-2], *hull[-1])[0] >= _line(*hull[-1], x, y)[0]:
            hull.pop()
        hull.append((x, y))
    return pairwise(hull)
